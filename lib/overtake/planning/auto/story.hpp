#pragma once

#include "overtake/planning/auto/space.hpp"
#include "overtake/planning/planner.hpp"

namespace overtake::automatic {

/// Sets the proposal's decision, reason and figures from what its points do. `delay` is the time
/// that it loses to traffic.
///
/// Among the figures is `sight_distance`, if it overtakes in the passing lane: how far down that
/// lane one must see, on entering it, to be back with `oncoming_gap` seconds to spare before a
/// vehicle that comes at the speed limit.
void tell_story(const Space& space, double delay, double oncoming_gap, Proposal& proposal);

}  // namespace overtake::automatic
