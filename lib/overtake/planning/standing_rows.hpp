#pragma once

#include <functional>
#include <vector>

#include "overtake/planning/planner.hpp"
#include "overtake/planning/rows.hpp"
#include "overtake/planning/speed_profile.hpp"

namespace overtake {

/// One row to pass, and the road that there is for it.
struct Pass {
  Row row;
  Passage passage;
  Range room;  ///< The s that the rear axle may use: from the ego or the row before, to the next or
               ///< the road's end.
};

/// What the planners for standing obstacles share: which rows to pass, and on which side.
struct StandingRows {
  /// `least_gap` is the shortest gap between obstacles that is worth going back into.
  StandingRows(const World& of, double least_gap);

  /// Times a path that makes the passes and is back in lane from `back_at`, which is an s of the
  /// road. If a later row cannot be passed, it stops short of that.
  [[nodiscard]] Proposal propose(const Path& path, double back_at, Pace pace = {}) const;

  const World& world;
  LaneLine lane;
  std::vector<Pass> passes;          ///< Up to the first row that cannot be passed.
  std::optional<Violation> refusal;  ///< Why that one cannot: no room, or it moves.
};

}  // namespace overtake
