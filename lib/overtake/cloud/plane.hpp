#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "overtake/cloud/transform.hpp"
#include "overtake/core/range.hpp"

namespace overtake {

/// A plane that is not upright: z = level + slope . (x, y).
struct Plane {
  double level = 0;
  Vec2 slope;

  [[nodiscard]] double z_at(Vec2 place) const { return level + dot(slope, place); }
  [[nodiscard]] double height_of(const Vec3& point) const { return point.z - z_at(point.xy()); }
  [[nodiscard]] double tilt() const { return std::atan(norm(slope)); }
};

struct PlaneSearch {
  double tolerance = 0.1;       ///< How far from the plane its points may lie.
  Range tilt{0, 20 * kDegree};  ///< From level; below 90 degrees.
  /// What a point well beneath the plane costs, where one on it earns 1. Ground has none.
  double cost_beneath = 0;
};

struct PlaneFit {
  Plane plane;
  double share = 0;  ///< Of the points, that lie on it.
};

/// The plane that most points lie on, by RANSAC with a fixed seed, refined by least squares.
/// Empty if no plane earns more than it costs.
[[nodiscard]] std::optional<PlaneFit> fit_plane(const std::vector<Vec3>& points,
                                                const PlaneSearch& search);

/// The plane that most points lie on and few lie beneath. It may lean somewhat more than
/// `max_slope`, since a sensor leans too. Without one, it is level beneath nearly all the points.
[[nodiscard]] Plane ground_plane(const std::vector<Vec3>& points, double max_slope);

}  // namespace overtake
