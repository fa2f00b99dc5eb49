#pragma once

#include <cstddef>
#include <vector>

#include "overtake/scene/world.hpp"

namespace overtake::sqp {

/// Equally spaced places along the road.
struct Stations {
  double first = 0;
  double step = 0;
  std::size_t count = 0;  ///< At least 2.

  [[nodiscard]] double s(std::size_t index) const {
    return first + step * static_cast<double>(index);
  }
  [[nodiscard]] double last() const { return s(count - 1); }
  [[nodiscard]] std::size_t nearest(double at) const {
    return static_cast<std::size_t>(std::lround((Range{first, last()}.clamp(at) - first) / step));
  }
};

/// A parked obstacle, grown by the clearance, in the road-aligned frame. A road that comes by an
/// obstacle twice has two blockers for it.
struct Blocker {
  std::size_t obstacle = 0;
  double grown_by = 0;
  std::size_t first_cell = 0;
  std::vector<Range> offsets;  ///< What it covers at each cell from `first_cell` on.
  Side pass_on = Side::kLeft;  ///< The side of it on which the ego goes by.
};

/// The obstacles that reach into `cells` and are not already behind the ego. Each is grown by the
/// task's clearance and `margin`, but by less if the ego starts that near, so that it has `slack`.
[[nodiscard]] std::vector<Blocker> find_blockers(const World& world, const Stations& cells,
                                                 double margin, double slack);

/// Sets each `pass_on` from the cheapest line through all blockers together, found by dynamic
/// programming on a grid. Where no gap is wide enough, the line takes the one that lacks least.
void choose_sides(const World& world, const Stations& cells, std::vector<Blocker>& blockers);

}  // namespace overtake::sqp
