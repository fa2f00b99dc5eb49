#pragma once

#include <vector>

#include "overtake/scene/trajectory.hpp"

namespace overtake::test {

/// States `dt` apart along a circle or a straight line, from the state `start` at a steady
/// acceleration. The steering stays that of `start`.
inline std::vector<State> steady_drive(const State& start, double duration, double accel = 0,
                                       double dt = 0.1, const Vehicle& vehicle = {}) {
  std::vector<State> states;
  for (std::size_t i = 0; i <= step_count(duration, dt); ++i) {
    const double t = static_cast<double>(i) * dt;
    const Pose pose = along_arc(start.pose(), vehicle.curvature_of(start.steer),
                                start.speed * t + accel * t * t / 2);
    states.push_back({start.t + t, pose.x, pose.y, pose.yaw, start.speed + accel * t, start.steer});
  }
  return states;
}

}  // namespace overtake::test
