#pragma once

#include <string>

#include "overtake/planning/planner.hpp"

namespace overtake {

struct ExternalAnswer {
  Proposal proposal;
  Method controller;  ///< With no name if the answer asks for none.
};

/// Reads what an external planner wrote: a plan, or a scene that has one. Points that have only
/// `x` and `y` get the shared speed profile. With no points it stays in lane, as a refusal if it
/// gives a `reason`. Throws InputError.
[[nodiscard]] ExternalAnswer read_external_answer(const World& world, std::string text);

}  // namespace overtake
