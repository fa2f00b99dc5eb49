#include "overtake/scene/world.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"

namespace overtake {

World::World(const Scene& of)
    : shared_route_(at_place("road.centerline", [&] { return std::make_shared<Route>(of.road); })),
      scene(of),
      vehicle(of.vehicle),
      route(*shared_route_),
      line(route.line()),
      traffic(of.obstacles, route),
      start(route.locate(of.ego.pose())) {}

World::World(const Scene& of, const World& earlier, double near_s)
    : shared_route_(earlier.shared_route_),
      scene(of),
      vehicle(of.vehicle),
      route(*shared_route_),
      line(route.line()),
      traffic(of.obstacles, route),
      start(line.project(of.ego.position(), near_s)) {}

double World::cruise_speed() const {
  return std::min(
      {scene.task.speed, vehicle.max_speed, scene.road.speed_limit.value_or(kInfinity)});
}

double World::lane_slack() const {
  return std::max(0.3 * scale(), (scene.road.lane_width - vehicle.width) / 2);
}

}  // namespace overtake
