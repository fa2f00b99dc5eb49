#pragma once

#include <cstddef>
#include <vector>

#include "overtake/geometry/box_index.hpp"
#include "overtake/geometry/pose.hpp"

namespace overtake {

/// A place in the road-aligned frame: the distance along the line, and the offset to its left.
struct RoadPoint {
  double s = 0;
  double offset = 0;
};

/// The line at one distance along it.
struct LinePoint {
  Vec2 position;
  Vec2 tangent;               ///< Unit length.
  double yaw = 0;             ///< Continuous along the line, so not confined to [-pi, pi].
  double curvature = 0;       ///< Positive in a left bend.
  double curvature_rate = 0;  ///< Per metre.

  [[nodiscard]] Vec2 beside(double offset) const { return position + offset * left_of(tangent); }
};

/// A smooth curve by arc length, fitted to points that may be noisy, repeat, loop or cross.
/// Beyond either end it goes on straight, so every function takes any s.
class ReferenceLine {
 public:
  /// `scale` is the width of a lane, from which the smoothing takes its lengths.
  /// Throws InputError unless two of the points are a twelfth of it apart.
  explicit ReferenceLine(const std::vector<Vec2>& points, double scale = 3.0);

  [[nodiscard]] double length() const { return length_; }
  /// The s of each of the points given, never decreasing.
  [[nodiscard]] const std::vector<double>& stations() const { return stations_; }

  [[nodiscard]] LinePoint at(double s) const;
  [[nodiscard]] Vec2 to_world(RoadPoint point) const { return at(point.s).beside(point.offset); }

  /// The foot of `point` that is reached by sliding along the line from `near_s`, so that a route
  /// which crosses itself is followed in order.
  [[nodiscard]] RoadPoint project(Vec2 point, double near_s) const;
  /// The nearest foot on the whole line. Takes time in proportion to its length.
  [[nodiscard]] RoadPoint project(Vec2 point) const;
  /// One foot for each time that the line passes within `reach` of `point`, in order of s.
  [[nodiscard]] std::vector<RoadPoint> passes(Vec2 point, double reach) const;

 private:
  [[nodiscard]] std::size_t node_near(double s) const;
  [[nodiscard]] double station_of(std::size_t node) const {
    return static_cast<double>(node) * spacing_;
  }

  Vec2 origin_;
  std::vector<LinePoint> nodes_;  ///< `spacing_` apart, with positions relative to `origin_`.
  double spacing_ = 0;
  double length_ = 0;
  std::vector<double> stations_;
  BoxIndex stretches_;
};

}  // namespace overtake
