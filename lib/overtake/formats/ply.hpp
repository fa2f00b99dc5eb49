#pragma once

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake {

/// The vertices of a PLY file, in text or in binary of either byte order. Faces and other elements
/// are ignored. Throws InputError.
[[nodiscard]] PointCloud read_ply(ByteStream& stream);

}  // namespace overtake
