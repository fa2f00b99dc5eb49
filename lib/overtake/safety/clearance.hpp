#pragma once

#include <optional>
#include <vector>

#include "overtake/safety/motion.hpp"
#include "overtake/safety/sweep.hpp"

namespace overtake {

/// How long a vehicle that ends at rest must stay safe there, in seconds.
inline constexpr double kHoldTime = 10;

/// One spell of being too near to one obstacle.
struct Breach {
  double since = 0;
  Approach worst;
  double needed = 0;
  /// It started behind the ego in its lane, and ran into it there. Recorded traffic does not react.
  bool excused = false;
};

enum class Among { kAll, kParked };

/// The first breach of each obstacle's clearance, in order of time, the hold included. What is
/// nearer than the task's clearance at the start may stay as near until it has been left behind.
[[nodiscard]] std::vector<Breach> breaches_of(const World& world, const Motion& motion,
                                              Among among = Among::kAll, double margin = 0);

[[nodiscard]] Violation violation_of(const World& world, const Motion& motion,
                                     const Breach& breach);

/// The least distance between bodies over the motion, without the hold.
[[nodiscard]] std::optional<Approach> closest_approach(const World& world, const Motion& motion);

/// Whether an obstacle starts behind the ego, in the ego's lane, and drives the same way.
[[nodiscard]] bool follows_ego(const World& world, std::size_t obstacle);

}  // namespace overtake
