#pragma once

#include <vector>

#include "overtake/safety/motion.hpp"

namespace overtake {

/// Speed times yaw rate between two states; positive to the left.
[[nodiscard]] double lateral_accel(const State& from, const State& to);

/// One violation, at its worst, for each limit of the vehicle that is passed. A start above the top
/// speed or the lateral limit is allowed for as long as it gets no worse.
[[nodiscard]] std::vector<Violation> check_limits(const World& world, const Motion& motion);

}  // namespace overtake
