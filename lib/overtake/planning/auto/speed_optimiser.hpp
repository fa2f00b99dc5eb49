#pragma once

#include <optional>

#include "overtake/planning/auto/path_optimiser.hpp"

namespace overtake::automatic {

struct Timing {
  Trajectory points;
  double delay = 0;  ///< Against driving the same path with no traffic.
};

/// The smoothest speed along the path that keeps to the limits and to the windows that moving
/// obstacles leave. It ends at rest at the path's end if `goal` has a stop, and otherwise where the
/// task is done and the vehicle has settled in its lane. Empty if the numbers break down.
[[nodiscard]] std::optional<Timing> optimise_speed(const Space& space, const Style& style,
                                                   const Goal& goal, const RoadPath& road_path,
                                                   const Itinerary& itinerary,
                                                   std::optional<double> start_accel);

}  // namespace overtake::automatic
