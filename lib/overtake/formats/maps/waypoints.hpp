#pragma once

#include <string>
#include <vector>

#include "overtake/formats/maps/projection.hpp"
#include "overtake/formats/track_table.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

/// `scene` on the road through the waypoints, with the ego at rest on the first, and their usual
/// speed for the task. Where they give no widths, the scene's own edges stay. A route that backs up
/// ends there. What was assumed is added to `notes`. Throws InputError.
[[nodiscard]] Scene scene_on_waypoints(TrackTable track, Scene scene, const MapOrigin& origin,
                                       std::vector<std::string>& notes);

}  // namespace overtake
