#pragma once

#include "overtake/safety/motion.hpp"

namespace overtake {

/// Fills in the gaps at pull-out, alongside and at cut-in, the least time to collision, and the
/// time and distance in the passing lane.
void add_passing(const World& world, const Motion& motion, Metrics& metrics);

}  // namespace overtake
