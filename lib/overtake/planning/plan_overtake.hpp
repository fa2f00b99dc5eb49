#pragma once

#include <cstdint>

#include "overtake/planning/planner.hpp"

namespace overtake {

struct PlanOptions {
  Method planner;     ///< With no name, the default planner.
  Method controller;  ///< With no name, the planner's own.
  std::uint64_t seed = 0;
  bool unchecked = false;  ///< Return the proposal even if it is unsafe, with an honest `safe`.
  bool sketches = false;
  const Plan* previous = nullptr;  ///< See `Request`.
};

/// Proposes, rehearses, and falls back if need be. If `safe` is true, tracking the plan with its
/// `controller` keeps the whole body clear, on the road and within the vehicle's limits.
/// A refusal is a plan too. Throws InputError only for a bad name, parameter or road.
[[nodiscard]] Plan plan_overtake(const World& world, const PlanOptions& options = {});
[[nodiscard]] Plan plan_overtake(const Scene& scene, const PlanOptions& options = {});

/// The shared step alone, for a proposal that was made elsewhere. It leaves `planner` and `params`
/// empty. With `unchecked`, see `PlanOptions`.
[[nodiscard]] Plan settle(const World& world, Proposal proposal, Rehearser& rehearser,
                          bool unchecked = false);

}  // namespace overtake
