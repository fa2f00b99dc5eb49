#pragma once

#include <cstddef>
#include <vector>

#include "overtake/planning/path.hpp"

namespace overtake {

/// How far along a path the ego may be at each time, for the moving obstacles that it gives way to.
/// It starts with none, and learns them one at a time from the drives that meet them.
class Yielding {
 public:
  /// Keeps the references. Nothing after `horizon` seconds is looked at.
  Yielding(const World& world, const Path& path, double horizon)
      : world_(world), path_(path), horizon_(horizon) {}

  /// Gives way from now on to the first obstacle that `drive` comes too near. False if there is
  /// none.
  bool learn_from(const Trajectory& drive);

  /// The highest speed for `dt` after `now` that keeps a time gap, or failing that the clearance.
  [[nodiscard]] double next_speed(const PlanPoint& now, double dt) const;

 private:
  /// The distances along the path at which the body is too near the obstacle at that tick.
  [[nodiscard]] Range blocked(std::size_t obstacle, std::size_t tick) const;
  /// Whether the spell on the path that includes `tick` lowered the bound.
  bool give_way(std::size_t obstacle, std::size_t tick);
  [[nodiscard]] double speed_within(const PlanPoint& now, double decel, double headway,
                                    double gap) const;

  const World& world_;
  const Path& path_;
  double horizon_;
  std::vector<Footprint> prints_;  ///< Of the body at each point of the path.
  std::vector<double> bound_;      ///< By tick; it never falls, and is infinite after the last.
};

}  // namespace overtake
