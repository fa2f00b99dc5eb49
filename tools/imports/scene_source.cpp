#include "imports/scene_source.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "imports/unit_flags.hpp"
#include "overtake/core/named.hpp"
#include "overtake/scene/symmetry.hpp"
#include "overtake/simulation/examples.hpp"

namespace overtake::cli {
namespace {

MapOrigin origin_named(const std::string& text) {
  if (lower_case(text) == "mgrs") return {.mgrs = true};
  const std::vector<std::string_view> parts = split(text, ',');
  if (parts.size() != 2) throw InputError(in_quotes(text) + " is not LAT,LON or mgrs");
  return {LatLon{parse_quantity(parts[0], "deg"), parse_quantity(parts[1], "deg")}};
}

std::string stem_of(const std::string& path) {
  const std::string name = path.substr(path.rfind('/') + 1);
  return name.substr(0, name.rfind('.'));
}

}  // namespace

SceneSource::SceneSource(Command& command) : changes_(declare(command)) {}

Command& SceneSource::declare(Command& command) {
  command.section("Imports");
  command.text("--problem", "ID", "the CommonRoad planning problem, if not the first",
               options_.problem);
  command.text("--from", "PLACE", "on a Lanelet2 map: a lanelet's id, X,Y or geo:LAT,LON",
               options_.from);
  command.text("--to", "PLACE", "where that route ends", options_.to);
  command.option("--origin", "LAT,LON|mgrs", "of x and y, for a file in latitude and longitude",
                 [this](const std::string& text) { options_.origin = origin_named(text); });
  add_unit_flags(command, options_.units);
  command.section("Placing things along the road (offsets count to the left)");
  command.option("--obstacle", "KIND@M[,KEY=V]",
                 "add one so far ahead of the ego. Kinds: " + join(obstacle_kinds(), ", ") +
                     ". Keys: offset, speed (negative is oncoming), yaw, length, width, height, id",
                 [this](const std::string& text) {
                   placement_.obstacles.push_back(parse_placed_obstacle(text));
                 });
  command.quantity("--ego-at", "m", {0, kMaxRoadLength}, "start so far along the road",
                   placement_.ego_at);
  command.quantity("--ego-offset", "m", {-200, 200}, "start so far from the centre line",
                   placement_.ego_offset);
  command.quantity("--left", "m", {0, 200}, "from the centre line to the left edge",
                   placement_.left);
  command.quantity("--right", "m", {0, 200}, "from the centre line to the right edge",
                   placement_.right);
  return command;
}

bool SceneSource::is_path(const std::string& operand) {
  for (const Example& example : examples()) {
    if (example.name == operand) return false;
  }
  return operand == "-" || operand.find_first_of("./") != std::string::npos ||
         ::access(operand.c_str(), F_OK) == 0;
}

void SceneSource::set_distance(Imported& result) const {
  Scene& scene = result.scene;
  if (changes_.has_distance()) return;
  if (result.source == Imported::Source::kCommonRoad && !placement_.ego_at) return;
  const double available = distance_available(scene);
  const bool has_goal = result.source != Imported::Source::kWaypoints;
  const double wanted = has_goal ? scene.task.distance : distance_to_pass(placement_, scene);
  scene.task.distance = std::min(wanted, available);
  if (has_goal || wanted >= available) return;
  result.notes.push_back(
      fmt::format("the task is {:.0f} m at {:.3g} m/s; --distance goes up to {:.0f}", wanted,
                  scene.task.speed, std::floor(std::min(available, 20'000.0))));
}

Scene SceneSource::imported(const Session& session, ByteStream& bytes) const {
  ImportOptions options = options_;
  options.base = changes_.new_scene();
  options.vehicle_chosen = changes_.has_vehicle();
  Imported result = import_scene(bytes, options);
  Scene& scene = result.scene;
  scene.name = stem_of(bytes.name());
  changes_.apply(scene);
  place(placement_, scene);
  set_distance(result);
  if (result.edges_assumed && !(placement_.left && placement_.right)) {
    result.notes.push_back(fmt::format(
        "the road is assumed to reach {} m to the left and {} m to the right; --left, --right and "
        "--passing-side change that",
        scene.road.left.at(0), scene.road.right.at(0)));
  }
  for (const std::string& note : result.notes) session.note(scene.name + ": " + note);
  return std::move(scene);
}

Scene SceneSource::adapted(Scene scene) const {
  if (changes_.changes_side_of(scene.road)) scene = mirrored(std::move(scene));
  changes_.apply(scene);
  place(placement_, scene);
  if (!placement_.obstacles.empty() && !changes_.has_distance()) {
    const double to_pass = std::min(distance_to_pass(placement_, scene), distance_available(scene));
    scene.task.distance = std::max(scene.task.distance, to_pass);
  }
  return scene;
}

}  // namespace overtake::cli
