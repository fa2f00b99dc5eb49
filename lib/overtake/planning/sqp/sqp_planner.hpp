#pragma once

#include "overtake/planning/planner.hpp"
#include "overtake/planning/sqp/settings.hpp"

namespace overtake {

/// Oliveira et al. 2019.
[[nodiscard]] Planner sqp_planner();

namespace sqp {

/// `params` is checked and has its declared defaults. This adds those that follow from the vehicle.
[[nodiscard]] Settings settings_of(const World& world, Params& params);

}  // namespace sqp
}  // namespace overtake
