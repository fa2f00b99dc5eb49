#pragma once

#include <cstddef>
#include <vector>

#include "overtake/geometry/pose.hpp"

namespace overtake {

using Polyline = std::vector<Vec2>;

[[nodiscard]] inline double length_of(const Polyline& line) {
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) length += norm(line[i] - line[i - 1]);
  return length;
}

}  // namespace overtake
