#pragma once

#include <array>

#include "overtake/core/range.hpp"
#include "overtake/geometry/pose.hpp"

namespace overtake {

/// A filled rectangle at any yaw.
struct Box {
  Vec2 center;
  Vec2 axis{1, 0};  ///< Unit vector along the length.
  double half_length = 0;
  double half_width = 0;

  /// Anticlockwise from the front left.
  [[nodiscard]] std::array<Vec2, 4> corners() const;
  /// How far the box reaches from its centre along a unit vector.
  [[nodiscard]] double reach(Vec2 unit) const {
    return half_length * std::abs(dot(axis, unit)) + half_width * std::abs(cross(axis, unit));
  }
  /// From the centre to a corner.
  [[nodiscard]] double radius() const { return norm({half_length, half_width}); }
  [[nodiscard]] Vec2 to_local(Vec2 world) const {
    return {dot(axis, world - center), cross(axis, world - center)};
  }
  /// The point of the box nearest to `point`: itself, if it is inside.
  [[nodiscard]] Vec2 nearest(Vec2 point) const;
  [[nodiscard]] bool contains(Vec2 point) const;
};

[[nodiscard]] Box box_at(const Pose& center, double length, double width);

/// A rectangle along x and y.
struct Bounds {
  Range x;
  Range y;

  void include(Vec2 point) {
    x.include(point.x);
    y.include(point.y);
  }
  void include(const Bounds& other) {
    x.include(other.x);
    y.include(other.y);
  }
  [[nodiscard]] Bounds grown(double margin) const { return {x.grown(margin), y.grown(margin)}; }
  [[nodiscard]] bool overlaps(const Bounds& other) const {
    return x.overlaps(other.x) && y.overlaps(other.y);
  }
};

[[nodiscard]] Bounds bounds_of(const Box& box);

/// The shortest way from one box to another.
struct Gap {
  double distance = 0;  ///< 0 if they touch or overlap.
  Vec2 from;            ///< On the first box.
  Vec2 to;              ///< On the second box.
};

[[nodiscard]] Gap gap_between(const Box& a, const Box& b);
[[nodiscard]] double distance(const Box& a, const Box& b);
[[nodiscard]] double distance(const Box& box, Vec2 point);

/// The empty space from `a` to `b` along a unit vector; negative if their shadows on it overlap.
[[nodiscard]] inline double separation_along(const Box& a, const Box& b, Vec2 unit) {
  return dot(b.center - a.center, unit) - a.reach(unit) - b.reach(unit);
}

/// The widest separation along any side of either box: a cheap lower bound on their distance.
/// If they overlap it is negative, and is the depth of the overlap.
[[nodiscard]] double separation(const Box& a, const Box& b);

/// Whether the boxes are nearer than `limit`, which is above 0. Quicker than `distance`.
[[nodiscard]] bool within(const Box& a, const Box& b, double limit);

}  // namespace overtake
