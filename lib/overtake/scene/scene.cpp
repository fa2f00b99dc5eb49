#include "overtake/scene/scene.hpp"

#include <algorithm>

namespace overtake {
namespace {

bool is_scale_model(const Vehicle& vehicle) { return vehicle.wheelbase < 1; }

}  // namespace

Task default_task(const Vehicle& vehicle) {
  const Task task;
  if (is_scale_model(vehicle)) {
    return {0.6 * vehicle.max_speed, 20 * vehicle.length(), vehicle.width / 4};
  }
  return {std::min(task.speed, vehicle.max_speed), task.distance, task.clearance};
}

double default_lane_width(const Vehicle& vehicle) {
  if (is_scale_model(vehicle)) return 2 * vehicle.width + 0.01;
  return std::max(3.0, std::ceil(2 * (vehicle.width + 0.5)) / 2);
}

std::vector<Vec2> default_centerline(const Scene& scene) {
  const State& ego = scene.ego;
  const bool on_x_axis =
      std::abs(ego.y) <= 1.5 * scene.road.lane_width && std::abs(wrap_angle(ego.yaw)) < kPi / 4;
  const Pose start = on_x_axis ? Pose{ego.x, 0, 0} : ego.pose();
  const double scale = is_scale_model(scene.vehicle) ? scene.road.lane_width / 3 : 1;
  const double speed = std::max(scene.task.speed, ego.speed);
  const double ahead = scene.task.distance + std::max(160 * scale, 30 * speed);
  return {start.to_world({-20 * scale, 0}), start.to_world({ahead, 0})};
}

Scene default_scene(const Vehicle& vehicle) {
  Scene scene{.vehicle = vehicle, .task = default_task(vehicle)};
  make_two_lanes(scene.road, default_lane_width(vehicle), Side::kLeft);
  scene.road.centerline = default_centerline(scene);
  scene.road.assumed = true;
  return scene;
}

void drop_results(Scene& scene) {
  scene.plan.reset();
  scene.run.reset();
  scene.metrics.reset();
}

}  // namespace overtake
