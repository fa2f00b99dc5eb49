#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "overtake/formats/maps/commonroad_shapes.hpp"
#include "overtake/formats/path_export.hpp"

// CommonRoad scenarios of the versions 2018b and 2020a. `problem` is the id of a planning problem,
// or empty for the first. All throw InputError.
namespace overtake::commonroad {

/// The body of CommonRoad's vehicle 2, with the limits of the `car` preset, but those of an
/// emergency for swerving and braking.
[[nodiscard]] Vehicle usual_vehicle();

[[nodiscard]] Network read_network(const XmlNode& scenario);

[[nodiscard]] CommonRoadProblem read_problem(const XmlNode& scenario, std::string_view problem);

/// The ego's route to its goal as the road, and the distance to that goal as the task. What was
/// dropped or approximated is added to `notes`.
[[nodiscard]] Scene read_scene(const XmlNode& scenario, std::string_view problem,
                               const Vehicle& vehicle, std::vector<std::string>& notes);

}  // namespace overtake::commonroad
