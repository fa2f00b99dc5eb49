#include "overtake/simulation/lidar.hpp"

#include <algorithm>
#include <bit>

#include "overtake/core/named.hpp"
#include "overtake/core/random.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

/// For an obstacle whose height the scene does not give.
constexpr double kTall = 2.5;
constexpr double kShortestRange = 0.1;
constexpr float kGroundIntensity = 0.2F;
constexpr float kSolidIntensity = 0.6F;

std::vector<Vec3> rays_of(const LidarModel& model, double field_of_view) {
  std::vector<Vec2> pitches;
  pitches.reserve(model.elevations.size());
  for (const double elevation : model.elevations) pitches.push_back(direction(elevation));
  std::vector<Vec3> rays;
  const auto columns = static_cast<double>(model.columns);
  for (std::size_t column = 0; column < model.columns; ++column) {
    const double azimuth = kPi * (2 * static_cast<double>(column) / columns - 1);
    if (std::abs(azimuth) > field_of_view / 2) continue;
    const Vec2 heading = direction(azimuth);
    for (const Vec2 pitch : pitches)
      rays.push_back({pitch.x * heading.x, pitch.x * heading.y, pitch.y});
  }
  return rays;
}

/// Both edges of the road, carried on past its ends as far as a lidar can see.
std::vector<KerbPiece> kerbs_of(const Route& route) {
  constexpr double kBeyond = 150;
  constexpr double kStep = 1;
  std::vector<KerbPiece> kerbs;
  KerbPiece before;  // From the right edge to the left.
  for (std::size_t i = 0; i <= step_count(route.end() + 2 * kBeyond, kStep); ++i) {
    const double s = static_cast<double>(i) * kStep - kBeyond;
    const LinePoint middle = route.line().at(s);
    const KerbPiece across{middle.beside(route.edges(s).min), middle.beside(route.edges(s).max)};
    if (i > 0) kerbs.insert(kerbs.end(), {{before.from, across.from}, {across.to, before.to}});
    before = across;
  }
  return kerbs;
}

/// Near enough to normal for range noise, and several times quicker: the sum of four uniform
/// numbers.
double bell_noise(Random& random) {
  const std::uint64_t bits = random.bits();
  int sum = 0;
  for (const std::uint16_t part : std::bit_cast<std::array<std::uint16_t, 4>>(bits)) sum += part;
  return (sum / 65535.0 - 2) * std::numbers::sqrt3;
}

}  // namespace

LidarSimulator::LidarSimulator(const World& world, Rig rig, const LidarSettings& settings)
    : world_(world),
      rig_(std::move(rig)),
      settings_(settings),
      terrain_{world.scene.ego.pose() * Pose{settings.slope_start, 0, 0}, settings.slope,
               settings.kerb} {
  for (const RigSensor& sensor : rig_) {
    const LidarModel& model = find_named(lidar_models(), sensor.model, "lidar model");
    beams_.push_back({rays_of(model, sensor.field_of_view), model.elevations.size(),
                      std::min(model.max_range, settings.max_range)});
  }
  if (settings.kerb > 0) kerbs_ = kerbs_of(world.route);
}

Transform LidarSimulator::map_from_vehicle(const Pose& ego) const {
  const double z = terrain_.z_at(ego.position());
  const auto grade = [&](Vec2 step) {
    return (terrain_.z_at(ego.to_world(step)) - z) / norm(step);
  };
  return transform_from_rpy({ego.x, ego.y, z}, std::atan(grade({0, world_.vehicle.width / 2})),
                            -std::atan(grade({world_.vehicle.wheelbase, 0})), ego.yaw);
}

RayCaster LidarSimulator::caster_at(const Vec3& origin, double t, double reach) const {
  std::vector<Solid> solids;
  for (std::size_t i = 0; i < world_.scene.obstacles.size(); ++i) {
    const Box box = world_.traffic.box_at(i, t);
    if (t < world_.traffic.appears_at(i) || distance(box, origin.xy()) > reach) continue;
    const double height = world_.scene.obstacles[i].height.value_or(kTall * world_.scale());
    solids.push_back({box, terrain_.z_at(box.center) + height});
  }
  std::vector<KerbPiece> kerbs;
  std::ranges::copy_if(kerbs_, std::back_inserter(kerbs), [&](const KerbPiece& kerb) {
    return squared_norm(kerb.from - origin.xy()) < square(reach);
  });
  return {origin, terrain_, solids, kerbs};
}

PointCloud LidarSimulator::scan_with(std::size_t sensor, const Pose& ego, double t) const {
  const Beams& beams = beams_[sensor];
  const Transform map_from_sensor = map_from_vehicle(ego) * rig_[sensor].vehicle_from_sensor;
  const RayCaster caster = caster_at(map_from_sensor.translation, t, beams.max_range);
  Random random(settings_.seed, std::bit_cast<std::uint64_t>(t) * 31 + sensor);
  PointCloud cloud{.info = {.time = t, .map_from_cloud = map_from_sensor}};
  std::vector<float> intensities;
  std::vector<std::uint16_t> rings;
  cloud.points.reserve(beams.rays.size());
  for (std::size_t first = 0; first < beams.rays.size(); first += beams.rings) {
    for (std::size_t ring = 0; ring < beams.rings; ++ring) {
      const Vec3& ray = beams.rays[first + ring];
      const RayHit hit = caster.cast(map_from_sensor.rotate(ray));
      if (!Range{kShortestRange, beams.max_range}.contains(hit.range)) continue;
      if (settings_.dropout > 0 && random.chance(settings_.dropout)) continue;
      cloud.points.push_back((hit.range + settings_.range_noise * bell_noise(random)) * ray);
      intensities.push_back(hit.is_solid ? kSolidIntensity : kGroundIntensity);
      rings.push_back(static_cast<std::uint16_t>(ring));
    }
  }
  cloud.set_field(make_field("intensity", Scalar::kFloat32, intensities));
  cloud.set_field(make_field("ring", Scalar::kUint16, rings));
  return cloud;
}

std::vector<PointCloud> LidarSimulator::scan_each(const Pose& ego, double t) const {
  std::vector<PointCloud> scans;
  scans.reserve(rig_.size());
  for (std::size_t sensor = 0; sensor < rig_.size(); ++sensor)
    scans.push_back(scan_with(sensor, ego, t));
  return scans;
}

PointCloud LidarSimulator::scan(const Pose& ego, double t) const {
  PointCloud cloud = merge_scans(rig_, scan_each(ego, t));
  cloud.info.map_from_cloud = map_from_vehicle(ego);  // Free of the rounding that merging adds.
  return cloud;
}

Pose ego_pose_at(const World& world, double t) {
  const Scene& scene = world.scene;
  if (scene.run && !scene.run->states.empty()) return state_at_time(scene.run->states, t).pose();
  if (scene.plan && !scene.plan->points.empty()) return point_at_time(scene.plan->points, t).pose();
  const double travel = scene.ego.speed * t;
  if (travel == 0) return scene.ego.pose();
  const Pose off_road_heading = inverse(world.route.pose_at(world.start)) * scene.ego.pose();
  return world.route.pose_at({world.start.s + travel, world.start.offset}) * off_road_heading;
}

}  // namespace overtake
