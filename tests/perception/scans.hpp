#pragma once

#include <algorithm>
#include <vector>

#include "overtake/perception/perceiver.hpp"
#include "overtake/simulation/lidar.hpp"

namespace overtake::test {

[[nodiscard]] inline Obstacle solid(double x, double y, double length, double width, double height,
                                    double yaw = 0) {
  return {.x = x, .y = y, .yaw = yaw, .length = length, .width = width, .height = height};
}

[[nodiscard]] inline Obstacle car_at(double x, double y, double yaw = 0) {
  return solid(x, y, 4.4, 1.8, 1.5, yaw);
}

[[nodiscard]] inline Scene street_with(std::vector<Obstacle> obstacles) {
  Scene scene = default_scene();
  scene.obstacles = std::move(obstacles);
  return scene;
}

/// The scan of one lidar, in its own frame and with no pose, as a driver would write it.
[[nodiscard]] inline PointCloud raw_scan(const Scene& scene, std::size_t beams,
                                         const LidarSettings& settings = {},
                                         const Transform& mount = {.translation = {0, 0, 1.8}}) {
  const World world(scene);
  Rig rig = single_lidar(scene.vehicle, beams);
  rig.front().vehicle_from_sensor = mount;
  PointCloud scan = LidarSimulator(world, rig, settings).scan_each({}, 0).front();
  return {.points = std::move(scan.points)};
}

[[nodiscard]] inline std::vector<Obstacle> obstacles_in(PointCloud scan,
                                                        const Vehicle& vehicle = {}) {
  return Perceiver(default_scene(vehicle)).observe(std::move(scan)).obstacles;
}

/// Null if there are none.
[[nodiscard]] inline const Obstacle* nearest_to(const std::vector<Obstacle>& obstacles,
                                                Vec2 place) {
  const auto nearest = std::ranges::min_element(obstacles, {}, [&](const Obstacle& obstacle) {
    return distance(obstacle.box(), place) + 0.01 * norm(obstacle.box().center - place);
  });
  return nearest == obstacles.end() ? nullptr : &*nearest;
}

[[nodiscard]] inline bool is_covered(const std::vector<Obstacle>& obstacles, Vec2 place,
                                     double margin = 0.15) {
  return !obstacles.empty() && distance(nearest_to(obstacles, place)->box(), place) <= margin;
}

}  // namespace overtake::test
