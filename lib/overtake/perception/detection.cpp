#include "overtake/perception/detection.hpp"

#include <algorithm>

namespace overtake {
namespace {

constexpr std::array<ClassSize, 9> kSizes{{{"unknown"},
                                           {"structure"},
                                           {"pole"},
                                           {"pedestrian"},
                                           {"cyclist", 1.2, 1.9, 0.6},
                                           {"car", 2.5, 5, 1.8},
                                           {"van", 4, 6.5, 2},
                                           {"truck", 5, 12, 2.5},
                                           {"bus", 6, 12, 2.55}}};

/// The widths of road vehicles, as much of them as a lidar sees.
constexpr Range kVehicleWidth{1.25, 2.9};
constexpr Range kCarLength{kVehicleWidth.max, kLongestCar};

double half_towards(const Box& box, std::size_t side) {
  return side % 2 == 0 ? box.half_length : box.half_width;
}

/// Of the two corners of a side.
Vec2 nearer_corner(const Box& box, std::size_t side, Vec2 sensor) {
  const Vec2 along = side_normal(box, side + 1);
  const double sign = dot(sensor - box.center, along) < 0 ? -1 : 1;
  return side_middle(box, side) + sign * half_towards(box, side + 1) * along;
}

Edge edge_of(const Detection& detection, std::size_t side, const Columns& columns,
             const Sight& sight) {
  const Box& box = detection.seen;
  const Vec2 normal = side_normal(box, side);
  const Vec2 middle = side_middle(box, side);
  if (dot(sight.sensor() - middle, normal) > 0) {
    Range face;
    for (const std::uint32_t i : detection.columns) {
      const Vec2 offset = columns[i].at - middle;
      if (dot(offset, normal) > -0.3) face.include(cross(normal, offset));
    }
    if (face.size() > 0.7) return Edge::kFace;
  }
  const Vec2 just_past = nearer_corner(box, side, sight.sensor()) + 0.6 * normal;
  return sight.is_open(just_past) ? Edge::kOutline : Edge::kHidden;
}

bool may_be_trace(const Detection& detection, const Columns& columns, Vec2 sensor) {
  const auto beneath_top = std::ranges::count_if(detection.columns, [&](std::uint32_t i) {
    return columns[i].height.min < detection.height.max - 0.15;
  });
  const Vec2 view = detection.seen.center - sensor;
  const double apparent_width = 2 * detection.seen.reach(left_of(view)) / squared_norm(view);
  return 3 * beneath_top < std::ssize(detection.columns) || apparent_width < 1.2 * kDegree;
}

/// Of two opposite sides, the one that faces away from the sensor.
std::size_t far_side(const Box& box, std::size_t side, Vec2 sensor) {
  return dot(box.center - sensor, side_normal(box, side)) >= 0 ? side : side + 2;
}

/// Whether the sensor saw through the place where a vehicle's flank would be, if this were its end.
/// At a grazing angle dark paint gives no return, so that does not count.
bool lacks_flank(const Box& box, const Sight& sight) {
  const std::size_t far = far_side(box, 0, sight.sensor());
  const Vec2 corner = nearer_corner(box, far, sight.sensor());
  const Vec2 view = corner - sight.sensor();
  if (2 * box.half_length > 2 || std::abs(cross(box.axis, view)) < 0.2 * norm(view)) return false;
  return sight.sees_through(corner + 0.8 * side_normal(box, far)) &&
         sight.sees_through(corner + 1.4 * side_normal(box, far));
}

ObjectClass small_class(double length, double width, double height) {
  const double size = std::max(length, width);
  if (size < 0.3) return height > 0.8 ? ObjectClass::kPole : ObjectClass::kUnknown;
  if (size < 1.0 && height > 2.2) return ObjectClass::kPole;
  if (size < 1.0 && height > 0.9) return ObjectClass::kPedestrian;
  const bool rides = Range{1.3, 2.1}.contains(length) && Range{0.35, 0.9}.contains(width);
  return rides && Range{1.5, 2.1}.contains(height) ? ObjectClass::kCyclist : ObjectClass::kUnknown;
}

/// For a box whose axis is the way that it would drive.
ObjectClass vehicle_class(double length, double width, double height, double range) {
  // Far away, the highest ring that meets a car may be well below its roof.
  if (height < std::max(0.4, 1.15 - 0.03 * range)) return ObjectClass::kUnknown;
  if (length > kCarLength.max) {
    return height > 1.8 && width > 2 ? ObjectClass::kTruck : ObjectClass::kStructure;
  }
  if (height > 1.9 && width > 2.25) return ObjectClass::kTruck;
  if (height < 2.1) return ObjectClass::kCar;
  return width > 1.6 && height < 3.3 ? ObjectClass::kVan : ObjectClass::kStructure;
}

/// Whether something of a vehicle's size is more than a bush or a piece of a hedge, where it
/// stands.
bool is_credible_vehicle(const Detection& detection, double range, const NearbyRoad& road) {
  if (detection.height.min > 1 + 0.02 * range) return false;  // The crown of a tree.
  const Box& box = detection.seen;
  const double turn = std::abs(cross(box.axis, direction(road.yaw)));
  const bool shows_length = 2 * box.half_length > kCarLength.min;
  const bool is_on_road = road.distance < 1;
  if (!detection.is_piece) return shows_length || turn < (is_on_road ? 0.6 : 0.3);
  return is_on_road && turn < 0.3 &&
         std::max(detection.edges[0], detection.edges[2]) == Edge::kFace;
}

}  // namespace

const ClassSize& size_of(ObjectClass kind) { return kSizes[static_cast<std::size_t>(kind)]; }

Vec2 side_normal(const Box& box, std::size_t side) {
  const Vec2 normal = side % 2 == 0 ? box.axis : left_of(box.axis);
  return side % 4 < 2 ? normal : -normal;
}

Vec2 side_middle(const Box& box, std::size_t side) {
  return box.center + half_towards(box, side) * side_normal(box, side);
}

void push_side(Box& box, std::size_t side, double distance) {
  box.center = box.center + distance / 2 * side_normal(box, side);
  (side % 2 == 0 ? box.half_length : box.half_width) += distance / 2;
}

void align_axis(Detection& detection, Vec2 heading) {
  const auto turn = [](Box& box) {
    box = {box.center, left_of(box.axis), box.half_width, box.half_length};
  };
  while (dot(detection.seen.axis, heading) < std::abs(cross(detection.seen.axis, heading))) {
    turn(detection.seen);
    turn(detection.box);
    std::ranges::rotate(detection.edges, detection.edges.begin() + 1);
  }
}

Detection describe(FittedBox fitted, const Columns& columns, const Sight& sight) {
  Detection detection{.seen = fitted.box, .box = fitted.box, .columns = std::move(fitted.columns)};
  for (const std::uint32_t i : detection.columns) {
    detection.height.include(columns[i].height);
    detection.points += columns[i].points;
  }
  for (std::size_t side = 0; side < detection.edges.size(); ++side) {
    detection.edges[side] = edge_of(detection, side, columns, sight);
  }
  detection.may_be_trace = may_be_trace(detection, columns, sight.sensor());
  return detection;
}

void classify(Detection& detection, const Sight& sight, const NearbyRoad& road) {
  const Box& box = detection.seen;
  const bool crosses = kCarLength.contains(2 * box.half_width) && box.half_width > box.half_length;
  if (crosses) align_axis(detection, left_of(box.axis));
  const double length = 2 * box.half_length;
  const double width = 2 * box.half_width;
  const double range = norm(box.center - sight.sensor());
  const bool shows_end = kVehicleWidth.contains(width) && !lacks_flank(box, sight);
  const bool shows_flank =
      !detection.is_piece && kCarLength.contains(length) && width < kVehicleWidth.min;
  if ((shows_end || shows_flank) && is_credible_vehicle(detection, range, road)) {
    detection.kind = vehicle_class(length, width, detection.height.max, range);
  } else if (detection.is_piece || std::max(length, width) > kCarLength.max) {
    detection.kind = ObjectClass::kStructure;
  } else {
    detection.kind = small_class(length, width, detection.height.max);
  }
}

void assume_hidden_part(Detection& detection, Vec2 sensor) {
  const ClassSize& size = size_of(detection.kind);
  Box& box = detection.box = detection.seen;
  const double length = 2 * box.half_length;
  const double width = 2 * box.half_width;
  const std::size_t far_end = far_side(box, 0, sensor);
  detection.length_assumed = size.safe_length > 0 && (detection.edges[far_end] == Edge::kHidden ||
                                                      length < size.least_length);
  if (detection.length_assumed) {
    push_side(box, far_end, std::max(size.safe_length - length, 0.1 * size.safe_length));
  }
  const std::size_t far_flank = far_side(box, 1, sensor);
  const bool is_flank_hidden = detection.edges[far_flank] == Edge::kHidden;
  if (width < (is_flank_hidden ? 0.85 : 0.5) * size.usual_width) {
    push_side(box, far_flank, size.usual_width - width);
  }
}

}  // namespace overtake
