#pragma once

#include <optional>
#include <string>

#include "overtake/planning/auto/space.hpp"

namespace overtake::automatic {

/// Why there is no way on, and what would open one.
struct Excuse {
  std::optional<Violation> refusal;
  std::string remedy;  ///< Empty if no one thing would.
};

/// For a way that leaves its lane at `from` and ends at `blocked_at`.
[[nodiscard]] Excuse excuse_for(const Space& space, double from, double blocked_at);

/// For a search that found no way, though what stands leaves one.
[[nodiscard]] Excuse no_gap_in_traffic(const Space& space);

[[nodiscard]] Excuse short_of_sight(double needed, double available);

/// If the ego is too fast to stop for what stands in its lane, the speed and the gap that would do.
[[nodiscard]] std::string slower_start(const Space& space);

}  // namespace overtake::automatic
