#include "overtake/geometry/box.hpp"

#include <algorithm>

namespace overtake {
namespace {

double squared_distance(const Box& box, Vec2 point) {
  const Vec2 local = box.to_local(point);
  return square(std::max(std::abs(local.x) - box.half_length, 0.0)) +
         square(std::max(std::abs(local.y) - box.half_width, 0.0));
}

struct Corner {
  Vec2 point;
  double squared_distance = kInfinity;
};

Corner nearest_corner(const Box& of, const Box& to) {
  Corner nearest;
  for (const Vec2 corner : of.corners()) {
    const double squared = squared_distance(to, corner);
    if (squared < nearest.squared_distance) nearest = {corner, squared};
  }
  return nearest;
}

}  // namespace

std::array<Vec2, 4> Box::corners() const {
  const Vec2 ahead = half_length * axis;
  const Vec2 left = half_width * left_of(axis);
  return {center + ahead + left, center - ahead + left, center - ahead - left,
          center + ahead - left};
}

Vec2 Box::nearest(Vec2 point) const {
  const Vec2 local = to_local(point);
  return center + std::clamp(local.x, -half_length, half_length) * axis +
         std::clamp(local.y, -half_width, half_width) * left_of(axis);
}

bool Box::contains(Vec2 point) const {
  const Vec2 local = to_local(point);
  return std::abs(local.x) <= half_length && std::abs(local.y) <= half_width;
}

Box box_at(const Pose& center, double length, double width) {
  return {center.position(), direction(center.yaw), length / 2, width / 2};
}

Bounds bounds_of(const Box& box) {
  return {Range{box.center.x, box.center.x}.grown(box.reach({1, 0})),
          Range{box.center.y, box.center.y}.grown(box.reach({0, 1}))};
}

double separation(const Box& a, const Box& b) {
  const double parallel = std::abs(dot(a.axis, b.axis));
  const double across = std::abs(cross(a.axis, b.axis));
  const auto beyond_sides_of = [&](const Box& own, const Box& other) {
    const Vec2 local = own.to_local(other.center);
    return std::max(std::abs(local.x) - own.half_length - other.half_length * parallel -
                        other.half_width * across,
                    std::abs(local.y) - own.half_width - other.half_length * across -
                        other.half_width * parallel);
  };
  return std::max(beyond_sides_of(a, b), beyond_sides_of(b, a));
}

Gap gap_between(const Box& a, const Box& b) {
  const Corner of_a = nearest_corner(a, b);
  const Corner of_b = nearest_corner(b, a);
  Gap gap = of_a.squared_distance <= of_b.squared_distance
                ? Gap{std::sqrt(of_a.squared_distance), of_a.point, b.nearest(of_a.point)}
                : Gap{std::sqrt(of_b.squared_distance), a.nearest(of_b.point), of_b.point};
  // Boxes that cross overlap with no corner of one inside the other.
  if (separation(a, b) <= 0) gap = {0, gap.from, gap.from};
  return gap;
}

double distance(const Box& a, const Box& b) {
  if (separation(a, b) <= 0) return 0;
  return std::sqrt(
      std::min(nearest_corner(a, b).squared_distance, nearest_corner(b, a).squared_distance));
}

double distance(const Box& box, Vec2 point) { return std::sqrt(squared_distance(box, point)); }

bool within(const Box& a, const Box& b, double limit) {
  return separation(a, b) < limit && distance(a, b) < limit;
}

}  // namespace overtake
