#include "overtake/formats/maps/cover.hpp"

#include <algorithm>

namespace overtake {
namespace {

using Polygon = std::vector<Vec2>;

constexpr int kMaxHalvings = 7;
constexpr std::size_t kMaxAxesTried = 64;

Box box_along(const Polygon& points, Vec2 axis) {
  Range along;
  Range across;
  for (const Vec2 point : points) {
    along.include(dot(axis, point - points.front()));
    across.include(cross(axis, point - points.front()));
  }
  return {points.front() + along.middle() * axis + across.middle() * left_of(axis), axis,
          along.size() / 2, across.size() / 2};
}

bool is_near(const Polygon& polygon, Vec2 point) {
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 a = polygon[i];
    const Vec2 b = polygon[(i + 1) % polygon.size()];
    if (norm(mix(a, b, nearest_fraction(point, a, b)) - point) <= kCoverSlack) return true;
  }
  return polygon_contains(polygon, point);
}

bool fits_closely(const Box& box, const Polygon& polygon) {
  constexpr int kSteps = 4;
  for (int i = -kSteps; i <= kSteps; ++i) {
    for (int j = -kSteps; j <= kSteps; ++j) {
      const Vec2 offset = i * box.half_length * box.axis + j * box.half_width * left_of(box.axis);
      if (!is_near(polygon, box.center + offset / kSteps)) return false;
    }
  }
  return true;
}

/// The part of the polygon on the side of `origin` that `side` points to.
Polygon clipped(const Polygon& polygon, Vec2 origin, Vec2 side) {
  Polygon part;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 next = polygon[(i + 1) % polygon.size()];
    const double from = dot(polygon[i] - origin, side);
    const double to = dot(next - origin, side);
    if (from >= 0) part.push_back(polygon[i]);
    if (from * to < 0) part.push_back(mix(polygon[i], next, from / (from - to)));
  }
  return part;
}

void cover_part(const Polygon& part, const Polygon& whole, int halvings, std::vector<Box>& boxes) {
  if (part.empty()) return;
  const Box box = box_around(part);
  if (halvings == kMaxHalvings || fits_closely(box, whole)) return boxes.push_back(box);
  const Vec2 longer = box.half_length >= box.half_width ? box.axis : left_of(box.axis);
  for (const Vec2 side : {longer, -longer}) {
    cover_part(clipped(part, box.center, side), whole, halvings + 1, boxes);
  }
}

/// Boxes turned about one centre, which cover the circle around the polygon: few, if it is round.
std::vector<Box> rosette_around(const Polygon& polygon) {
  const Vec2 center = box_around(polygon).center;
  double radius = 0;
  for (const Vec2 point : polygon) radius = std::max(radius, norm(point - center));
  const double sine = std::sqrt(square(1 + 0.6 * kCoverSlack / radius) - 1);
  const double count = std::min(std::ceil(kPi / 2 / std::asin(std::min(sine, 1.0))), 128.0);
  std::vector<Box> boxes;
  for (int i = 0; i < count; ++i) {
    boxes.push_back(
        {center, direction(i * kPi / count), radius, radius * std::sin(kPi / 2 / count)});
  }
  return boxes;
}

/// Tiles along one axis of a box whose half size varies.
struct Tiling {
  double half = 0;
  std::size_t count = 1;

  Tiling(const Range& halves, double most_tiles) {
    const bool steady = halves.max <= 1.1 * halves.min + kCoverSlack;
    half = steady ? halves.max : std::max(halves.min, halves.max / most_tiles);
    count = steady ? 1 : static_cast<std::size_t>(std::ceil(halves.max / half));
  }
  [[nodiscard]] double offset(std::size_t tile, double whole_half) const {
    if (count == 1) return 0;
    return std::max(whole_half - half, 0.0) *
           (2 * static_cast<double>(tile) / static_cast<double>(count - 1) - 1);
  }
};

}  // namespace

bool polygon_contains(const Polygon& polygon, Vec2 point) {
  bool inside = false;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 a = polygon[i] - point;
    const Vec2 b = polygon[(i + 1) % polygon.size()] - point;
    if ((a.y > 0) != (b.y > 0) && (cross(a, b) > 0) == (b.y > 0)) inside = !inside;
  }
  return inside;
}

Box box_around(const Polygon& points, Vec2 like) {
  Box best = box_along(points, like);
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / kMaxAxesTried) {
    const Vec2 edge = points[(i + 1) % points.size()] - points[i];
    if (norm(edge) < 1e-6) continue;
    Vec2 axis = edge / norm(edge);
    if (std::abs(dot(axis, like)) < std::abs(cross(axis, like))) axis = left_of(axis);
    const Box box = box_along(points, dot(axis, like) < 0 ? -axis : axis);
    if (box.half_length * box.half_width < best.half_length * best.half_width - 1e-9) best = box;
  }
  return best;
}

std::vector<Box> cover_polygon(const Polygon& polygon) {
  std::vector<Box> boxes;
  cover_part(polygon, polygon, 0, boxes);
  if (boxes.size() == 1) return boxes;
  const std::vector<Box> rosette = rosette_around(polygon);
  const bool fits =
      std::ranges::all_of(rosette, [&](const Box& box) { return fits_closely(box, polygon); });
  return fits && rosette.size() < boxes.size() ? rosette : boxes;
}

std::vector<std::vector<Box>> cover_changing_box(const std::vector<Box>& steps) {
  Range half_lengths;
  Range half_widths;
  for (const Box& box : steps) {
    half_lengths.include(box.half_length);
    half_widths.include(box.half_width);
  }
  const Tiling along(half_lengths, 32);
  const Tiling across(half_widths, 4);
  std::vector<std::vector<Box>> tiles(along.count * across.count);
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    for (const Box& box : steps) {
      const Vec2 offset = along.offset(i / across.count, box.half_length) * box.axis +
                          across.offset(i % across.count, box.half_width) * left_of(box.axis);
      tiles[i].push_back({box.center + offset, box.axis, along.half, across.half});
    }
  }
  return tiles;
}

}  // namespace overtake
