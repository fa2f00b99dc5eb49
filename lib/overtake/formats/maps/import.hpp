#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/formats/maps/projection.hpp"
#include "overtake/formats/track_table.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

struct ImportOptions {
  /// The vehicle for any import, and the lanes for waypoints that have no widths.
  Scene base = default_scene();
  bool vehicle_chosen = false;  ///< If not, a CommonRoad scenario gets its usual one.
  std::string problem;          ///< The id of a CommonRoad planning problem; empty for the first.
  std::string from;             ///< On a Lanelet2 map; see `scene_on_map`.
  std::string to;
  MapOrigin origin;
  TrackUnits units;
};

struct Imported {
  enum class Source { kCommonRoad, kLanelet2, kWaypoints };

  Scene scene;
  Source source = Source::kWaypoints;
  bool edges_assumed = false;
  std::vector<std::string> notes;  ///< What was assumed, approximated or dropped.
};

/// A CommonRoad scenario, a Lanelet2 map, waypoints or poses, told apart by their content.
/// Throws InputError, which does not name the file.
[[nodiscard]] Imported import_scene(ByteStream& bytes, const ImportOptions& options = {});

/// The lanelets of a scenario or a map as CSV. Throws InputError.
[[nodiscard]] std::string list_lanelets(ByteStream& bytes, const MapOrigin& origin);

}  // namespace overtake
