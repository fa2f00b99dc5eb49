#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/formats/byte_stream.hpp"

// The body of a file of points, which PCD and PLY lay out alike. All throw InputError.
namespace overtake {

/// Refuses a frame past the limits, whatever the input may go on to hold.
void require_frame_within_limits(std::size_t points, const RecordLayout& layout);

/// The message for a body that ends early.
[[noreturn]] void throw_cut_short(std::size_t expected, std::size_t found, std::string_view unit);

/// `points` packed records. Memory is taken only for what the stream really holds.
[[nodiscard]] PointCloud read_binary_records(ByteStream& stream, const RecordLayout& layout,
                                             std::size_t points);

/// `points` lines of numbers. `padding_before[i]` values that stand before field i are ignored,
/// and the last of them after all fields; a line may also leave all such values out.
[[nodiscard]] PointCloud read_text_records(ByteStream& stream, const RecordLayout& layout,
                                           std::size_t points,
                                           const std::vector<std::size_t>& padding_before = {});

}  // namespace overtake
