#include "overtake/formats/maps/commonroad_shapes.hpp"

#include <fmt/core.h>

#include "overtake/core/text.hpp"
#include "overtake/geometry/box.hpp"

namespace overtake::commonroad {
namespace {

constexpr Range kCoordinate{-5e7, 5e7};
constexpr Range kSize{0, 5'000};

Vec2 center_of(const XmlNode& shape) {
  const std::optional<XmlNode> center = shape.find("center");
  return center ? read_point(*center) : Vec2{};
}

Polyline rectangle_of(const XmlNode& shape) {
  const Vec2 center = center_of(shape);
  const std::optional<XmlNode> yaw = shape.find("orientation");
  const auto corners = box_at({center.x, center.y, yaw ? yaw->number({-1e4, 1e4}) : 0},
                              shape.at("length").number(kSize), shape.at("width").number(kSize))
                           .corners();
  return {corners.begin(), corners.end()};
}

Polyline circle_of(const XmlNode& shape) {
  constexpr int kSides = 24;
  const double radius = shape.at("radius").number(kSize) / std::cos(kPi / kSides);
  Polyline corners;
  for (int i = 0; i < kSides; ++i) {
    corners.push_back(center_of(shape) + radius * direction((2 * i + 1) * kPi / kSides));
  }
  return corners;
}

Polyline outline_of_shape(const XmlNode& shape, const Network& network) {
  const std::string_view kind = shape.name();
  if (kind == "point") return {read_point(shape)};
  if (kind == "rectangle") return rectangle_of(shape);
  if (kind == "circle") return circle_of(shape);
  if (kind == "lanelet") return outline_of(network.map.lanes[network.lane_of(shape)]);
  if (kind != "polygon") {
    shape.fail(unknown_name("shape", kind, {"rectangle", "circle", "polygon", "point", "lanelet"}));
  }
  Polyline points = read_points(shape);
  if (points.size() < 3) shape.fail("a polygon needs three points");
  return points;
}

}  // namespace

std::size_t Network::lane_of(const XmlNode& reference) const {
  const auto found = by_id.find(reference.attribute("ref"));
  if (found == by_id.end())
    reference.fail("there is no lanelet " + in_quotes(reference.attribute("ref")));
  return found->second;
}

Vec2 read_point(const XmlNode& point) {
  return {point.at("x").number(kCoordinate), point.at("y").number(kCoordinate)};
}

Polyline read_points(const XmlNode& parent) {
  Polyline points;
  for (const XmlNode& point : parent.children("point")) points.push_back(read_point(point));
  return points;
}

Range read_interval(const XmlNode& value) {
  const auto number = [&](const char* name) {
    return value.at(name).number(value.at(name).text(), value.name(), {-1e7, 1e7});
  };
  if (value.find("exact")) return {number("exact"), number("exact")};
  const Range interval{number("intervalStart"), number("intervalEnd")};
  if (interval.empty()) value.fail("the interval ends before it starts");
  return interval;
}

std::vector<Polyline> read_region(const XmlNode& parent, const Network& network) {
  std::vector<Polyline> parts;
  std::size_t points = 0;
  for (const XmlNode& child : parent.children()) {
    const bool is_group = child.name() == "shapeGroup";
    for (const XmlNode& shape : is_group ? child.children() : std::vector{child}) {
      const std::vector<XmlNode> inner =
          shape.name() == "shape" ? shape.children() : std::vector{shape};
      for (const XmlNode& each : inner) {
        points += parts.emplace_back(outline_of_shape(each, network)).size();
        if (points <= kMaxPolygonPoints) continue;
        parent.fail(fmt::format("the shape has over {} points, the limit", kMaxPolygonPoints));
      }
    }
  }
  if (parts.empty()) parent.fail(fmt::format("<{}> is empty", parent.name()));
  return parts;
}

}  // namespace overtake::commonroad
