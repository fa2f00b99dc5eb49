#pragma once

#include <cmath>
#include <cstddef>

#include "overtake/core/units.hpp"

namespace overtake {

/// A point or a direction in the plane.
struct Vec2 {
  double x = 0;
  double y = 0;

  bool operator==(const Vec2&) const = default;
};

constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
constexpr Vec2 operator*(double k, Vec2 a) { return {k * a.x, k * a.y}; }
constexpr Vec2 operator/(Vec2 a, double k) { return {a.x / k, a.y / k}; }
constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
/// Positive if `b` points to the left of `a`.
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr Vec2 left_of(Vec2 a) { return {-a.y, a.x}; }
constexpr double squared_norm(Vec2 a) { return dot(a, a); }
inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
inline Vec2 direction(double yaw) { return {std::cos(yaw), std::sin(yaw)}; }
inline double yaw_of(Vec2 a) { return std::atan2(a.y, a.x); }

constexpr double square(double value) { return value * value; }
constexpr double mix(double a, double b, double fraction) { return a + fraction * (b - a); }
constexpr Vec2 mix(Vec2 a, Vec2 b, double fraction) { return a + fraction * (b - a); }

/// The same angle in [-pi, pi].
inline double wrap_angle(double angle) {
  return std::abs(angle) <= kPi ? angle : std::remainder(angle, 2 * kPi);
}

/// How many equal steps of at most `step` cover `length`; at least one. A length that is a whole
/// number of steps gives the same count whichever way it was rounded.
inline std::size_t step_count(double length, double step) {
  const double count = std::ceil(length / step - 1e-5);
  return count > 1 ? static_cast<std::size_t>(count) : 1;
}

/// A position, and a yaw anticlockwise from x.
struct Pose {
  double x = 0;
  double y = 0;
  double yaw = 0;

  [[nodiscard]] constexpr Vec2 position() const { return {x, y}; }
  /// `local` is ahead (x) and to the left (y) of this pose.
  [[nodiscard]] Vec2 to_world(Vec2 local) const {
    const Vec2 ahead = direction(yaw);
    return position() + local.x * ahead + local.y * left_of(ahead);
  }
  [[nodiscard]] Vec2 to_local(Vec2 world) const {
    const Vec2 ahead = direction(yaw);
    return {dot(ahead, world - position()), cross(ahead, world - position())};
  }
  bool operator==(const Pose&) const = default;
};

/// Chains by name: map_from_lidar = map_from_vehicle * vehicle_from_lidar.
inline Pose operator*(const Pose& outer, const Pose& inner) {
  const Vec2 position = outer.to_world(inner.position());
  return {position.x, position.y, wrap_angle(outer.yaw + inner.yaw)};
}

inline Pose inverse(const Pose& pose) {
  const Vec2 origin = pose.to_local({});
  return {origin.x, origin.y, -pose.yaw};
}

/// Linear in position, and in yaw by the shorter way round.
inline Pose mix(const Pose& a, const Pose& b, double fraction) {
  return {mix(a.x, b.x, fraction), mix(a.y, b.y, fraction),
          a.yaw + fraction * wrap_angle(b.yaw - a.yaw)};
}

/// The pose `distance` further along a circle, or a straight line, of the given curvature.
inline Pose along_arc(const Pose& start, double curvature, double distance) {
  const double half_turn = curvature * distance / 2;
  const double chord =
      std::abs(half_turn) < 1e-6 ? distance : distance * std::sin(half_turn) / half_turn;
  const Vec2 end = start.position() + chord * direction(start.yaw + half_turn);
  return {end.x, end.y, start.yaw + 2 * half_turn};
}

/// The fraction of the way from `a` to `b`, in [0, 1], at which that segment is nearest to `point`.
constexpr double nearest_fraction(Vec2 point, Vec2 a, Vec2 b) {
  const double along = dot(point - a, b - a);
  if (along <= 0) return 0;
  const double full = squared_norm(b - a);
  return along >= full ? 1 : along / full;
}

}  // namespace overtake
