#pragma once

#include <optional>
#include <vector>

#include "overtake/formats/maps/lane_map.hpp"

namespace overtake {

/// Each lane is a successor of the one before, or else a neighbour to change to.
struct LaneRoute {
  std::vector<std::size_t> lanes;
  double start = 0;  ///< The fraction of the first lane at which it starts.
  double end = 1;    ///< The same of the last.
};

/// The shortest way from any start to any goal; a lane change counts as a detour.
[[nodiscard]] std::optional<LaneRoute> find_route(const LaneMap& map,
                                                  const std::vector<LanePlace>& starts,
                                                  const std::vector<LanePlace>& goals);

/// The lanes that follow `lanes` for about `length` metres, straight on at each fork, none twice.
[[nodiscard]] std::vector<std::size_t> lanes_ahead(const LaneMap& map,
                                                   const std::vector<std::size_t>& lanes,
                                                   double length);

struct RouteLine {
  Polyline points;  ///< From the very start of the first lane to the very end of the last.
  std::vector<std::size_t> lanes;  ///< The lane of each point.
  double start = 0;                ///< How far along the points the route starts and ends.
  double end = 0;
  std::size_t lane_changes = 0;
};

/// The middle of the route's lanes, and of those that follow for about `run_out` metres.
/// A lane change is an S over the length that the route has in those lanes.
[[nodiscard]] RouteLine line_of(const LaneMap& map, const LaneRoute& route, double run_out);

/// Their ids, shortened in the middle if they are many.
[[nodiscard]] std::string ids_of(const LaneMap& map, const std::vector<std::size_t>& lanes);

}  // namespace overtake
