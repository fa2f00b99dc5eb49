#include "overtake/cloud/rig.hpp"

#include <algorithm>

#include "overtake/cloud/plane.hpp"
#include "overtake/core/error.hpp"

namespace overtake {
namespace {

constexpr Range kLevel{0, 15 * kDegree};
/// Anything steeper is more likely a wall.
constexpr Range kTilted{kLevel.max, 70 * kDegree};
/// Of the points near the sensor, a plane needs this share to pass for the ground.
constexpr double kLeastShare = 0.15;

/// Relative to the sensor; without what is near enough to be the vehicle itself.
std::vector<Vec3> sample_near_sensor(const PointCloud& cloud) {
  const Vec3 sensor = sensor_position(cloud);
  std::vector<Vec3> sample;
  for (std::size_t i = 0; i < cloud.size(); i += cloud.size() / 1500 + 1) {
    const Vec3 point = cloud.points[i] - sensor;
    if (Range{1.5, 30}.contains(norm(point))) sample.push_back(point);
  }
  return sample;
}

/// `up` is the normal of the ground.
Tilt tilt_of(const Vec3& up) {
  return {std::atan2(norm(up.xy()), up.z), std::atan2(up.y, up.z),
          std::atan2(-up.x, std::hypot(up.y, up.z))};
}

}  // namespace

PointCloud merge_scans(const Rig& rig, std::vector<PointCloud> scans) {
  ensure(!rig.empty() && scans.size() == rig.size(), "there is one scan for each sensor");
  for (std::size_t i = 0; i < scans.size(); ++i) {
    transform_cloud(scans[i], rig[i].vehicle_from_sensor);
    if (i > 0) append_cloud(scans.front(), scans[i]);
  }
  return std::move(scans.front());
}

std::optional<Tilt> find_tilt(const PointCloud& cloud) {
  std::vector<Vec3> sample = sample_near_sensor(cloud);
  if (sample.size() < 100) return std::nullopt;
  const auto ground_within = [&](const Range& tilt) {
    return fit_plane(sample, {.tilt = tilt, .cost_beneath = 1}).value_or(PlaneFit{});
  };
  const PlaneFit level = ground_within(kLevel);
  // A plane over the sensor is no floor, even with nothing beneath it.
  const double level_share = level.plane.level < 0.6 ? level.share : 0;
  if (level_share > kLeastShare) return std::nullopt;
  const double needed = std::max(kLeastShare, 3 * level_share);

  const PlaneFit tilted = ground_within(kTilted);
  for (Vec3& point : sample) point.z = -point.z;
  const PlaneFit overhead = ground_within({0, kTilted.max});
  if (overhead.share > std::max(needed, tilted.share) && overhead.plane.level < -0.3) {
    return tilt_of({-overhead.plane.slope.x, -overhead.plane.slope.y, -1});
  }
  if (tilted.share > needed && tilted.plane.level < 0) {
    return tilt_of({-tilted.plane.slope.x, -tilted.plane.slope.y, 1});
  }
  return std::nullopt;
}

}  // namespace overtake
