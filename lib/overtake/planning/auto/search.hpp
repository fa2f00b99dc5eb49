#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/auto/space.hpp"
#include "overtake/planning/auto/style.hpp"

namespace overtake::automatic {

/// A rough way through space and time. It fixes the choices, which are on which side of each
/// obstacle to be and whether before or after it, and is the optimisers' first guess.
struct Itinerary {
  struct Stop {
    double t = 0;
    double s = 0;  ///< Along the road.
    double speed = 0;
    double offset = 0;
  };

  /// Both go on at the last speed past the end.
  [[nodiscard]] Stop at_time(double t) const;
  /// On first reaching `s`.
  [[nodiscard]] Stop at_place(double s) const;

  std::vector<Stop> stops;
};

struct Goal {
  Fit fit = Fit::kRoomy;
  /// Where to come to rest in lane; infinite to finish the task.
  double stop_at = kInfinity;
};

struct SearchResult {
  std::vector<Itinerary> itineraries;  ///< The best first.
  bool ran_out = false;  ///< It stopped for its budget, so there may be a way all the same.
};

/// Weighted A* over time, place and speed. It minimises the time taken, with a price on being out
/// of lane, and a higher one on the side that is not for passing.
[[nodiscard]] SearchResult search(const Space& space, const Style& style, const Goal& goal);

}  // namespace overtake::automatic
