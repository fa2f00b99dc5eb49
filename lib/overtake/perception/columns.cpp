#include "overtake/perception/columns.hpp"

#include <algorithm>

#include "overtake/cloud/cell_index.hpp"
#include "overtake/core/error.hpp"

namespace overtake {
namespace {

/// No road vehicle is taller.
constexpr double kTallest = 4.5;
/// Points farther out than any lidar reaches are faults.
constexpr double kFarthest = 2000;
constexpr std::int64_t kDirections = 2880;
/// Half the angle between the firings of a coarse lidar.
constexpr double kHalfFiring = 0.18 * kDegree;

Cell cell_of(const Vec3& point) {
  return {cell_number(point.x / kColumnSize), cell_number(point.y / kColumnSize)};
}

/// May lie one turn outside 0 to kDirections.
std::int64_t direction_of(double azimuth) {
  return cell_number((azimuth / (2 * kPi) + 0.5) * kDirections);
}

std::size_t wrapped(std::int64_t direction) { return (direction + kDirections) % kDirections; }

}  // namespace

Columns columns_of(const PointCloud& cloud, Vec2 sensor, double ceiling) {
  const Field* heights = cloud.field(kHeightField);
  ensure(heights != nullptr, "the ground step has run");
  CellIndex index(cloud.size());
  Columns columns;
  columns.reserve(cloud.size());
  Indices overhead;
  for (std::uint32_t i = 0; i < cloud.size(); ++i) {
    const Vec3& point = cloud.points[i];
    const double height = heights->value(i);
    if (height > ceiling && height < kTallest) overhead.push_back(i);
    if (!Range{-kTallest, ceiling}.contains(height) || norm(point.xy() - sensor) > kFarthest)
      continue;
    const std::uint32_t number = index.insert(cell_of(point));
    if (number == columns.size()) columns.push_back({.ground = point.z - height});
    Column& column = columns[number];
    column.at = column.at + point.xy();
    column.height.include(height);
    ++column.points;
  }
  for (Column& column : columns) {
    column.at = column.at / column.points;
    column.range = norm(column.at - sensor);
    column.azimuth = yaw_of(column.at - sensor);
  }
  for (const std::uint32_t i : overhead) {
    const std::uint32_t number = index.find(cell_of(cloud.points[i]));
    if (number == CellIndex::kAbsent) continue;
    Column& column = columns[number];
    const double ring_gap = 0.3 + 0.035 * column.range;
    if (column.height.max > ceiling - ring_gap) column.height.include(heights->value(i));
  }
  return columns;
}

Sight::Sight(const Columns& columns, Vec2 sensor)
    : sensor_(sensor), depths_(kDirections, kInfinity) {
  for (const Column& column : columns) {
    const double half = std::max(kHalfFiring, 0.7 * kColumnSize / std::max(column.range, 0.5));
    const std::int64_t last = direction_of(column.azimuth + half);
    for (std::int64_t i = direction_of(column.azimuth - half); i <= last; ++i) {
      depths_[wrapped(i)] = std::min(depths_[wrapped(i)], column.range);
    }
  }
}

double Sight::free_past(Vec2 place) const {
  return depths_[wrapped(direction_of(yaw_of(place - sensor_)))] - norm(place - sensor_);
}

bool Sight::is_shadowed(Vec2 place) const { return free_past(place) < -2 * kColumnSize; }

bool Sight::is_open(Vec2 place) const { return free_past(place) > 0.7; }

bool Sight::sees_through(Vec2 place) const {
  return Range{1, kFarthest}.contains(free_past(place));
}

}  // namespace overtake
