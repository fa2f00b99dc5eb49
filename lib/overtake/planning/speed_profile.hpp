#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/path.hpp"

namespace overtake {

struct Pace {
  std::optional<double> speed;  ///< The world's cruising speed if empty.
  std::optional<double>
      stop_at;          ///< Come to rest this far along the path, or as soon after as it can.
  bool yields = false;  ///< Follow, or wait for, moving obstacles on the path.
  /// From rest, first turn the wheels to the path's curvature. For paths that start at full lock.
  bool steers_first = false;
};

/// The highest speed at each point of the path, up to `top_speed`, that the lateral and the
/// steering rate limits allow, with a little left for the controller. Braking is not allowed for.
[[nodiscard]] std::vector<double> speed_limits(const World& world, const Path& path,
                                               double top_speed);

/// Drives the path from the ego's speed, as fast as `pace` and the vehicle's limits allow. It
/// brakes gently where that is enough, and ends slowly enough to brake for what lies past the
/// path's end.
[[nodiscard]] Trajectory timed(const World& world, const Path& path, const Pace& pace = {});

/// The braking that passengers find ordinary, in m/s2.
[[nodiscard]] double gentle_decel(const Vehicle& vehicle);

}  // namespace overtake
