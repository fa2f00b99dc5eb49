#include "overtake/scene/symmetry.hpp"

#include <utility>

namespace overtake {
namespace {

template <class Map>
void map_poses(Scene& scene, Map map) {
  const auto apply = [&](auto& thing) {
    const Pose pose = map(thing.pose());
    thing.x = pose.x;
    thing.y = pose.y;
    thing.yaw = pose.yaw;
  };
  drop_results(scene);
  apply(scene.ego);
  for (Vec2& point : scene.road.centerline) point = map(Pose{point.x, point.y}).position();
  for (Obstacle& obstacle : scene.obstacles) {
    apply(obstacle);
    for (TimedPose& sample : obstacle.trajectory) apply(sample);
  }
}

}  // namespace

Scene moved(Scene scene, const Pose& new_from_old) {
  map_poses(scene, [&](const Pose& pose) { return new_from_old * pose; });
  return scene;
}

Scene mirrored(Scene scene) {
  map_poses(scene, [](const Pose& pose) { return Pose{pose.x, -pose.y, -pose.yaw}; });
  scene.ego.steer = -scene.ego.steer;
  std::swap(scene.road.left, scene.road.right);
  std::swap(scene.road.sweep_left, scene.road.sweep_right);
  scene.road.passing_side = opposite(scene.road.passing_side);
  return scene;
}

}  // namespace overtake
