#pragma once

#include <array>

namespace overtake::sqp {

/// The rear axle in the road-aligned frame (Oliveira et al. 2019, Sec. III-A).
struct RoadState {
  double offset = 0;     ///< e_y
  double heading = 0;    ///< e_psi, relative to the road's.
  double curvature = 0;  ///< u, of the vehicle's own path.
};

/// The road's curvature at the start, the middle and the end of a step.
using StepCurvatures = std::array<double, 3>;

struct ModelStep {
  RoadState end;
  /// Of the end's three members, by the start's three and by the curvature's rate.
  std::array<std::array<double, 4>, 3> jacobian{};
};

/// One Runge-Kutta step of `length` along the road, with u' = `curvature_rate` and
///
///     e_y' = (1 - k e_y) tan e_psi        e_psi' = (1 - k e_y) u / cos e_psi - k
[[nodiscard]] ModelStep step_model(const RoadState& start, double curvature_rate,
                                   const StepCurvatures& road, double length);

/// Where a side of the body crosses the road's normal. Its derivative by e_y is 1.
struct EdgeOffset {
  double offset = 0;
  double by_heading = 0;
};

/// The arc-circle approximation (Eqs. 2 to 5) of the side that lies `beside` to the left of the
/// vehicle's axis, `ahead` of the rear axle along the road. It is rearranged so as not to divide by
/// the road's curvature, and holds for either sign of it and for 0.
class ArcCircle {
 public:
  ArcCircle(const RoadState& state, double road_curvature);

  [[nodiscard]] EdgeOffset edge(double ahead, double beside) const;

 private:
  double offset_;
  double sin_;
  double cos_;
  double curvature_;
};

}  // namespace overtake::sqp
