#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake {

enum class PcdEncoding { kAscii, kBinary, kBinaryCompressed };

/// From the word that follows DATA in a header. Throws InputError.
[[nodiscard]] PcdEncoding pcd_encoding(std::string_view name);

/// One frame as PCD 0.7; frames may be written one after another. What the format has no key for
/// goes into comments of the header: "# time T", "# pose X Y Z QX QY QZ QW" and "# ground_points
/// N".
[[nodiscard]] std::string write_pcd(const PointCloud& cloud,
                                    PcdEncoding encoding = PcdEncoding::kBinary);

/// Reads one frame, and not a byte past its last point. Invalid points are kept. What is odd but
/// can be read is added to `warnings`. Throws InputError.
[[nodiscard]] PointCloud read_pcd(ByteStream& stream, std::vector<std::string>& warnings);

}  // namespace overtake
