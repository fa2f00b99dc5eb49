#pragma once

#include <cstdint>

#include "overtake/scene/world.hpp"

namespace overtake {

struct TrackingOptions {
  Method controller{"feedback"};
  Method model{"kinematic"};
  std::uint64_t seed = 0;
};

/// Drives the plan from the ego's state. The run ends where a plan that ends on the move does, or
/// else at rest. A vehicle that is held up for 10 s, or takes twice the plan's time and 30 s more,
/// is braked to rest. Throws InputError for an unknown method or a bad parameter.
[[nodiscard]] Run track(const World& world, const Trajectory& plan,
                        const TrackingOptions& options = {});

}  // namespace overtake
