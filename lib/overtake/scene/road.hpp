#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "overtake/geometry/pose.hpp"

namespace overtake {

enum class Side { kLeft, kRight };

/// 1 for left and -1 for right, as offsets count.
constexpr double sign_of(Side side) { return side == Side::kLeft ? 1 : -1; }
constexpr Side opposite(Side side) { return side == Side::kLeft ? Side::kRight : Side::kLeft; }
constexpr std::string_view name_of(Side side) { return side == Side::kLeft ? "left" : "right"; }

/// One value for the whole road, or one for each point of its centre line.
struct Widths {
  std::vector<double> values{0};

  [[nodiscard]] double at(std::size_t point) const { return values[values.size() > 1 ? point : 0]; }
  bool operator==(const Widths&) const = default;
};

struct Road {
  /// The middle of the ego's lane, in driving order. It may be noisy, repeat points, loop or cross.
  std::vector<Vec2> centerline{{-20, 0}, {200, 0}};
  double lane_width = 3.0;
  /// From the centre line to the edges of the drivable surface.
  Widths left{{4.5}};
  Widths right{{1.5}};
  /// Strips beyond those edges that only the overhangs may cross.
  Widths sweep_left;
  Widths sweep_right;
  Side passing_side = Side::kLeft;
  std::optional<double> speed_limit;
  bool assumed = false;  ///< Nobody gave or measured this road.

  bool operator==(const Road&) const = default;
};

/// Sets the lane width and the passing side, and puts the edges around the ego's lane and one more.
void make_two_lanes(Road& road, double lane_width, Side passing_side);

}  // namespace overtake
