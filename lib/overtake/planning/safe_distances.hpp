#pragma once

#include "overtake/planning/rows.hpp"

namespace overtake {

/// The optimum of Malayjerdi et al. 2022, Table 2, in metres.
inline constexpr double kObstacleDistance = 14.28;
inline constexpr double kSafeDistance = 3.49;

/// The parameter `name`. Its default, which is added to `params`, is the paper's length stretched
/// as the vehicle is longer than the shuttle, or as its speed needs.
double scaled_default(const World& world, Params& params, std::string_view name, double paper);

/// The distances from an obstacle that the planners of Malayjerdi et al. 2022 share.
struct SafeDistances {
  /// Adds the defaults that `params` lacks.
  SafeDistances(const World& world, Params& params);

  /// The rear axle's offset beside the obstacle.
  [[nodiscard]] double passing_offset(const Passage& passage) const;

  double obstacle_distance;
  double safe_distance;
  double safe_offset;
};

/// Their declarations.
[[nodiscard]] ParamSpecs safe_distance_params();

}  // namespace overtake
