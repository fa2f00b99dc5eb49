#include "overtake/simulation/scene_builder.hpp"

#include "overtake/core/rounding.hpp"

namespace overtake {

std::vector<Vec2> centerline_of(const Pose& start, const std::vector<Arc>& arcs, double spacing) {
  std::vector<Vec2> points{start.position()};
  Pose pose = start;
  const bool straight = arcs.size() == 1 && arcs[0].curvature == 0;
  for (const Arc& arc : arcs) {
    const std::size_t steps = straight ? 1 : step_count(arc.length, spacing);
    for (std::size_t i = 0; i < steps; ++i) {
      pose = along_arc(pose, arc.curvature, arc.length / static_cast<double>(steps));
      points.push_back({rounded(pose.x), rounded(pose.y)});
    }
  }
  return points;
}

Scene scene_on(std::string_view vehicle, const std::vector<Arc>& arcs, const Task& task) {
  constexpr double kLeadIn = 15;
  Scene scene = default_scene(vehicle_preset(vehicle));
  std::vector<Arc> whole = arcs;
  if (whole.front().curvature != 0) whole.insert(whole.begin(), Arc{});
  whole.front().length += kLeadIn;
  scene.road.centerline = centerline_of({-kLeadIn, 0, 0}, whole);
  scene.road.assumed = false;
  scene.task = task;
  return scene;
}

Obstacle& add_obstacle(Scene& scene, std::string id, const BoxSize& size, RoadPoint place,
                       double speed) {
  const Route route(scene.road);
  const Pose pose = route.pose_at({route.locate(scene.ego.pose()).s + place.s, place.offset});
  return scene.obstacles.emplace_back(
      Obstacle{std::move(id), rounded(pose.x), rounded(pose.y),
               rounded(wrap_angle(pose.yaw + (speed < 0 ? kPi : 0)), 8), size.length, size.width,
               size.height, std::abs(speed)});
}

}  // namespace overtake
