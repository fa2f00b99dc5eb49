#pragma once

#include <cstdint>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/core/range.hpp"

namespace overtake {

/// The side of a column's square.
inline constexpr double kColumnSize = 0.1;

/// The points over one small square of ground. Obstacles are found among these, seen from above.
struct Column {
  Vec2 at;            ///< The mean of its points.
  Range height;       ///< Above the ground.
  double ground = 0;  ///< The z of the ground beneath it.
  double range = 0;   ///< From the sensor, like `azimuth`.
  double azimuth = 0;
  std::uint32_t points = 0;
};

using Columns = std::vector<Column>;

/// From a cloud with a height field. Points above `ceiling` make no column; they only add to the
/// height of one that reaches up to them.
[[nodiscard]] Columns columns_of(const PointCloud& cloud, Vec2 sensor, double ceiling);

/// How far the sensor sees in each direction before it meets a column.
class Sight {
 public:
  Sight(const Columns& columns, Vec2 sensor);

  [[nodiscard]] Vec2 sensor() const { return sensor_; }
  /// Whether a column stands in front of `place`.
  [[nodiscard]] bool is_shadowed(Vec2 place) const;
  /// Whether none stands in front of `place`, at it or right behind it.
  [[nodiscard]] bool is_open(Vec2 place) const;
  /// Whether something was seen through `place`, which must then be empty.
  [[nodiscard]] bool sees_through(Vec2 place) const;

 private:
  /// From `place` on to the first column in its direction; negative if that is nearer.
  [[nodiscard]] double free_past(Vec2 place) const;

  Vec2 sensor_;
  std::vector<double> depths_;
};

}  // namespace overtake
