#pragma once

#include <array>
#include <cmath>
#include <type_traits>

#include "overtake/geometry/pose.hpp"

namespace overtake {

/// A point or a direction in space; z is up.
struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  [[nodiscard]] constexpr Vec2 xy() const { return {x, y}; }
  bool operator==(const Vec3&) const = default;
};

// Templates, so that a braced pair of numbers still means a Vec2.
template <class V>
concept Spatial = std::is_same_v<V, Vec3>;

template <Spatial V>
constexpr V operator+(const V& a, const V& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
template <Spatial V>
constexpr V operator-(const V& a, const V& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
template <Spatial V>
constexpr V operator*(double k, const V& a) {
  return {k * a.x, k * a.y, k * a.z};
}
template <Spatial V>
constexpr double dot(const V& a, const V& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
template <Spatial V>
constexpr V cross(const V& a, const V& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
template <Spatial V>
double norm(const V& a) {
  return std::sqrt(dot(a, a));
}

/// A rotation, with the scalar part last as in ROS and TUM.
struct Quaternion {
  double x = 0;
  double y = 0;
  double z = 0;
  double w = 1;
};

/// A rigid motion in space. Transforms chain by name:
/// map_from_lidar = map_from_vehicle * vehicle_from_lidar.
struct Transform {
  std::array<Vec3, 3> rotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< The rows of the matrix.
  Vec3 translation;

  [[nodiscard]] constexpr Vec3 rotate(const Vec3& v) const {
    return {dot(rotation[0], v), dot(rotation[1], v), dot(rotation[2], v)};
  }
  [[nodiscard]] constexpr Vec3 apply(const Vec3& point) const {
    return rotate(point) + translation;
  }
  bool operator==(const Transform&) const = default;
};

[[nodiscard]] Transform operator*(const Transform& outer, const Transform& inner);
[[nodiscard]] Transform inverse(const Transform& transform);

/// Roll about x, then pitch about y, then yaw about z, all about fixed axes, as in ROS.
/// A positive pitch turns x downwards.
[[nodiscard]] Transform transform_from_rpy(const Vec3& position, double roll, double pitch,
                                           double yaw);
/// `rotation` may have any length. Throws InputError if it is zero, or if a number is not finite.
[[nodiscard]] Transform transform_from_quaternion(const Vec3& position, const Quaternion& rotation);
/// From the 12 numbers of [R | t], row by row. Rounding in R is taken out. Throws InputError if R
/// is not a rotation.
[[nodiscard]] Transform transform_from_matrix(const std::array<double, 12>& matrix);
[[nodiscard]] Transform transform_from_pose(const Pose& pose, double z = 0);

/// Of unit length, with w >= 0.
[[nodiscard]] Quaternion quaternion_of(const Transform& transform);
/// The position, and the direction of the x axis, seen from above.
[[nodiscard]] Pose planar_pose(const Transform& transform);

/// Linear in position, and at a steady rate by the shorter way round in rotation.
[[nodiscard]] Transform interpolate(const Transform& a, const Transform& b, double fraction);

}  // namespace overtake
