#pragma once

#include <cstddef>
#include <optional>

#include "overtake/scene/world.hpp"

namespace overtake {

/// How much nearer than reported two bodies may have come, in metres.
inline constexpr double kSweepTolerance = 1e-4;

struct Approach {
  std::size_t obstacle = 0;
  double t = 0;
  Gap gap;  ///< From the ego to the obstacle.
};

/// The nearest that the ego comes to an obstacle on its way from one state to the next, in
/// continuous time, if that is less than `cutoff`.
[[nodiscard]] std::optional<Approach> closest_between(const World& world, std::size_t obstacle,
                                                      const State& from, const State& to,
                                                      double cutoff);

/// From the rear axle to the body's farthest corner.
[[nodiscard]] double body_radius(const Vehicle& vehicle);

}  // namespace overtake
