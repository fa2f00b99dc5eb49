#include "overtake/planning/safe_distances.hpp"

#include <algorithm>

#include "overtake/core/rounding.hpp"

namespace overtake {
namespace {

/// How much longer than the paper's the manoeuvre is: as the vehicle is, or as its speed needs for
/// the same share of its lateral limit.
double stretch_for(const World& world) {
  const Vehicle shuttle;
  const double speed = std::max(world.cruise_speed(), world.scene.ego.speed);
  const double by_speed =
      speed / 2.78 *
      std::sqrt(shuttle.max_lateral_accel / world.vehicle.max_lateral_accel * world.scale());
  return std::max(world.vehicle.front() / shuttle.front(), by_speed);
}

}  // namespace

double scaled_default(const World& world, Params& params, std::string_view name, double paper) {
  return params.set_default(name, rounded(paper * stretch_for(world), 3));
}

SafeDistances::SafeDistances(const World& world, Params& params)
    : obstacle_distance(scaled_default(world, params, "obstacle_distance", kObstacleDistance)),
      safe_distance(scaled_default(world, params, "safe_distance", kSafeDistance)),
      safe_offset(params.set_default(
          "safe_offset",
          world.vehicle.width / 2 + world.scene.task.clearance + 0.75 * world.scale())) {}

double SafeDistances::passing_offset(const Passage& passage) const {
  return passage.offset_near(passage.edge + sign_of(passage.side) * safe_offset);
}

ParamSpecs safe_distance_params() {
  return {{"obstacle_distance",
           "m",
           {0.1, 1000},
           {},
           "D_obs, from the rear axle to the obstacle on pulling out; 14.28 m, scaled to the "
           "vehicle and its speed",
           ParamKind::kReal,
           {8, 15}},
          {"safe_distance",
           "m",
           {0, 500},
           {},
           "dx_safe, before and after the obstacle; 3.49 m, scaled",
           ParamKind::kReal,
           {3, 5}},
          {"safe_offset",
           "m",
           {0, 20},
           {},
           "dy_safe, from the obstacle's side to the path, up to the middle of the room there "
           "is; 2 m for the shuttle"}};
}

}  // namespace overtake
