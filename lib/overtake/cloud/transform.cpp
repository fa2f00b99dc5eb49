#include "overtake/cloud/transform.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"

namespace overtake {
namespace {

std::array<Vec3, 3> transposed(const std::array<Vec3, 3>& r) {
  return {{{r[0].x, r[1].x, r[2].x}, {r[0].y, r[1].y, r[2].y}, {r[0].z, r[1].z, r[2].z}}};
}

double inner_product(const Quaternion& a, const Quaternion& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

}  // namespace

Transform operator*(const Transform& outer, const Transform& inner) {
  const Transform columns{.rotation = transposed(inner.rotation)};
  Transform result{.translation = outer.apply(inner.translation)};
  for (std::size_t row = 0; row < 3; ++row) {
    result.rotation[row] = columns.rotate(outer.rotation[row]);
  }
  return result;
}

Transform inverse(const Transform& transform) {
  Transform result{.rotation = transposed(transform.rotation)};
  result.translation = Vec3{} - result.rotate(transform.translation);
  return result;
}

Transform transform_from_rpy(const Vec3& position, double roll, double pitch, double yaw) {
  const auto [cr, sr] = direction(roll);
  const auto [cp, sp] = direction(pitch);
  const auto [cy, sy] = direction(yaw);
  return {{{{cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr},
            {sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr},
            {-sp, cp * sr, cp * cr}}},
          position};
}

Transform transform_from_quaternion(const Vec3& position, const Quaternion& rotation) {
  const double squared_length = inner_product(rotation, rotation);
  if (!std::isfinite(squared_length + dot(position, position))) {
    throw InputError("a pose must consist of finite numbers");
  }
  if (squared_length < 1e-12) throw InputError("the quaternion is zero, and must have length 1");
  const double k = 2 / squared_length;
  const auto [x, y, z, w] = rotation;
  return {{{{1 - k * (y * y + z * z), k * (x * y - z * w), k * (x * z + y * w)},
            {k * (x * y + z * w), 1 - k * (x * x + z * z), k * (y * z - x * w)},
            {k * (x * z - y * w), k * (y * z + x * w), 1 - k * (x * x + y * y)}}},
          position};
}

Transform transform_from_matrix(const std::array<double, 12>& matrix) {
  const auto& m = matrix;
  const Transform given{{{{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}}},
                        {m[3], m[7], m[11]}};
  const Transform rigid = transform_from_quaternion(given.translation, quaternion_of(given));
  for (std::size_t row = 0; row < 3; ++row) {
    if (!(norm(rigid.rotation[row] - given.rotation[row]) < 0.02)) {
      throw InputError("the first three columns of the matrix are not a rotation");
    }
  }
  return rigid;
}

Transform transform_from_pose(const Pose& pose, double z) {
  return transform_from_rpy({pose.x, pose.y, z}, 0, 0, pose.yaw);
}

Quaternion quaternion_of(const Transform& transform) {
  // Each candidate is the quaternion times one of its parts; the longest is the best conditioned.
  const auto& [a, b, c] = transform.rotation;
  const std::array<Quaternion, 4> candidates{{
      {c.y - b.z, a.z - c.x, b.x - a.y, 1 + a.x + b.y + c.z},
      {1 + a.x - b.y - c.z, a.y + b.x, a.z + c.x, c.y - b.z},
      {a.y + b.x, 1 - a.x + b.y - c.z, b.z + c.y, a.z - c.x},
      {a.z + c.x, b.z + c.y, 1 - a.x - b.y + c.z, b.x - a.y},
  }};
  const Quaternion q = *std::ranges::max_element(
      candidates, {}, [](const Quaternion& each) { return inner_product(each, each); });
  const double length = std::sqrt(inner_product(q, q)) * (q.w < 0 ? -1 : 1);
  // Adding zero turns -0 into 0.
  return {q.x / length + 0.0, q.y / length + 0.0, q.z / length + 0.0, q.w / length + 0.0};
}

Pose planar_pose(const Transform& transform) {
  return {transform.translation.x, transform.translation.y,
          std::atan2(transform.rotation[1].x, transform.rotation[0].x)};
}

Transform interpolate(const Transform& a, const Transform& b, double fraction) {
  const Quaternion p = quaternion_of(a);
  const Quaternion q = quaternion_of(b);
  const double cosine = inner_product(p, q);
  const double angle = std::max(std::acos(std::min(std::abs(cosine), 1.0)), 1e-4);
  const double u = std::sin((1 - fraction) * angle) / angle;
  const double v = std::sin(fraction * angle) / angle * (cosine < 0 ? -1 : 1);
  return transform_from_quaternion(
      a.translation + fraction * (b.translation - a.translation),
      {u * p.x + v * q.x, u * p.y + v * q.y, u * p.z + v * q.z, u * p.w + v * q.w});
}

}  // namespace overtake
