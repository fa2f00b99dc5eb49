#include "overtake/perception/perceiver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"

namespace overtake {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// A scan in map coordinates is moved to the vehicle: to its viewpoint, or else to `ego`.
void move_to_vehicle(PointCloud& scan, const Pose& ego) {
  const Vec3 sensor = sensor_position(scan);
  Transform map_from_vehicle = scan.info.cloud_from_sensor;
  if (sensor != map_from_vehicle.translation) {
    if (norm(ego.position() - sensor.xy()) > 1000) {
      throw InputError(
          fmt::format("the points are map coordinates near ({:.0f}, {:.0f}), but the ego is at "
                      "({:.0f}, {:.0f}); "
                      "give its pose in a scene or as the VIEWPOINT",
                      sensor.x, sensor.y, ego.x, ego.y));
    }
    scan.info.cloud_from_sensor = map_from_vehicle = transform_from_pose(ego, sensor.z);
  }
  if (!scan.info.map_from_cloud) scan.info.map_from_cloud = Transform{};
  transform_cloud(scan, inverse(transform_from_pose(planar_pose(map_from_vehicle), sensor.z)));
}

double outside(const Range& range, double value) { return std::abs(value - range.clamp(value)); }

void move_to_map(Box& box, const Pose& ego) {
  box.center = ego.to_world(box.center);
  box.axis = Pose{0, 0, ego.yaw}.to_world(box.axis);
}

}  // namespace

Perceiver::Perceiver(Scene setting, PerceiverSettings settings)
    : setting_(std::move(setting)), settings_(std::move(settings)), tracker_(settings_.tracker) {
  setting_.obstacles.clear();
  drop_results(setting_);
  settings_.detector = with_defaults(detector_info().params, settings_.detector);
  const Road& road = setting_.road;
  if (!road.assumed || road.centerline != default_centerline(setting_)) route_.emplace(road);
}

Scene Perceiver::scene_at(const FrameInfo& info, const FrameInfo& before) const {
  Scene scene = setting_;
  if (!info.map_from_cloud) return scene;
  const Pose pose = planar_pose(*info.map_from_cloud);
  State& ego = scene.ego;
  ego = {0, rounded(pose.x), rounded(pose.y), rounded(pose.yaw), ego.speed, ego.steer};
  if (before.map_from_cloud && before.time && info.time > before.time) {
    const double travel = norm(pose.position() - before.map_from_cloud->translation.xy());
    ego.speed = require_within(rounded(travel / (*info.time - *before.time), 3), {0, 150},
                               "the speed that the poses and times give", "m/s");
  }
  if (!route_) scene.road.centerline = default_centerline(scene);
  return scene;
}

std::vector<Detection> Perceiver::detect(const PointCloud& scan, const Scene& scene,
                                         const CameraFrame* camera) {
  const Clock::time_point start = Clock::now();
  const Pose ego = scene.ego.pose();
  DetectorInput input{.cloud = scan, .vehicle = scene.vehicle, .camera = camera};
  if (route_) s_ = s_ ? route_->line().project(ego.position(), *s_).s : route_->locate(ego).s;
  const Road& road = scene.road;
  const Pose line{road.centerline[0].x, road.centerline[0].y,
                  yaw_of(road.centerline[1] - road.centerline[0])};
  input.road_near = [&](Vec2 place) {
    const Vec2 in_map = ego.to_world(place);
    if (!route_) {
      return NearbyRoad{line.yaw - ego.yaw,
                        outside({-road.right.at(0), road.left.at(0)}, line.to_local(in_map).y)};
    }
    const RoadPoint foot = route_->line().project(in_map, *s_ + place.x);
    return NearbyRoad{route_->line().at(foot.s).yaw - ego.yaw,
                      outside(route_->edges(foot.s), foot.offset)};
  };
  Detections found = detect_objects(input, settings_.detector);
  if (found.objects.size() > kMaxObstacles / 2) {
    throw InputError(fmt::format("{} obstacles are more than the limit of {}; crop the scan",
                                 found.objects.size(), kMaxObstacles / 2));
  }
  for (Detection& object : found.objects) {
    move_to_map(object.seen, ego);
    move_to_map(object.box, ego);
  }
  steps_.insert(steps_.end(), found.steps.begin(), found.steps.end());
  steps_.back().seconds = seconds_since(start);
  return std::move(found.objects);
}

Scene Perceiver::observe(PointCloud scan, const CameraFrame* camera) {
  steps_.clear();
  if (has_map_coordinates(scan)) move_to_vehicle(scan, setting_.ego.pose());
  if (scan.field(kHeightField) == nullptr) steps_ = settings_.filters.apply(scan);
  const FrameInfo& info = scan.info;
  Scene scene = scene_at(info, std::exchange(latest_, info));
  scene.scan = ScanInfo{scan.size() + info.ground_points, info.time};
  std::vector<Detection> objects = detect(scan, scene, camera);
  if (info.map_from_cloud && info.time) {
    scene.obstacles =
        tracker_.update(std::move(objects), *info.time, scene.ego.speed * direction(scene.ego.yaw));
    return scene;
  }
  for (const Detection& object : objects) {
    scene.obstacles.push_back(to_obstacle(object, scene.obstacles.size() + 1));
  }
  return scene;
}

std::vector<Vec2> driven_centerline(const PoseTrack& track, double behind, double ahead) {
  // Nearer poses than this are the jitter of a vehicle at rest.
  constexpr double kSpacing = 0.5;
  Pose last = planar_pose(track.poses.front());
  std::vector<Vec2> line{last.to_world({-behind, 0}), last.position()};
  for (const Transform& each : track.poses) {
    const Pose pose = planar_pose(each);
    if (last.to_local(pose.position()).x < kSpacing &&
        norm(pose.position() - last.position()) < 10 * kSpacing)
      continue;
    last = pose;
    line.push_back(last.position());
  }
  line.push_back(last.to_world({ahead, 0}));
  for (Vec2& point : line) point = {rounded(point.x, 3), rounded(point.y, 3)};
  return line;
}

}  // namespace overtake
