#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace overtake {

/// One cell of a grid that has no bounds.
struct Cell {
  std::int64_t x = 0;
  std::int64_t y = 0;
  std::int64_t z = 0;

  bool operator==(const Cell&) const = default;
};

/// floor(value) for any finite value, without a call into the maths library.
[[nodiscard]] inline std::int64_t cell_number(double value) {
  value = std::clamp(value, -4e18, 4e18);
  const auto whole = static_cast<std::int64_t>(value);
  return whole - static_cast<std::int64_t>(static_cast<double>(whole) > value);
}

/// Numbers the occupied cells of a grid from 0, in the order in which they are first seen.
class CellIndex {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  /// There is room for `capacity` cells.
  explicit CellIndex(std::size_t capacity) : slots_(std::bit_ceil(2 * capacity + 2), kAbsent) {
    cells_.reserve(capacity);
  }

  std::uint32_t insert(const Cell& cell) {
    std::uint32_t& number = slots_[slot_of(cell)];
    if (number == kAbsent) {
      number = static_cast<std::uint32_t>(cells_.size());
      cells_.push_back(cell);
    }
    return number;
  }

  [[nodiscard]] std::uint32_t find(const Cell& cell) const { return slots_[slot_of(cell)]; }
  [[nodiscard]] std::size_t size() const { return cells_.size(); }

 private:
  [[nodiscard]] std::size_t slot_of(const Cell& cell) const {
    const std::uint64_t hash = static_cast<std::uint64_t>(cell.x) * 0x9E3779B97F4A7C15U +
                               static_cast<std::uint64_t>(cell.y) * 0xC2B2AE3D27D4EB4FU +
                               static_cast<std::uint64_t>(cell.z) * 0xD6E8FEB86659FD93U;
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = (hash >> 32U) & mask;
    while (slots_[slot] != kAbsent && cells_[slots_[slot]] != cell) slot = (slot + 1) & mask;
    return slot;
  }

  std::vector<std::uint32_t> slots_;
  std::vector<Cell> cells_;
};

}  // namespace overtake
