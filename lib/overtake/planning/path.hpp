#pragma once

#include <functional>
#include <vector>

#include "overtake/scene/trajectory.hpp"
#include "overtake/scene/world.hpp"

namespace overtake {

/// A trajectory that has no times and speeds yet.
using Path = Trajectory;

/// An offset from the road's line, with its first two derivatives by s.
struct Lateral {
  double offset = 0;
  double slope = 0;
  double bend = 0;
};

/// The exact pose and curvature of a path that has this lateral state; `s` is left at 0.
[[nodiscard]] PlanPoint path_point(const LinePoint& line, const Lateral& lateral);
/// Its inverse. A heading of over 80 degrees to the road counts as 80.
[[nodiscard]] Lateral lateral_of(const LinePoint& line, double offset, double yaw,
                                 double curvature);
/// The ego's, at the start.
[[nodiscard]] Lateral ego_lateral(const World& world);

/// Fills in `s`, from 0.
void measure(Path& path);

/// The path that keeps `offset(s)` from the road's line over `stretch`. The function may have kinks
/// and steps, and is also called a little outside the stretch.
[[nodiscard]] Path path_from_offsets(const World& world, const Range& stretch,
                                     const std::function<double(double)>& offset);

/// The path through at least two distinct points, with yaw and curvature from their neighbours.
[[nodiscard]] Path path_through(const std::vector<Vec2>& points);

/// The s to which a path must reach for its run to cover the task's distance.
[[nodiscard]] double finish_s(const World& world);

}  // namespace overtake
