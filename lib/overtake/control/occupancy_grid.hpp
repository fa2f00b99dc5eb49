#pragma once

#include <cstdint>
#include <vector>

#include "overtake/geometry/box.hpp"

namespace overtake {

/// 800 by 800 square cells around the origin. Each holds 32 flags, so that one grid can tell when a
/// moving obstacle is where.
class OccupancyGrid {
 public:
  using Flags = std::uint32_t;
  static constexpr int kCells = 800;

  explicit OccupancyGrid(double cell_size) : cell_size_(cell_size), used_(kCells) {}

  /// From the origin to the grid's side.
  [[nodiscard]] double reach() const { return cell_size_ * kCells / 2; }
  [[nodiscard]] double cell_size() const { return cell_size_; }

  /// Takes time in proportion to what was marked.
  void clear();
  /// Sets the flags in each cell whose centre is in the box.
  void mark(const Box& box, Flags flags);
  /// None outside the grid.
  [[nodiscard]] Flags at(Vec2 point) const {
    const double column = (point.x + reach()) / cell_size_;
    const double row = (point.y + reach()) / cell_size_;
    constexpr Range kInside{0, kCells - 1e-9};
    if (!kInside.contains(column) || !kInside.contains(row)) return 0;
    const Span& used = used_[static_cast<int>(row)];
    if (column < used.begin || column >= used.end) return 0;
    return cells_[static_cast<int>(row) * kCells + static_cast<int>(column)];
  }

 private:
  struct Span {
    int begin = kCells;
    int end = 0;
  };

  /// The rows or columns whose centres lie in `range`.
  [[nodiscard]] Span span_of(const Range& range) const;

  double cell_size_;
  std::vector<Flags> cells_;  ///< Row by row; empty until something is marked.
  std::vector<Span> used_;    ///< The columns of each row that may have flags.
};

}  // namespace overtake
