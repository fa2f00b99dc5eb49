#include <fmt/core.h>

#include <set>

#include "overtake/core/named.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/result_json.hpp"
#include "overtake/formats/scene_fields.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/geometry/polyline.hpp"

namespace overtake {
namespace {

using namespace scene_fields;

void read_widths(const JsonView& road, std::string_view key, std::size_t points, Widths& widths) {
  const std::optional<JsonView> json = find_figure(road, key);
  if (!json) return;
  const bool per_point = json->is(Json::Type::kArray);
  widths.values.clear();
  for (const JsonView& item : per_point ? json->items() : std::vector{*json}) {
    widths.values.push_back(item.number({0, 200}, "m"));
  }
  if (per_point && (widths.values.size() != points || points == 0)) {
    json->fail(fmt::format("has {} values, but the centre line has {} points", widths.values.size(),
                           points));
  }
}

std::vector<Vec2> read_centerline(const JsonView& json, double lane_width) {
  std::vector<Vec2> points = read_points(json);
  const double length = length_of(points);
  if (length < lane_width / 12)
    json.fail(
        fmt::format("is {:.2g} m long; it needs at least two distinct points, in metres", length));
  const double limit = longest_road(lane_width);
  if (length > limit)
    json.fail(fmt::format("is {:.0f} m long; the limit is {:.0f} m", length, limit));
  return points;
}

void read_road(const JsonView& json, Scene& scene) {
  json.allow_keys({"centerline", "lane_width", "left", "right", "sweep_left", "sweep_right",
                   "passing_side", "speed_limit", "assumed"});
  Road& road = scene.road;
  const std::optional<JsonView> side = json.find("passing_side");
  const std::optional<JsonView> lane_width = find_figure(json, "lane_width");
  make_two_lanes(road, lane_width ? lane_width->number({0.1, 50}, "m") : road.lane_width,
                 side ? static_cast<Side>(side->choice({"left", "right"})) : Side::kLeft);
  const std::optional<JsonView> line = json.find("centerline");
  road.centerline = line ? read_centerline(*line, road.lane_width) : default_centerline(scene);
  const std::size_t points = line ? road.centerline.size() : 0;
  read_widths(json, "left", points, road.left);
  read_widths(json, "right", points, road.right);
  read_widths(json, "sweep_left", points, road.sweep_left);
  read_widths(json, "sweep_right", points, road.sweep_right);
  road.speed_limit = number_at(json, "speed_limit", {0.05, 150}, "m/s");
  road.assumed = json.find("assumed") ? flag_at(json, "assumed") : !line;
}

/// Yaws need not be wrapped, but one of several turns that is also whole was typed in degrees.
void refuse_degrees(const JsonView& json) {
  const std::optional<JsonView> given = json.find("yaw");
  const double yaw = given ? given->number() : 0;
  if (std::abs(yaw) < 15 || yaw != std::round(yaw)) return;
  given->fail(fmt::format("{} looks like degrees; in radians it is {:.4f}", yaw,
                          wrap_angle(yaw * kDegree)));
}

/// A sample with no yaw heads where it goes next.
void fill_in_yaws(const JsonView& json, std::vector<TimedPose>& samples) {
  const std::vector<JsonView> items = json.items();
  for (std::size_t i = 0; i < samples.size(); ++i) {
    refuse_degrees(items[i]);
    if (items[i].find("yaw")) continue;
    const Vec2 step = samples[std::min(i + 1, samples.size() - 1)].pose().position() -
                      samples[i].pose().position();
    samples[i].yaw = norm(step) > 1e-3 ? yaw_of(step) : samples[i > 0 ? i - 1 : 0].yaw;
  }
}

Obstacle read_obstacle(const JsonView& json) {
  static const auto keys =
      keys_of(kObstacle, {"id", "class", "height", "length_assumed", "trajectory"});
  json.allow_keys(keys);
  Obstacle obstacle{.height = number_at(json, "height", {0, 1e4}, "m"),
                    .class_name = text_at(json, "class"),
                    .length_assumed = flag_at(json, "length_assumed")};
  if (const std::optional<JsonView> id = json.find("id")) {
    obstacle.id = id->is(Json::Type::kNumber) ? fmt::format("{}", id->number()) : id->text();
  }
  if (const std::optional<JsonView> samples = json.find("trajectory")) {
    const TimedPose like{.yaw = number_at(json, "yaw", kYaw, "rad").value_or(0)};
    obstacle.trajectory = read_timed_rows(*samples, kTimedPose, like);
    fill_in_yaws(*samples, obstacle.trajectory);
  }
  if (obstacle.trajectory.empty()) {
    static_cast<void>(json.at("x"));
    static_cast<void>(json.at("y"));
  } else {
    obstacle.x = obstacle.trajectory.front().x;
    obstacle.y = obstacle.trajectory.front().y;
    obstacle.yaw = obstacle.trajectory.front().yaw;
  }
  read_fields(json, kObstacle, obstacle);
  refuse_degrees(json);
  return obstacle;
}

std::vector<Obstacle> read_obstacles(const JsonView& json) {
  std::vector<Obstacle> obstacles;
  std::set<std::string> ids;
  for (const JsonView& item : json.items(kMaxObstacles)) {
    const std::string& id = obstacles.emplace_back(read_obstacle(item)).id;
    if (!id.empty() && !ids.insert(id).second) {
      item.at("id").fail(fmt::format("{} is the id of another obstacle too", in_quotes(id)));
    }
  }
  for (std::size_t i = 0; i < obstacles.size(); ++i) {
    for (std::size_t number = i + 1; obstacles[i].id.empty(); number += obstacles.size()) {
      std::string id = fmt::format("obstacle-{}", number);
      if (ids.insert(id).second) obstacles[i].id = std::move(id);
    }
  }
  return obstacles;
}

ScanInfo read_scan(const JsonView& json) {
  json.allow_keys({"points", "time", "source"});
  return {static_cast<std::size_t>(json.at("points").number({0, 1e15})), number_at(json, "time"),
          text_at(json, "source")};
}

void read_ego(const JsonView& json, Scene& scene) {
  json.allow_keys(keys_of(kEgo));
  read_fields(json, kEgo, scene.ego);
  refuse_degrees(json);
  static_cast<void>(number_at(json, "steer", scene.vehicle.steer_range().grown(1e-6), "rad"));
}

}  // namespace

Vehicle vehicle_from_json(const JsonView& json) {
  const std::vector<std::string> presets = names_of(vehicle_presets());
  if (json.is(Json::Type::kString)) return vehicle_presets()[json.choice(presets)];
  json.allow_keys(keys_of(kVehicle, {"name", "min_steer"}));
  Vehicle vehicle;
  const std::string name = text_at(json, "name");
  for (const Vehicle& preset : vehicle_presets()) {
    if (preset.name == name) vehicle = preset;
  }
  const bool has_size = json.find("wheelbase") || json.find("width");
  const bool is_miscased =
      std::ranges::count(presets, lower_case(name)) > 0 && !json.find("wheelbase");
  if (!name.empty() && name != vehicle.name && (!has_size || is_miscased))
    json.at("name").fail(unknown_name("preset", name, presets));
  read_fields(json, kVehicle, vehicle);
  if (json.find("max_steer") || json.find("min_steer")) {
    vehicle.min_steer = number_at(json, "min_steer", {-vehicle.max_steer, -0.01}, "rad");
  }
  if (!name.empty() || vehicle != Vehicle{}) vehicle.name = name.empty() ? "vehicle" : name;
  return vehicle;
}

Scene scene_from_json(const Json& document) {
  const JsonView json(document);
  if (const std::string format = text_at(json, "format");
      !format.empty() && format != kSceneFormat) {
    json.at("format").fail(fmt::format("{} is not a scene that this release reads: \"{}\"",
                                       in_quotes(format), kSceneFormat));
  }
  json.allow_keys({"format", "name", "meta", "vehicle", "road", "ego", "task", "scan", "obstacles",
                   "plan", "run", "metrics"});
  const std::optional<JsonView> vehicle = json.find("vehicle");
  Scene scene = default_scene(vehicle ? vehicle_from_json(*vehicle) : Vehicle{});
  scene.name = text_at(json, "name");
  if (const auto meta = json.find("meta")) scene.meta = JsonWriter().value(meta->node()).take();
  if (const auto ego = json.find("ego")) read_ego(*ego, scene);
  if (const auto task = json.find("task")) {
    task->allow_keys(keys_of(kTask));
    read_fields(*task, kTask, scene.task);
  }
  scene.road.centerline = default_centerline(scene);
  if (const auto road = json.find("road")) read_road(*road, scene);
  if (const auto scan = json.find("scan")) scene.scan = read_scan(*scan);
  for (const JsonView& member : json.members()) {
    // Not even null may read as an empty road.
    if (member.node().key == "obstacles") scene.obstacles = read_obstacles(member);
  }
  if (const auto plan = json.find("plan")) scene.plan = plan_from_json(*plan);
  if (const auto run = json.find("run")) scene.run = run_from_json(*run);
  if (const auto metrics = json.find("metrics")) scene.metrics = metrics_from_json(*metrics);
  return scene;
}

Scene parse_scene(std::string_view text) { return scene_from_json(parse_json(text)); }

}  // namespace overtake
