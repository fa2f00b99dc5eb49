#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/scene/plan.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake {

struct Event {
  double t = 0;
  std::string kind;   ///< "state", "indicator", "replan", "abort", ...
  std::string value;  ///< The new state, the indicator's side, the new decision.
  std::string reason;

  bool operator==(const Event&) const = default;
};

/// A drive, simulated or recorded.
struct Run {
  Method controller;
  Method model;
  Method planner;  ///< Of a closed-loop run, which has no single plan.
  Params figures;  ///< Counts and other facts, such as `failed_solves`.
  /// From the ego's state at t = 0, at most 0.1 s apart.
  std::vector<State> states;
  std::vector<Event> events;

  bool operator==(const Run&) const = default;
};

}  // namespace overtake
