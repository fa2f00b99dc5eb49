#pragma once

#include <optional>
#include <string>

#include "overtake/planning/path.hpp"
#include "overtake/planning/rehearsal.hpp"

namespace overtake {

/// The first place on a path that cannot be driven: a standing obstacle, an edge, the road's end or
/// a bend that is too tight.
struct Obstruction {
  Violation cause;
  double reached_at = 0;  ///< The last distance along the path that is clear.
  /// Where to stop for it: where the vehicle could still pull out, if it can brake gently by then.
  double stop_at = 0;
};

/// Looks from `from` metres along the path onward.
[[nodiscard]] std::optional<Obstruction> first_obstruction(const World& world, const Path& path,
                                                           double from = 0);

struct FallBack {
  /// It has a violation only if nothing is safe, and is then the best braking.
  Rehearsal rehearsal;
  Decision decision = Decision::kKeep;
  std::string action;              ///< "stops at s = 8.2 m".
  std::optional<Violation> cause;  ///< What is in the lane, if it stops.
  std::string behind;  ///< The id of the traffic that it stops behind, if that is all there is.
};

/// Drives in lane as far as is safe: to the task's distance, behind slower traffic, or to a stop.
[[nodiscard]] FallBack fall_back(const World& world, Rehearser& rehearser);

/// Brakes now, as gently as is safe.
[[nodiscard]] FallBack stop_at_once(const World& world, Rehearser& rehearser);

}  // namespace overtake
