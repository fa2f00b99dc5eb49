#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/auto/search.hpp"

namespace overtake::automatic {

/// A path, and where on the road each of its points is.
struct RoadPath {
  Path path;
  std::vector<RoadPoint> places;

  /// Between the distance along the path and the road's s. Both go on one for one past the end.
  [[nodiscard]] double distance_at(double s) const;
  [[nodiscard]] double s_at(double distance) const;
};

/// The path that starts at the ego's pose and steering, has continuous curvature, keeps the whole
/// body clear of everything at the itinerary's times, and ends in lane at `end_s`. It trades time
/// out of lane against jerk and steering rate at the itinerary's speeds. Every bound has a price,
/// so there is a result even where there is no way; empty only if the numbers break down. It stays
/// near `previous`, if that is not empty, for the first seconds.
[[nodiscard]] std::optional<RoadPath> optimise_path(const Space& space, const Style& style,
                                                    const Itinerary& itinerary, double end_s,
                                                    const Trajectory& previous);

}  // namespace overtake::automatic
