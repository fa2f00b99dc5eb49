#pragma once

#include <algorithm>

#include "overtake/scene/scene.hpp"

namespace overtake {

/// Along x at a steady speed: 2 s straight, a smooth shift of about `offset` to the left over
/// `length`, then `after` metres straight.
inline Trajectory lane_shift(double speed, double offset, double length, double after) {
  const auto curvature = [&](double s) {
    const double share = std::clamp((s - 2 * speed) / length, 0.0, 1.0);
    return 2 * kPi * offset / square(length) * std::sin(2 * kPi * share);
  };
  const double step = speed / 20;
  Trajectory plan;
  Pose pose;
  for (std::size_t i = 0; i <= step_count(2 * speed + length + after, step); ++i) {
    const double s = step * static_cast<double>(i);
    plan.push_back({s / speed, s, pose.x, pose.y, pose.yaw, curvature(s), speed});
    pose = along_arc(pose, curvature(s + step / 2), step);
  }
  return plan;
}

inline Scene scene_at_speed(std::string_view vehicle, double speed) {
  Scene scene = default_scene(vehicle_preset(vehicle));
  scene.ego.speed = speed;
  return scene;
}

}  // namespace overtake
