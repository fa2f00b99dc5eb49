#pragma once

#include <cstddef>
#include <vector>

#include "overtake/scene/world.hpp"

namespace overtake {

/// An obstacle at one moment, in the road-aligned frame.
struct Occupancy {
  std::size_t obstacle = 0;
  Footprint print;
  double speed = 0;  ///< Along the road; negative if oncoming.
};

/// One for each time that the road passes near the obstacle: none if it is far off or absent, two
/// at a crossing or in a hairpin.
[[nodiscard]] std::vector<Occupancy> occupancies_of(const World& world, std::size_t obstacle,
                                                    double t);

/// All that overlap `stretch` of the road at time `t`, by their near end.
[[nodiscard]] std::vector<Occupancy> occupancies_in(const World& world, const Range& stretch,
                                                    double t = 0);

}  // namespace overtake
