#pragma once

#include <string>
#include <vector>

#include "overtake/cloud/pose_track.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake {

/// A pose on each line, in one of these forms:
/// - KITTI: the 12 numbers of [R | t], or all 16 of the matrix; a time may stand before the 12.
/// - TUM: time x y z qx qy qz qw.
/// - CSV with a row of names: x and y; yaw, or qx, qy, qz and qw; and at will time, z, roll, pitch.
/// Times since 1970 may be in s, ms, us or ns. Poses of a camera that travels along its z axis, as
/// in KITTI's odometry, are turned so that x is ahead and z is up, and `warnings` says so.
/// Throws an InputError that names the stream.
[[nodiscard]] PoseTrack read_poses(ByteStream& stream, std::vector<std::string>& warnings);

/// A time on each line, increasing: seconds, or a date and a time of day as in KITTI's raw
/// recordings. Throws an InputError that names the stream.
[[nodiscard]] std::vector<double> read_times(ByteStream& stream);

}  // namespace overtake
