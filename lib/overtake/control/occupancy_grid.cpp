#include "overtake/control/occupancy_grid.hpp"

#include <algorithm>

namespace overtake {
namespace {

/// Narrows `x` to where a line, `y` above a box's centre, is within `half` of it along `unit`.
void clip(Range& x, double y, Vec2 unit, double half) {
  if (std::abs(unit.x) < 1e-9) return;
  const double middle = -y * unit.y / unit.x;
  const double reach = half / std::abs(unit.x);
  x = {std::max(x.min, middle - reach), std::min(x.max, middle + reach)};
}

}  // namespace

void OccupancyGrid::clear() {
  for (int row = 0; row < kCells; ++row) {
    for (int column = used_[row].begin; column < used_[row].end; ++column) {
      cells_[row * kCells + column] = 0;
    }
    used_[row] = {};
  }
}

OccupancyGrid::Span OccupancyGrid::span_of(const Range& range) const {
  const auto index = [&](double place) {
    return static_cast<int>(std::clamp((place + reach()) / cell_size_ + 0.5, 0.0, 1.0 * kCells));
  };
  return {index(range.min), index(range.max)};
}

void OccupancyGrid::mark(const Box& box, Flags flags) {
  cells_.resize(std::size_t{kCells} * kCells);
  const Span rows = span_of(bounds_of(box).y);
  for (int row = rows.begin; row < rows.end; ++row) {
    const double y = (row + 0.5) * cell_size_ - reach() - box.center.y;
    Range x{-kInfinity, kInfinity};
    clip(x, y, box.axis, box.half_length);
    clip(x, y, left_of(box.axis), box.half_width);
    const Span columns = span_of({box.center.x + x.min, box.center.x + x.max});
    if (columns.begin >= columns.end) continue;
    for (int column = columns.begin; column < columns.end; ++column) {
      cells_[row * kCells + column] |= flags;
    }
    used_[row] = {std::min(used_[row].begin, columns.begin), std::max(used_[row].end, columns.end)};
  }
}

}  // namespace overtake
