#pragma once

#include <cstddef>
#include <vector>

#include "overtake/core/random.hpp"
#include "overtake/planning/path.hpp"

// The lane change of Skačkauskas et al. 2024, in its own frame: x along the road from P0, and y
// towards the passing lane.

namespace overtake::moving {

/// A rapidly exploring random tree from the origin, in the rectangle between it and a goal (Eq. 9).
struct RandomTree {
  std::vector<Vec2> nodes;           ///< The root first.
  std::vector<std::size_t> parents;  ///< The root is its own.
  Vec2 final_node;                   ///< P_F: the one nearest to the goal.
};

/// Adds `count` nodes. Each is `branch` from the node that is nearest to a random point, towards
/// that point, or is the point itself if that is nearer.
[[nodiscard]] RandomTree grow_tree(Vec2 goal, std::size_t count, double branch, Random& random);

/// A Bézier curve from the origin to `goal` that starts and ends along x (Eqs. 7, 8 and 11).
class BezierLaneChange {
 public:
  /// `order` is 3 or 5. `reach` is the x of P_F, kept to where the curve cannot turn back.
  BezierLaneChange(int order, Vec2 goal, double reach);

  [[nodiscard]] const std::vector<Vec2>& control_points() const { return points_; }
  /// y and its derivatives by x. Beyond the ends it goes on straight.
  [[nodiscard]] Lateral at(double x) const;

 private:
  std::vector<Vec2> points_;
};

}  // namespace overtake::moving
