#pragma once

#include <vector>

#include "overtake/scene/plan.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake {

/// Both take a trajectory of at least one point. Past its end it goes on along its last curvature
/// at its last speed, and before its start it reaches straight back.
[[nodiscard]] PlanPoint point_at_time(const Trajectory& trajectory, double t);
/// `t` and `speed` are those with which the trajectory leaves that place.
[[nodiscard]] PlanPoint point_at_distance(const Trajectory& trajectory, double s);

/// The point of a trajectory's path that is abreast of a position.
struct PathFoot {
  PlanPoint point;
  double offset = 0;  ///< Of the position, to the left.
};

/// Slides along the path from `near_s`, so that one which crosses itself is followed in order.
[[nodiscard]] PathFoot foot_on(const Trajectory& trajectory, Vec2 position, double near_s);

/// The trajectory as the states of a vehicle that follows it exactly, at most 0.1 s apart.
[[nodiscard]] std::vector<State> states_of(const Trajectory& trajectory, const Vehicle& vehicle);

/// Linear between two states; yaw goes the shorter way round.
[[nodiscard]] State mix(const State& a, const State& b, double fraction);

/// Linear between the states, of which there is at least one. Outside their times, the nearest.
[[nodiscard]] State state_at_time(const std::vector<State>& states, double t);

}  // namespace overtake
