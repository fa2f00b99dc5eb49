#pragma once

#include <string>
#include <vector>

#include "overtake/scene/scene.hpp"

// A plan or a run in the formats of other tools. Each takes at least one state.
namespace overtake {

/// Autoware's waypoints, version 3: the rear axle's pose about every `spacing` metres, with speeds
/// in km/h. The format has no time, so a wait on the way becomes a waypoint of speed 0.
[[nodiscard]] std::string autoware_waypoints(const std::vector<State>& states, double spacing,
                                             double z);

/// t,x,y,yaw,speed,steer in SI units; `start_time` is added to t.
[[nodiscard]] std::string states_csv(const std::vector<State>& states, double start_time);

/// "time x y z qx qy qz qw" on each line.
[[nodiscard]] std::string tum_poses(const std::vector<State>& states, double start_time, double z);

/// What a CommonRoad solution must repeat of its scenario.
struct CommonRoadProblem {
  std::string benchmark;
  std::string version = "2020a";
  std::string id = "1";
  double time_step = 0.1;
  double first_step = 0;
};

/// A trajectory of the kinematic single-track model for vehicle 2, with cost function SM1: the
/// body's centre at each time step.
[[nodiscard]] std::string commonroad_solution(const std::vector<State>& states,
                                              const Vehicle& vehicle,
                                              const CommonRoadProblem& problem);

}  // namespace overtake
