#include "overtake/formats/maps/placement.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/named.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/scene/route.hpp"

namespace overtake {
namespace {

struct Kind {
  std::string_view name;
  double length;
  double width;
  double height;
};

constexpr std::array kKinds{Kind{"car", 4.5, 1.8, 1.5},     Kind{"van", 5.5, 2.0, 2.4},
                            Kind{"truck", 10, 2.5, 3.6},    Kind{"bus", 12, 2.55, 3.2},
                            Kind{"cyclist", 1.8, 0.6, 1.8}, Kind{"pedestrian", 0.5, 0.5, 1.8},
                            Kind{"cone", 0.4, 0.4, 0.7},    Kind{"box", 1, 1, 1}};

void set_property(PlacedObstacle& placed, std::string_view key, std::string_view text) {
  const auto value = [&](const char* unit, const Range& range) {
    return require_within(parse_quantity(text, unit), range, key, unit);
  };
  Obstacle& obstacle = placed.obstacle;
  if (key == "offset") {
    placed.offset = value("m", {-200, 200});
  } else if (key == "speed") {
    obstacle.speed = value("m/s", {-150, 150});
  } else if (key == "yaw") {
    obstacle.yaw = value("rad", {-2 * kPi, 2 * kPi});
  } else if (key == "length") {
    obstacle.length = value("m", {0.001, 1e4});
  } else if (key == "width") {
    obstacle.width = value("m", {0.001, 1e4});
  } else if (key == "height") {
    obstacle.height = value("m", {0, 1e4});
  } else if (key == "id") {
    obstacle.id = text;
  } else {
    throw InputError(
        unknown_name("key", key, {"offset", "speed", "yaw", "length", "width", "height", "id"}));
  }
}

Pose pose_on(const Route& route, RoadPoint point, double turn) {
  const Pose pose = route.pose_at(point);
  return {rounded(pose.x), rounded(pose.y), rounded(wrap_angle(pose.yaw + turn))};
}

std::string free_id(const Obstacle& added, const std::vector<Obstacle>& obstacles) {
  const auto taken = [&](const std::string& id) {
    return std::ranges::count(obstacles, id, &Obstacle::id) > 0;
  };
  if (taken(added.id)) throw InputError(in_quotes(added.id) + " is the id of another obstacle too");
  std::string id = added.id;
  for (int number = 1; id.empty() || taken(id); ++number)
    id = fmt::format("{}-{}", added.class_name, number);
  return id;
}

}  // namespace

std::vector<std::string> obstacle_kinds() { return names_of(kKinds); }

PlacedObstacle parse_placed_obstacle(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, ',');
  const std::vector<std::string_view> head = split(parts.empty() ? "" : parts.front(), '@');
  if (head.size() != 2) throw InputError(in_quotes(text) + " is not KIND@DISTANCE, such as van@30");
  const Kind& kind = find_named(kKinds, head[0], "kind");
  const double ahead =
      require_within(parse_quantity(head[1], "m"), {-1e4, kMaxRoadLength}, "distance", "m");
  PlacedObstacle placed{{.length = kind.length,
                         .width = kind.width,
                         .height = kind.height,
                         .class_name = std::string(kind.name)},
                        ahead};
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const std::vector<std::string_view> pair = split(parts[i], '=');
    if (pair.size() != 2)
      throw InputError(in_quotes(parts[i]) + " is not KEY=VALUE, such as offset=-0.5");
    set_property(placed, pair[0], pair[1]);
  }
  if (placed.obstacle.speed < 0) placed.obstacle.yaw += kPi;
  placed.obstacle.speed = std::abs(placed.obstacle.speed);
  return placed;
}

void place(const Placement& placement, Scene& scene) {
  if (placement.left) scene.road.left = {{*placement.left}};
  if (placement.right) scene.road.right = {{*placement.right}};
  if (placement.left || placement.right) scene.road.assumed = false;
  const Route route(scene.road);
  const double start = placement.ego_at.value_or(route.locate(scene.ego.pose()).s);
  if (placement.ego_at && start > route.end()) {
    throw InputError(
        fmt::format("--ego-at is {} m, and the road is {:.1f} m long", start, route.end()));
  }
  if (placement.ego_at || placement.ego_offset) {
    const Pose pose = pose_on(route, {start, placement.ego_offset.value_or(0)}, 0);
    const double steer = scene.vehicle.steer_for(route.line().at(start).curvature);
    scene.ego = {0,        pose.x,          pose.y,
                 pose.yaw, scene.ego.speed, scene.vehicle.steer_range().clamp(rounded(steer))};
  }
  for (const PlacedObstacle& placed : placement.obstacles) {
    Obstacle obstacle = placed.obstacle;
    obstacle.id = free_id(obstacle, scene.obstacles);
    if (start + placed.ahead > route.end()) {
      throw InputError(fmt::format("{} is {} m ahead, and the road ends after {:.1f} m",
                                   printable(obstacle.id), placed.ahead, route.end() - start));
    }
    const Pose pose = pose_on(route, {start + placed.ahead, placed.offset}, obstacle.yaw);
    obstacle.x = pose.x;
    obstacle.y = pose.y;
    obstacle.yaw = pose.yaw;
    scene.obstacles.push_back(std::move(obstacle));
  }
}

double distance_to_pass(const Placement& placement, const Scene& scene) {
  const double speed = std::min(scene.task.speed, scene.vehicle.max_speed);
  double distance = std::max(default_task(scene.vehicle).distance, 10 * speed);
  for (const auto& [obstacle, ahead, offset] : placement.obstacles) {
    const double its_speed = obstacle.speed * std::cos(obstacle.yaw);
    if (its_speed < 0 || its_speed > 0.8 * speed) continue;
    const double gain = ahead + obstacle.length / 2 + 3 * scene.vehicle.length();
    distance = std::max(distance, gain * speed / (speed - its_speed) + 4 * speed);
  }
  return rounded(std::min(distance, 20'000.0), 2);
}

double distance_available(const Scene& scene) {
  const Route route(scene.road);
  const double speed = std::min(scene.task.speed, scene.vehicle.max_speed);
  const double room = 2 * scene.vehicle.length() + 1.5 * scene.vehicle.braking_distance(speed);
  return rounded(std::max(route.end() - route.locate(scene.ego.pose()).s - room, 0.1), 2);
}

}  // namespace overtake
