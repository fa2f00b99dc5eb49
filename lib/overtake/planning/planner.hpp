#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/planning/rehearsal.hpp"
#include "overtake/scene/world.hpp"

namespace overtake {

/// What a planner would like to do. It need not be safe: `plan_overtake` rehearses it.
///
/// With no points, the shared step drives in lane, and keeps going, follows or stops as the road
/// allows. So `{}` means "nothing to pass", and `{.refusal = ...}` "I cannot pass, and this is
/// why".
struct Proposal {
  Trajectory points;  ///< From t = 0, to rest or to past the task's distance.
  Decision decision = Decision::kOvertake;
  std::string reason;  ///< What the points do: "passes car-1 on the left".
  std::optional<Violation> refusal;
  /// What would help if it is refused or fails its rehearsal: "a gap of 11.3 m would do".
  std::string remedy;
  Params figures;
  std::vector<Sketch> sketches;
};

struct Request {
  const World& world;
  /// For a planner that wants to try a trajectory before it proposes one.
  Rehearser& rehearser;
  std::uint64_t seed = 0;
  bool wants_sketches = false;  ///< Large ones, such as a search tree, are made only on request.
  /// In a closed loop, what is left of the plan that the vehicle is on, with t = 0 now.
  const Plan* previous = nullptr;
};

struct Planner : MethodInfo {
  std::string controller;  ///< The one that tracks its plans unless the user names another.
  /// `params` is checked and has its declared defaults; those that the planner derives it adds, so
  /// that the plan records them.
  Proposal (*propose)(const Request& request, Params& params);
};

/// The first is the default.
[[nodiscard]] const std::vector<Planner>& planners();

/// Throws InputError for an unknown name.
[[nodiscard]] const Planner& planner_named(std::string_view name);

}  // namespace overtake
