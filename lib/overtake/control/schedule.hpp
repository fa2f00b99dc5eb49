#pragma once

#include "overtake/control/controller.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {

/// Keeps a vehicle to a plan's timetable, waits included, since a plan that is safe in traffic is
/// safe only on time. A vehicle that was held up does not race to catch up: the timetable slips.
class Schedule {
 public:
  /// Keeps the reference.
  explicit Schedule(const Trajectory& plan) : plan_(plan), s_(plan.front().s) {}

  /// The acceleration for the next control step. Call it once for each.
  [[nodiscard]] double accel(const State& now);
  /// The plan's point abreast of a state that is at or a little past the latest one.
  [[nodiscard]] PathFoot foot_of(const State& state) const {
    return foot_on(plan_, state.position(), s_);
  }
  /// The plan's point for time `t`, after any slip.
  [[nodiscard]] PlanPoint due_at(double t) const { return point_at_time(plan_, t - slip_); }

 private:
  const Trajectory& plan_;
  double s_;
  double slip_ = 0;
};

}  // namespace overtake
