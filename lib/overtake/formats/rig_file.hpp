#pragma once

#include <string>
#include <string_view>

#include "overtake/cloud/rig.hpp"
#include "overtake/formats/json.hpp"

namespace overtake {

/// "x,y,z,roll,pitch,yaw", in metres and radians unless a number has a unit, as in
/// "0,0,2,0,0,90deg". Throws InputError.
[[nodiscard]] Transform parse_sensor_pose(std::string_view text);

/// The same from the keys x, y, z, roll, pitch and yaw of an object. Each is a number or a string
/// with a unit, and 0 if absent.
[[nodiscard]] Transform pose_from_json(const JsonView& json);

/// A rig as JSON (schemas/rig.schema.json), or in OpenCalib's text of extrinsics. The paths of
/// scans count from the file's folder. Throws an InputError that names the file.
[[nodiscard]] Rig read_rig_file(const std::string& path);

}  // namespace overtake
