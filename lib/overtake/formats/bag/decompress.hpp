#pragma once

#include <cstdint>
#include <string_view>

#include "overtake/formats/byte_stream.hpp"

namespace overtake::bag {

inline constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

/// What `packed` holds, unpacked as it is read. `method` is "bz2", "lz4", "zstd", "none" or empty.
/// If `packed` is cut off, the result just ends. Reading throws InputError for damaged data, and
/// past `limit` bytes.
[[nodiscard]] ByteStream decompressed(ByteStream packed, std::string_view method,
                                      std::uint64_t limit);

}  // namespace overtake::bag
