#pragma once

#include <optional>
#include <vector>

#include "overtake/safety/motion.hpp"

namespace overtake {

struct SafetyReport {
  std::vector<Violation> violations;  ///< In order of time; empty if the motion is safe.
  std::vector<Violation> excused;

  [[nodiscard]] bool safe() const { return violations.empty(); }
};

/// The one definition of safe, for the rehearsal and for the verdict: the whole body keeps its
/// clearance in continuous time, stays on the road and within the vehicle's limits; and the motion
/// ends at rest, safe for 10 s more, or past the task's distance, in lane and able to brake.
[[nodiscard]] SafetyReport check_motion(const World& world, const Motion& motion);

/// The highest speed at which the ego, at `place` at time `t` and heading along the road, can still
/// brake for whatever is ahead of it, the road's end included.
struct BrakingRoom {
  double speed = kInfinity;
  std::optional<std::size_t> obstacle;
};
[[nodiscard]] BrakingRoom braking_room(const World& world, RoadPoint place, double t);

}  // namespace overtake
