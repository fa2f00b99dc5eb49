#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "overtake/core/error.hpp"

namespace overtake::bag {

/// Takes packed values off the front of some bytes. Throws InputError at their end.
class Cursor {
 public:
  explicit Cursor(std::string_view bytes, std::endian order = std::endian::little)
      : bytes_(bytes), order_(order) {}

  [[nodiscard]] bool at_end() const { return used_ == bytes_.size(); }

  std::string_view take(std::uint64_t count) {
    if (count > bytes_.size() - used_) throw InputError("a field runs past the end of its record");
    used_ += count;
    return bytes_.substr(used_ - count, count);
  }

  /// Moves on to a multiple of `size` from the start.
  void align(std::size_t size) { take((size - used_ % size) % size); }

  template <class T>
  T read() {
    std::array<char, sizeof(T)> raw{};
    take(raw.size()).copy(raw.data(), raw.size());
    if (order_ != std::endian::native) std::ranges::reverse(raw);
    return std::bit_cast<T>(raw);
  }

  /// Bytes behind their 32-bit count.
  std::string_view counted() { return take(read<std::uint32_t>()); }

 private:
  std::string_view bytes_;
  std::endian order_;
  std::size_t used_ = 0;
};

}  // namespace overtake::bag
