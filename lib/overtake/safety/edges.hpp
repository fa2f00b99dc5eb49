#pragma once

#include <optional>

#include "overtake/safety/motion.hpp"

namespace overtake {

/// The lesser of the wheels' room on the drivable surface and the body's on the sweepable one.
[[nodiscard]] EdgeRoom edge_room(const World& world, const Pose& pose, double near_s);

struct EdgeReport {
  EdgeRoom tightest;
  double tightest_t = 0;
  /// The first excursion over an edge or past the road's end, at its deepest. A vehicle that starts
  /// outside may stay as far out until it is back in.
  std::optional<Violation> violation;
  double since = kInfinity;  ///< When that excursion began.
};

/// `margin` is room that must be left, where the start has it.
[[nodiscard]] EdgeReport check_edges(const World& world, const Motion& motion, double margin = 0);

}  // namespace overtake
