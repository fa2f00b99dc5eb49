#include "overtake/formats/maps/import.hpp"

#include <fmt/core.h>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/maps/commonroad.hpp"
#include "overtake/formats/maps/lanelet2_scene.hpp"
#include "overtake/formats/maps/waypoints.hpp"
#include "overtake/formats/scene_json.hpp"

namespace overtake {
namespace {

using Source = Imported::Source;

Source source_of(const XmlNode& root) {
  if (root.name() == "commonRoad") return Source::kCommonRoad;
  if (root.name() == "osm") return Source::kLanelet2;
  throw InputError(
      fmt::format("its root is {}, and not a CommonRoad scenario's or a Lanelet2 map's",
                  in_quotes(root.name())));
}

std::string_view start_of_text(ByteStream& bytes) {
  bytes.decode_text();
  return trim(bytes.peek(4096));
}

void refuse_unused(const ImportOptions& options, Source source) {
  const auto refuse = [](bool given, const char* problem) {
    if (given) throw InputError(problem);
  };
  refuse(source != Source::kCommonRoad && !options.problem.empty(),
         "--problem is for CommonRoad scenarios");
  refuse(source != Source::kLanelet2 && !(options.from + options.to).empty(),
         "--from and --to are for Lanelet2 maps; --ego-at and --distance work on any road");
  refuse(source != Source::kWaypoints && (options.units.speed || options.units.angle),
         "--speed-unit and --angle-unit are for waypoints");
}

Imported import_xml(ByteStream& bytes, const ImportOptions& options) {
  const XmlDocument document(bytes);
  const XmlNode root = document.root();
  // Not in braces: GCC 12 frees a nested aggregate twice if an initialiser after it throws.
  Imported result;
  result.source = source_of(root);
  refuse_unused(options, result.source);
  const Vehicle& vehicle = options.base.vehicle;
  if (result.source == Source::kCommonRoad) {
    result.scene = commonroad::read_scene(
        root, options.problem, options.vehicle_chosen ? vehicle : commonroad::usual_vehicle(),
        result.notes);
  } else {
    result.scene = scene_on_map(read_lanelet2(root, options.origin, result.notes), options.from,
                                options.to, vehicle, result.notes);
  }
  return result;
}

Imported import_table(ByteStream& bytes, const ImportOptions& options) {
  refuse_unused(options, Source::kWaypoints);
  Imported result;
  TrackTable track = read_track_table(bytes, options.units, result.notes);
  result.edges_assumed = track.left_widths.empty() || track.right_widths.empty();
  result.scene = scene_on_waypoints(std::move(track), options.base, options.origin, result.notes);
  return result;
}

}  // namespace

Imported import_scene(ByteStream& bytes, const ImportOptions& options) {
  const std::string_view start = start_of_text(bytes);
  if (start.starts_with('{'))
    throw InputError("this is JSON; a scene goes straight to plan-overtake");
  if (start.starts_with("#ROSBAG") || start.starts_with("\x89MCAP") ||
      start.starts_with("SQLite format"))
    throw InputError("this is a recording, which bag-to-pcd reads");
  const bool is_xml = start.starts_with('<');
  Imported result = is_xml ? import_xml(bytes, options) : import_table(bytes, options);
  // The limits of a scene are those of its reader, and the next tool must not be the one to say so.
  at_place("it makes no valid scene", [&] { return parse_scene(to_json(result.scene)); });
  return result;
}

std::string list_lanelets(ByteStream& bytes, const MapOrigin& origin) {
  if (!start_of_text(bytes).starts_with('<'))
    throw InputError("it is not XML, and so has no lanelets to list");
  const XmlDocument document(bytes);
  const XmlNode root = document.root();
  if (source_of(root) == Source::kCommonRoad) return lane_table(commonroad::read_network(root).map);
  std::vector<std::string> notes;
  return lane_table(read_lanelet2(root, origin, notes).map);
}

}  // namespace overtake
