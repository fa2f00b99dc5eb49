#pragma once

#include <vector>

#include "overtake/geometry/box.hpp"

// Other shapes as boxes. A cover never leaves any of its shape out.
namespace overtake {

/// How far a cover may stand out from its shape, in metres, unless it would take over 128 boxes.
inline constexpr double kCoverSlack = 0.15;

[[nodiscard]] bool polygon_contains(const std::vector<Vec2>& polygon, Vec2 point);

/// The least of the boxes around the points that lie along `like` or along two points in a row.
/// Of its four axes, the one nearest to `like` is used.
[[nodiscard]] Box box_around(const std::vector<Vec2>& points, Vec2 like = {1, 0});

/// The polygon may be concave. A rectangle is one box.
[[nodiscard]] std::vector<Box> cover_polygon(const std::vector<Vec2>& polygon);

/// For a region that moves and changes its size: boxes of one fixed size that together cover it at
/// each step. Indexed by box, then by step.
[[nodiscard]] std::vector<std::vector<Box>> cover_changing_box(const std::vector<Box>& steps);

}  // namespace overtake
