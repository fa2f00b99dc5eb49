#include "overtake/scene/world.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/geometry/polyline.hpp"

namespace overtake {

namespace {

// In wheelbases, since paths are worked out in steps that shrink with the vehicle.
constexpr double kLongestTask = 60'000;
constexpr double kLongestBraking = 5'000;

void require_at_most(double length, double limit, std::string_view place, std::string_view what) {
  if (length <= limit) return;
  throw InputError(
      place, fmt::format("{} {:.0f} m long; the limit here is {:.0f} m", what, length, limit));
}

/// Values that are each in range can still make a scene too large together.
std::shared_ptr<const Route> checked_route(const Scene& scene) {
  const Road& road = scene.road;
  const Vehicle& vehicle = scene.vehicle;
  require_at_most(length_of(road.centerline), longest_road(road.lane_width), "road.centerline",
                  "is");
  require_at_most(scene.task.distance, kLongestTask * vehicle.wheelbase, "task.distance", "is");
  require_at_most(vehicle.braking_distance(scene.ego.speed), kLongestBraking * vehicle.wheelbase,
                  "ego.speed", "the braking distance is");
  return at_place("road.centerline", [&] { return std::make_shared<Route>(road); });
}

}  // namespace

World::World(const Scene& of)
    : shared_route_(checked_route(of)),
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
