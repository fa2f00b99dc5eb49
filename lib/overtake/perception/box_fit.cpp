#include "overtake/perception/box_fit.hpp"

#include <algorithm>
#include <array>

namespace overtake {
namespace {

constexpr std::size_t kOutlinePoints = 48;
/// Smaller things have no yaw to speak of.
constexpr double kShapeless = 0.7;
/// How far a car's rounded corners and stepped rear lie inside its box.
constexpr double kLargestGap = 0.45;
/// One box may be as large as an articulated bus.
constexpr double kWidest = 3.2;
constexpr double kLongest = 20;

Vec2 in_axes(Vec2 point, Vec2 axis) { return {dot(axis, point), cross(axis, point)}; }

/// The nearest column in each direction, relative to the sensor.
std::vector<Vec2> outline_of(const Columns& columns, const Indices& chosen, Vec2 sensor) {
  const double reference = columns[chosen.front()].azimuth;
  const auto angle_of = [&](std::uint32_t i) { return wrap_angle(columns[i].azimuth - reference); };
  Range angles;
  double nearest = kInfinity;
  for (const std::uint32_t i : chosen) {
    angles.include(angle_of(i));
    nearest = std::min(nearest, columns[i].range);
  }
  // A narrower direction would look between the columns of the surface.
  const double least_step = std::max(0.25 * kDegree, 1.5 * kColumnSize / std::max(nearest, 1.0));
  const double steps =
      std::clamp<double>(std::floor(angles.size() / least_step), 1, kOutlinePoints);
  const double scale = steps / (angles.size() + 1e-9);
  std::array<const Column*, kOutlinePoints> first{};
  for (const std::uint32_t i : chosen) {
    const Column*& seen = first[static_cast<std::size_t>((angle_of(i) - angles.min) * scale)];
    if (seen == nullptr || columns[i].range < seen->range) seen = &columns[i];
  }
  std::vector<Vec2> outline;
  for (const Column* column : first) {
    if (column != nullptr) outline.push_back(column->at - sensor);
  }
  return outline;
}

/// From a value to the end of `range` that faces 0. Infinite if neither does.
double depth_in(const Range& range, double value) {
  return range.min > 0 ? value - range.min : (range.max < 0 ? range.max - value : kInfinity);
}

double depth_behind_faces(const Bounds& bounds, Vec2 point) {
  return std::min(depth_in(bounds.x, point.x), depth_in(bounds.y, point.y));
}

/// How far the outline is from lying along the sides of its own bounds that face the sensor, at
/// this yaw. Its scatter about each side counts most, since one point that juts out moves the side.
double misfit(const std::vector<Vec2>& outline, double yaw) {
  const Vec2 axis = direction(yaw);
  Bounds bounds;
  for (const Vec2 point : outline) bounds.include(in_axes(point, axis));
  std::array<Vec3, 2> sums;  // For each side: of 1, of the depth and of its square.
  for (const Vec2 point : outline) {
    const Vec2 local = in_axes(point, axis);
    const double depth = std::min(depth_behind_faces(bounds, local), 1.0);
    Vec3& sum = sums[depth == depth_in(bounds.x, local.x) ? 0 : 1];
    sum = sum + Vec3{1, depth, depth * depth};
  }
  double total = 0;
  for (const Vec3& sum : sums)
    total += std::sqrt(std::max(sum.x * sum.z - sum.y * sum.y, 0.0)) + sum.y / 4;
  return total / static_cast<double>(outline.size());
}

/// Within 45 degrees of `road_yaw`.
double best_yaw(const std::vector<Vec2>& outline, double road_yaw) {
  constexpr int kCoarseSteps = 12;
  double best_turn = 0;
  double best_cost = kInfinity;
  const auto consider = [&](double turn) {
    // Most things stand along the road, so a turn has to earn its place.
    const double cost =
        (misfit(outline, road_yaw + turn) + 0.01) * (1 + 1.5 * std::abs(std::sin(2 * turn)));
    if (cost >= best_cost) return;
    best_cost = cost;
    best_turn = turn;
  };
  const double coarse = kPi / 2 / kCoarseSteps;
  for (int i = 0; i < kCoarseSteps; ++i) consider(i * coarse);
  for (int halvings = 1; halvings <= 5; ++halvings) {
    const double middle = best_turn;
    consider(middle - std::ldexp(coarse, -halvings));
    consider(middle + std::ldexp(coarse, -halvings));
  }
  return road_yaw + std::remainder(best_turn, kPi / 2);
}

/// The longer of the directions in which the columns spread.
double principal_yaw(const Columns& columns, const Indices& chosen, double road_yaw) {
  Vec2 mean;
  for (const std::uint32_t i : chosen)
    mean = mean + columns[i].at / static_cast<double>(chosen.size());
  Vec2 doubled;  // The sum of the offsets, each with its angle doubled.
  for (const std::uint32_t i : chosen) {
    const Vec2 d = columns[i].at - mean;
    doubled = doubled + Vec2{d.x * d.x - d.y * d.y, 2 * d.x * d.y};
  }
  return road_yaw + std::remainder(yaw_of(doubled) / 2 - road_yaw, kPi / 2);
}

double area_of(const Bounds& bounds) {
  return bounds.x.empty() ? 0 : (bounds.x.size() + kColumnSize) * (bounds.y.size() + kColumnSize);
}

/// Columns in the axes of a box, with the sensor at the origin.
struct Frame {
  const Columns& columns;
  Vec2 sensor;
  Vec2 axis;

