#pragma once

#include <vector>

#include "overtake/planning/path.hpp"

namespace overtake {

/// The offsets that the vehicle covers, relative to its rear axle's, when it heads along the road.
/// In a bend the nose swings out, by metres for a bus.
struct Swing {
  Range body;
  Range axles;  ///< Of the part between the axles.
};

[[nodiscard]] Swing swing_at(const World& world, RoadPoint rear_axle);

/// The rear axle's offsets at which the vehicle, heading along the road at `s`, is within the
/// edges. Its `min` is above its `max` where there is none.
[[nodiscard]] Range offsets_on_road(const World& world, double s, const Swing& swing);

/// Driving in lane, as an offset by s: the lane's centre, moved as far as a long body needs to stay
/// on the road in a bend, and joined smoothly from the ego's pose and steering.
class LaneLine {
 public:
  /// It is worked out up to `until`, and keeps its last offset from there.
  LaneLine(const World& world, double until);

  [[nodiscard]] double operator()(double s) const { return settled(s) + merge(s); }
  /// Without the join from the ego's state.
  [[nodiscard]] double settled(double s) const;
  /// The s by which the ego has joined it; the start, if it is on it already.
  [[nodiscard]] double joined_at() const;

 private:
  [[nodiscard]] double merge(double s) const;

  double start_;
  double step_;
  std::vector<double> offsets_;
  Lateral error_;
  double merge_length_ = 0;
};

/// How far short of an obstacle to stop so as to be able to move `shift` sideways past it.
[[nodiscard]] double pull_out_gap(const World& world, double shift);

}  // namespace overtake
