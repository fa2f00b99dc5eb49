#pragma once

#include <string>
#include <vector>

#include "overtake/formats/maps/lane_map.hpp"
#include "overtake/formats/maps/projection.hpp"
#include "overtake/formats/maps/xml.hpp"

namespace overtake {

struct Lanelet2Map {
  /// The lanelets that a car may use, at least one. One that is two-way is here in both directions.
  LaneMap map;
  /// The projection that the map was read with; empty if it was read by local_x and local_y.
  std::optional<Projection> projection;
};

/// Uses local_x and local_y if every node has them, unless an origin is set. What was dropped is
/// added to `notes`. Throws InputError.
[[nodiscard]] Lanelet2Map read_lanelet2(const XmlNode& osm, const MapOrigin& origin,
                                        std::vector<std::string>& notes);

}  // namespace overtake
