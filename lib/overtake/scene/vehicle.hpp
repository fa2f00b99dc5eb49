#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/core/range.hpp"
#include "overtake/geometry/box.hpp"

namespace overtake {

/// The ego vehicle's body and limits. The defaults are the shuttle's. Its pose is always the centre
/// of the rear axle.
struct Vehicle {
  std::string name = "shuttle";
  double wheelbase = 2.55;
  double front_overhang = 0.425;
  double rear_overhang = 0.425;
  double width = 1.5;
  double height = 2.4;
  double overhang_clearance = 0.15;  ///< The overhangs pass over anything lower.
  double max_steer = 0.5;
  double max_steer_rate = 0.5;
  double max_speed = 4.2;
  double max_accel = 1.0;
  double max_decel = 3.0;  ///< Positive.
  double max_lateral_accel = 1.96;
  /// The lock to the right, negative, if it is less than `max_steer`.
  std::optional<double> min_steer;

  /// From the rear axle to the front bumper.
  [[nodiscard]] double front() const { return wheelbase + front_overhang; }
  [[nodiscard]] double length() const { return rear_overhang + front(); }
  [[nodiscard]] Range steer_range() const { return {min_steer.value_or(-max_steer), max_steer}; }
  /// The tightest curve that it can drive both ways.
  [[nodiscard]] double max_curvature() const {
    return curvature_of(std::min(max_steer, -steer_range().min));
  }
  [[nodiscard]] double curvature_of(double steer) const { return std::tan(steer) / wheelbase; }
  [[nodiscard]] double steer_for(double curvature) const {
    return std::atan(curvature * wheelbase);
  }
  [[nodiscard]] double braking_distance(double speed) const {
    return speed * speed / (2 * max_decel);
  }

  [[nodiscard]] Box body(const Pose& pose) const { return part(pose, rear_overhang, front()); }
  [[nodiscard]] Box between_axles(const Pose& pose) const { return part(pose, 0, wheelbase); }
  /// The full width, from `behind` the rear axle to `ahead` of it.
  [[nodiscard]] Box part(const Pose& pose, double behind, double ahead) const {
    const Vec2 axis = direction(pose.yaw);
    return {pose.position() + (ahead - behind) / 2 * axis, axis, (ahead + behind) / 2, width / 2};
  }

  bool operator==(const Vehicle&) const = default;
};

/// shuttle, car, bus and model-car.
[[nodiscard]] const std::vector<Vehicle>& vehicle_presets();

/// Throws InputError for an unknown name.
[[nodiscard]] const Vehicle& vehicle_preset(std::string_view name);

/// Below this speed, in m/s, a vehicle counts as at rest.
inline constexpr double kStandstill = 0.01;

/// The vehicle at one moment. `steer` is the angle that the wheels really have.
struct State {
  double t = 0;
  double x = 0;
  double y = 0;
  double yaw = 0;
  double speed = 0;
  double steer = 0;

  [[nodiscard]] Pose pose() const { return {x, y, yaw}; }
  [[nodiscard]] Vec2 position() const { return {x, y}; }
  bool operator==(const State&) const = default;
};

}  // namespace overtake
