#pragma once

#include "overtake/formats/maps/lane_route.hpp"
#include "overtake/scene/road.hpp"

namespace overtake {

/// The road along a route, with a point about every metre. Its edges take in the lanes alongside,
/// of either direction, up to the first gap or barrier. One passes on the side of the oncoming
/// traffic, or else where there is a lane. The speed limit is the lowest from its start to its end.
/// Throws InputError if the route has no length or no width.
[[nodiscard]] Road road_along(const LaneMap& map, const RouteLine& route);

}  // namespace overtake
