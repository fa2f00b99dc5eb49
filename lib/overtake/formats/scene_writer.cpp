#include "overtake/formats/result_json.hpp"
#include "overtake/formats/scene_fields.hpp"
#include "overtake/formats/scene_json.hpp"

namespace overtake {
namespace {

using namespace scene_fields;

void write_widths(JsonWriter& json, const Widths& widths) {
  if (widths.values.size() > 1) json.row_array();
  for (const double width : widths.values) json.number(width);
  if (widths.values.size() > 1) json.end();
}

void write_vehicle(JsonWriter& json, const Vehicle& vehicle) {
  json.object().key("name").text(vehicle.name);
  write_fields(json, kVehicle, vehicle);
  write_if_given(json, "min_steer", vehicle.min_steer);
  json.end();
}

void write_road(JsonWriter& json, const Road& road) {
  write_points(json.object().key("centerline"), road.centerline);
  json.key("lane_width").number(road.lane_width);
  write_widths(json.key("left"), road.left);
  write_widths(json.key("right"), road.right);
  write_widths(json.key("sweep_left"), road.sweep_left);
  write_widths(json.key("sweep_right"), road.sweep_right);
  json.key("passing_side").text(name_of(road.passing_side));
  write_if_given(json, "speed_limit", road.speed_limit);
  json.key("assumed").flag(road.assumed).end();
}

void write_obstacle(JsonWriter& json, const Obstacle& obstacle) {
  (obstacle.trajectory.empty() ? json.row_object() : json.object()).key("id").text(obstacle.id);
  write_if_given(json, "class", obstacle.class_name);
  write_fields(json, kObstacle, obstacle);
  write_if_given(json, "height", obstacle.height);
  if (obstacle.length_assumed) json.key("length_assumed").flag(true);
  if (!obstacle.trajectory.empty())
    write_rows(json.key("trajectory"), kTimedPose, obstacle.trajectory);
  json.end();
}

void write_scan(JsonWriter& json, const ScanInfo& scan) {
  json.row_object().key("points").number(static_cast<double>(scan.points));
  write_if_given(json, "time", scan.time);
  write_if_given(json, "source", scan.source);
  json.end();
}

}  // namespace

std::string to_json(const Scene& scene, JsonStyle style) {
  JsonWriter json(style);
  json.object().key("format").text(kSceneFormat).key("name").text(scene.name);
  json.key("meta").literal(scene.meta);
  write_vehicle(json.key("vehicle"), scene.vehicle);
  write_road(json.key("road"), scene.road);
  write_fields(json.key("ego").row_object(), kEgo, scene.ego);
  write_fields(json.end().key("task").row_object(), kTask, scene.task);
  json.end();
  if (scene.scan) write_scan(json.key("scan"), *scene.scan);
  json.key("obstacles").array();
  for (const Obstacle& obstacle : scene.obstacles) write_obstacle(json, obstacle);
  json.end();
  if (scene.plan) write_json(json.key("plan"), *scene.plan);
  if (scene.run) write_json(json.key("run"), *scene.run);
  if (scene.metrics) write_json(json.key("metrics"), *scene.metrics);
  return json.end().take() + '\n';
}

}  // namespace overtake
