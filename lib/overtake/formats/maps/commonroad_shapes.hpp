#pragma once

#include <map>
#include <string>
#include <vector>

#include "overtake/formats/maps/lane_map.hpp"
#include "overtake/formats/maps/xml.hpp"

// The values, shapes and regions of CommonRoad's XML. All throw InputError.
namespace overtake::commonroad {

inline constexpr std::size_t kMaxPolygonPoints = 5'000;

/// A scenario's lanelets.
struct Network {
  LaneMap map;
  std::map<std::string, std::size_t, std::less<>> by_id;

  /// The lane that the element's `ref` names.
  [[nodiscard]] std::size_t lane_of(const XmlNode& reference) const;
};

[[nodiscard]] Vec2 read_point(const XmlNode& point);
[[nodiscard]] Polyline read_points(const XmlNode& parent);
/// Of an element with <exact>, or with <intervalStart> and <intervalEnd>.
[[nodiscard]] Range read_interval(const XmlNode& value);

/// The points, rectangles, circles, polygons and lanelets within a <shape> or a <position>, each as
/// a polygon that holds it; at least one.
[[nodiscard]] std::vector<Polyline> read_region(const XmlNode& parent, const Network& network);

}  // namespace overtake::commonroad
