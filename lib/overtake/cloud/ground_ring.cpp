#include <algorithm>
#include <array>

#include "overtake/cloud/ground.hpp"
#include "overtake/cloud/plane.hpp"

namespace overtake {
namespace {

/// The paper's least rise of an obstacle.
constexpr double kLeastRise = 0.08;
/// 0.4 degrees each: every ring of the usual lidars has a return in every column.
constexpr std::size_t kColumns = 900;
/// Returns nearer in depression than this are of one ring.
constexpr double kSameRing = 0.05 * kDegree;
/// Where each band of planes ends.
constexpr std::array kBandEnds{8.0, 14.0, 22.0, 34.0, 52.0, kInfinity};
/// How far a plane may be from the one before it, where they meet.
constexpr double kLargestStep = 0.3;

struct Return {
  double depression = 0;
  double range = 0;
  double z = 0;
  std::uint32_t point = 0;
};

/// Each from the lowest beam up. `points` are relative to the sensor.
std::vector<std::vector<Return>> columns_of(const std::vector<Vec3>& points) {
  std::vector<std::vector<Return>> columns(kColumns);
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const double range = norm(points[i].xy());
    const double turn = yaw_of(points[i].xy()) / (2 * kPi) + 0.5;
    columns[static_cast<std::size_t>(turn * kColumns) % kColumns].push_back(
        {std::atan2(-points[i].z, range), range, points[i].z, i});
  }
  for (auto& column : columns)
    std::ranges::stable_sort(column, std::greater{}, &Return::depression);
  return columns;
}

/// Whether two returns lie closer together than their rings could on a slope of at most `slope`.
bool too_close(const Return& lower, const Return& upper, double sensor_height, double slope) {
  const auto ring_range = [&](const Return& of) {
    const double closing = std::tan(of.depression) + slope;
    return closing > 0 ? sensor_height / closing : kInfinity;
  };
  return std::isinf(ring_range(upper)) ||
         upper.range - lower.range < ring_range(upper) - ring_range(lower);
}

/// Marks each run of returns that are too close and together rise like an obstacle.
void mark_obstacles(const std::vector<Return>& column, double sensor_height, double slope,
                    std::vector<bool>& is_obstacle) {
  std::size_t foot = 0;
  std::size_t ring = 0;
  for (std::size_t i = 1; i < column.size(); ++i) {
    if (column[ring].depression - column[i].depression > kSameRing) {
      if (!too_close(column[ring], column[i], sensor_height, slope)) foot = i;
      ring = i;
    }
    const double rise = column[i].z - column[foot].z;
    is_obstacle[column[i].point] =
        rise > kLeastRise && rise > 2 * slope * (column[i].range - column[foot].range);
  }
}

std::size_t patch_of(const Vec3& point) {
  const std::size_t quadrant = (point.x < 0 ? 1 : 0) + (point.y < 0 ? 2 : 0);
  const auto band = std::ranges::lower_bound(kBandEnds, norm(point.xy())) - kBandEnds.begin();
  return quadrant * kBandEnds.size() + band;
}

/// A plane for each quadrant and band. One that does not continue the plane before it gives way to
/// it.
std::vector<Plane> fit_outward(const std::vector<std::vector<Vec3>>& patches, const Plane& start,
                               double slope) {
  std::vector<Plane> planes;
  for (std::size_t patch = 0; patch < patches.size(); ++patch) {
    const std::size_t band = patch % kBandEnds.size();
    const Plane inner = band == 0 ? start : planes.back();
    const auto fit = fit_plane(patches[patch],
                               {.tilt = {0, start.tilt() + std::atan(slope)}, .cost_beneath = 1});
    bool continues = false;
    if (fit) {
      const Vec2 heading = middle_of(patches[patch]).xy();
      const Vec2 seam = (band == 0 ? 1 : kBandEnds[band - 1] / norm(heading)) * heading;
      continues = std::abs(fit->plane.z_at(seam) - inner.z_at(seam)) <
                  kLargestStep + slope * norm(heading - seam);
    }
    planes.push_back(continues ? fit->plane : inner);
  }
  return planes;
}

}  // namespace

GroundSplit split_by_rings(const PointCloud& cloud, const GroundSettings& settings) {
  const Vec3 sensor = sensor_position(cloud);
  std::vector<Vec3> points;
  points.reserve(cloud.size());
  for (const Vec3& point : cloud.points) points.push_back(point - sensor);
  const Plane start = ground_plane(points, settings.max_slope);

  std::vector<bool> is_obstacle(points.size());
  for (const auto& column : columns_of(points)) {
    mark_obstacles(column, std::max(-start.level, 0.0), settings.max_slope, is_obstacle);
  }
  std::vector<std::vector<Vec3>> patches(4 * kBandEnds.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!is_obstacle[i]) patches[patch_of(points[i])].push_back(points[i]);
  }
  const std::vector<Plane> planes = fit_outward(patches, start, settings.max_slope);

  GroundSplit split;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double height = planes[patch_of(points[i])].height_of(points[i]);
    split.height.push_back(static_cast<float>(height));
    split.is_ground.push_back(height < (is_obstacle[i] ? kLeastRise : settings.tolerance) ? 1 : 0);
  }
  return split;
}

}  // namespace overtake
