#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "overtake/formats/maps/lanelet2.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

/// The shortest route between two places, each a lanelet's id, "X,Y" or "geo:LAT,LON". With no `to`
/// it goes straight on, and with neither it is the longest such route. The task is to drive all of
/// it. Throws InputError.
[[nodiscard]] Scene scene_on_map(const Lanelet2Map& lanelets, std::string_view from,
                                 std::string_view to, const Vehicle& vehicle,
                                 std::vector<std::string>& notes);

}  // namespace overtake
