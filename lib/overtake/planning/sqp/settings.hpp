#pragma once

namespace overtake::sqp {

/// The planner's parameters; `sqp_planner` declares them.
struct Settings {
  double step = 0;
  double edge_spacing = 0;
  double edge_margin = 0;
  double obstacle_margin = 0;
  double smoothing_time = 0;
  double overhang_weight = 0;  ///< 0 leaves the overhang cost out.
  bool wheelbase_constraints = true;
  bool body_on_road = false;
  double tolerance = 0;
  int max_iterations = 0;
};

}  // namespace overtake::sqp