  [[nodiscard]] Vec2 local(std::uint32_t i) const { return in_axes(columns[i].at - sensor, axis); }
  [[nodiscard]] Bounds bounds(const Indices& chosen) const {
    Bounds all;
    for (const std::uint32_t i : chosen) all.include(local(i));
    return all;
  }
  [[nodiscard]] Box box(const Bounds& of) const {
    return {sensor + of.x.middle() * axis + of.y.middle() * left_of(axis), axis,
            (of.x.size() + kColumnSize) / 2, (of.y.size() + kColumnSize) / 2};
  }
};

Vec2 best_axis(const Columns& columns, const Indices& chosen, const std::vector<Vec2>& outline,
               double road_yaw) {
  const Frame along_road{columns, {}, direction(road_yaw)};
  const Bounds bounds = along_road.bounds(chosen);
  if (std::max(bounds.x.size(), bounds.y.size()) < kShapeless) return along_road.axis;
  if (outline.size() >= 4) return direction(best_yaw(outline, road_yaw));
  // Seen end on, it has hardly any outline.
  const Frame principal{columns, {}, direction(principal_yaw(columns, chosen, road_yaw))};
  return 1.5 * area_of(principal.bounds(chosen)) < area_of(bounds) ? principal.axis
                                                                   : along_road.axis;
}

/// Whether there are columns close to the long side that faces the sensor, all along it. The
/// outline cannot tell, since few of its directions meet the far end of a long thing.
bool hugs_long_side(const Frame& frame, const Indices& chosen, const Bounds& bounds) {
  constexpr double kStretch = 1.5;
  const bool along_x = bounds.x.size() > bounds.y.size();
  const Range& along = along_x ? bounds.x : bounds.y;
  const Range& across = along_x ? bounds.y : bounds.x;
  const double side = std::abs(across.min) < std::abs(across.max) ? across.min : across.max;
  std::vector<double> gaps(static_cast<std::size_t>(along.size() / kStretch) + 1, kInfinity);
  for (const std::uint32_t i : chosen) {
    const Vec2 local = frame.local(i);
    double& gap =
        gaps[static_cast<std::size_t>(((along_x ? local.x : local.y) - along.min) / kStretch)];
    gap = std::min(gap, std::abs((along_x ? local.y : local.x) - side));
  }
  return std::ranges::none_of(gaps,
                              [](double gap) { return gap > kLargestGap && gap < kInfinity; });
}

bool is_close_fit(const Frame& frame, const Indices& chosen, const Bounds& bounds,
                  const std::vector<Vec2>& outline, const Sight& sight) {
  const double length = std::max(bounds.x.size(), bounds.y.size());
  const double width = std::min(bounds.x.size(), bounds.y.size());
  if (length > kLongest || width > kWidest) return false;
  if (width <= kLargestGap / 2 || length < kShapeless) return true;
  if (length > kLongestCar && !hugs_long_side(frame, chosen, bounds)) return false;
  // A few directions reach deep inside through windows, and many over a car that hides another.
  const bool is_car_sized = length <= kLongestCar && width < 2.3;
  const auto deep = std::ranges::count_if(outline, [&](Vec2 point) {
    return depth_behind_faces(bounds, in_axes(point, frame.axis)) > kLargestGap &&
           !(is_car_sized && sight.is_shadowed(frame.sensor + point));
  });
  return deep * 5 <= std::ssize(outline);
}

/// A line across one of a frame's axes.
struct Cut {
  double Vec2::*coordinate = &Vec2::x;
  double position = 0;
  double cost = kInfinity;
};

/// The cut that leaves two boxes of the least area; of much the same ones, the most central.
Cut best_cut(const Frame& frame, const Indices& chosen, const Range& extent,
             double Vec2::*coordinate) {
  constexpr std::size_t kSlices = 24;
  Cut best{coordinate};
  if (extent.size() < kColumnSize) return best;
  const double slice = extent.size() / kSlices;
  std::array<Bounds, kSlices> slices;
  for (const std::uint32_t i : chosen) {
    const Vec2 local = frame.local(i);
    slices[std::min(static_cast<std::size_t>((local.*coordinate - extent.min) / slice),
                    kSlices - 1)]
        .include(local);
  }
  std::array<Bounds, kSlices> from = slices;
  for (std::size_t i = kSlices - 1; i > 0; --i) from[i - 1].include(from[i]);
  Bounds before;
  for (std::size_t i = 1; i < kSlices; ++i) {
    before.include(slices[i - 1]);
    const double position = extent.min + static_cast<double>(i) * slice;
    const double off_center = (position - extent.middle()) / extent.size();
    const double cost = (area_of(before) + area_of(from[i])) * (1 + square(off_center));
    if (cost < best.cost) best = {coordinate, position, cost};
  }
  return best;
}

/// Moves the columns past the best cut out of `chosen`, and returns them.
Indices split_off(const Frame& frame, const Bounds& bounds, Indices& chosen) {
  const Cut across = best_cut(frame, chosen, bounds.x, &Vec2::x);
  const Cut along = best_cut(frame, chosen, bounds.y, &Vec2::y);
  // Unless it gains much, a cut along the longer side would only leave two slivers.
  const double bias = bounds.x.size() > bounds.y.size() ? 0.8 : 1.25;
  const Cut& cut = bias * across.cost < along.cost ? across : along;
  const auto rest = std::ranges::partition(
      chosen, [&](std::uint32_t i) { return frame.local(i).*cut.coordinate < cut.position; });
  Indices others(rest.begin(), rest.end());
  chosen.erase(rest.begin(), rest.end());
  return others;
}

}  // namespace

std::vector<FittedBox> fit_boxes(const Columns& columns, Indices chosen, const Sight& sight,
                                 double road_yaw) {
  const Vec2 sensor = sight.sensor();
  std::vector<FittedBox> boxes;
  std::vector<Indices> open;
  open.push_back(std::move(chosen));
  while (!open.empty()) {
    Indices part = std::move(open.back());
    open.pop_back();
    const std::vector<Vec2> outline = outline_of(columns, part, sensor);
    const Frame frame{columns, sensor, best_axis(columns, part, outline, road_yaw)};
    const Bounds bounds = frame.bounds(part);
    if (is_close_fit(frame, part, bounds, outline, sight)) {
      boxes.push_back({frame.box(bounds), std::move(part)});
    } else {
      open.push_back(split_off(frame, bounds, part));
      open.push_back(std::move(part));
    }
  }
  return boxes;
}

}  // namespace overtake
