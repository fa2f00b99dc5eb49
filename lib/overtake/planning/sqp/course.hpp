#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/sqp/outlook.hpp"
#include "overtake/planning/sqp/path_problem.hpp"

namespace overtake::sqp {

/// The outcome of one run of the SQP.
struct Solved {
  Qp::Trajectory path;
  std::vector<Intrusion> intrusions;  ///< In order of station. None if the path can be driven.
  int iterations = 0;
  bool converged = false;
};

/// A stretch of road on which a side has been chosen for each obstacle.
struct Course {
  /// From the ego to `end_s`, keeping `obstacle_margin` beyond the clearance. Keeps the reference.
  Course(const World& in, double end_s, double obstacle_margin, const Settings& with);

  [[nodiscard]] Regions regions() const {
    return classify_ground(*world, cells, blockers, settings);
  }
  [[nodiscard]] PathProblem problem(std::vector<SteeringLimits> limits) const {
    return {*world, stations, regions(), std::move(limits), settings};
  }
  [[nodiscard]] SqpOptions options() const;
  /// From `guess`, or from the centre line if that is empty.
  [[nodiscard]] Solved solve(std::vector<SteeringLimits> limits, Qp::Trajectory guess = {}) const;

  const World* world;
  Settings settings;
  Stations stations;  ///< Of the path.
  Stations cells;     ///< Of the regions: twice as fine, and as far as the body reaches.
  std::vector<Blocker> blockers;
};

}  // namespace overtake::sqp
