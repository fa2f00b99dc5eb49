#pragma once

#include <cstddef>
#include <vector>

#include "overtake/planning/auto/path_optimiser.hpp"

namespace overtake::automatic {

/// The distances along a path that moving obstacles leave to the ego at one moment.
struct Window {
  Range needed{-kInfinity, kInfinity};
  Range wanted{
      -kInfinity,
      kInfinity};      ///< With the part of the time gaps that the ego's speed has no share in.
  double headway = 0;  ///< The seconds of its own travel to keep from `wanted.max` besides.
};

/// For the times 0, `dt`, 2 `dt` and so on. Whether the ego is to be before or behind an obstacle
/// is taken from the itinerary.
[[nodiscard]] std::vector<Window> windows_along(const Space& space, const Style& style,
                                                const RoadPath& road_path,
                                                const Itinerary& itinerary, double dt,
                                                std::size_t count);

}  // namespace overtake::automatic
