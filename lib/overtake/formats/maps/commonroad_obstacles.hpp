#pragma once

#include <string>
#include <vector>

#include "overtake/formats/maps/commonroad_shapes.hpp"
#include "overtake/scene/obstacle.hpp"

namespace overtake::commonroad {

inline constexpr std::size_t kMaxTrajectorySamples = 500'000;  ///< In all.

/// Turns a scenario's time steps into the scene's seconds.
struct Clock {
  double step = 0.1;
  double first_step = 0;  ///< The ego's.

  [[nodiscard]] double seconds(double at_step) const { return (at_step - first_step) * step; }
};

/// All obstacles of the scenario as boxes. What was approximated is added to `notes`.
[[nodiscard]] std::vector<Obstacle> read_obstacles(const XmlNode& scenario, const Network& network,
                                                   const Clock& clock,
                                                   std::vector<std::string>& notes);

}  // namespace overtake::commonroad
