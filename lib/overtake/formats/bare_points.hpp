#pragma once

#include <cstddef>
#include <optional>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/formats/byte_stream.hpp"

// Files of points that have no header to speak of. Both take the whole stream and throw InputError.
namespace overtake {

/// Packed 4-byte floats: x, y, z and intensity as in KITTI, or those and the ring as in nuScenes.
/// Unless `floats_per_point` says which, the values tell.
[[nodiscard]] PointCloud read_float_points(ByteStream& stream,
                                           std::optional<std::size_t> floats_per_point = {});

/// A point on each line; see NumberTable. Without names, the columns are x, y, z and any others.
[[nodiscard]] PointCloud read_text_points(ByteStream& stream);

}  // namespace overtake
