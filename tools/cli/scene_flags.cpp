#include "cli/scene_flags.hpp"

#include <fmt/core.h>

#include "overtake/core/named.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/scene_json.hpp"

namespace overtake::cli {
namespace {

/// Whether the edges are those of the ego's lane and one more, and so can move with the lanes.
bool has_plain_edges(const Road& road) {
  Road plain;
  make_two_lanes(plain, road.lane_width, road.passing_side);
  return road.left == plain.left && road.right == plain.right;
}

}  // namespace

Vehicle vehicle_named(const std::string& preset_or_path) {
  if (preset_or_path.find_first_of("./") == std::string::npos)
    return vehicle_preset(preset_or_path);
  ByteStream bytes = ByteStream::open(preset_or_path);
  return at_place(std::string(bytes.name()), [&] {
    const Json json = read_json(bytes);
    return vehicle_from_json(JsonView(json).find("vehicle").value_or(JsonView(json)));
  });
}

SceneFlags::SceneFlags(Command& command) {
  const std::vector<std::string> presets = names_of(vehicle_presets());
  command.section("Changes to the scene");
  command.option(
      "--vehicle", "NAME|FILE", join(presets, ", ") + ", or a JSON file",
      [this](const std::string& text) { vehicle_ = vehicle_named(text); }, presets);
  command.quantity("--speed", "m/s", {0.05, 100}, "the speed to drive at, such as 10km/h", speed_);
  command.quantity("--distance", "m", {0.1, 20'000}, "how far to drive along the road", distance_);
  command.quantity("--clearance", "m", {0, 20}, "the least distance between bodies", clearance_);
  command.quantity("--ego-speed", "m/s", {0, 150}, "the speed at the start", ego_speed_);
  command.quantity("--lane-width", "m", {0.1, 50}, "the width of a lane", lane_width_);
  command.quantity("--speed-limit", "m/s", {0.05, 150}, "the road's speed limit", speed_limit_);
  command.choice("--passing-side", "where the passing lane is", {"left", "right"}, passing_side_);
}

void SceneFlags::apply(Scene& scene) const {
  const auto inputs = [&] { return std::tuple(scene.vehicle, scene.task, scene.ego, scene.road); };
  const auto before = inputs();
  Road& road = scene.road;
  const bool default_line = road.assumed && road.centerline == default_centerline(scene);
  const bool plain_edges = has_plain_edges(road);

  if (vehicle_) {
    if (road.assumed && road.lane_width == default_lane_width(scene.vehicle)) {
      road.lane_width = default_lane_width(*vehicle_);
    }
    scene.vehicle = *vehicle_;
    scene.ego.steer = vehicle_->steer_range().clamp(scene.ego.steer);
  }
  scene.task = {speed_.value_or(scene.task.speed), distance_.value_or(scene.task.distance),
                clearance_.value_or(scene.task.clearance)};
  scene.ego.speed = ego_speed_.value_or(scene.ego.speed);
  road.lane_width = lane_width_.value_or(road.lane_width);
  if (speed_limit_) road.speed_limit = speed_limit_;
  if (changes_side_of(road)) {
    road.passing_side = opposite(road.passing_side);
    if (!road.assumed && plain_edges) {
      throw InputError(
          "--passing-side",
          fmt::format("the scene gives its road's edges, and they leave no lane on the {}",
                      passing_side_));
    }
  }
  // Edges that were measured or given stay where they are.
  if (road.assumed && plain_edges) make_two_lanes(road, road.lane_width, road.passing_side);
  if (default_line) road.centerline = default_centerline(scene);
  if (inputs() != before) drop_results(scene);
}

Scene SceneFlags::new_scene() const {
  Scene scene = default_scene(vehicle_.value_or(Vehicle{}));
  apply(scene);
  return scene;
}

}  // namespace overtake::cli
