#pragma once

#include <array>
#include <vector>

#include "overtake/perception/detection.hpp"

namespace overtake {

/// What one scan showed of a tracked object, in the map.
struct Sighting {
  double time = 0;
  Box seen;
  std::array<Edge, 4> edges{};
  bool may_be_trace = false;
};

/// The velocity that the sightings, oldest first, prove; zero if they prove none.
///
/// The centre of what is seen moves whenever the view changes, so it is not used. Each side of the
/// box is followed on its own while it is really seen, by a line that strays do not bend. The
/// pattern of the beams travels with the ego, so a velocity like the ego's takes more than traces
/// to prove, unless it goes on from one that was proven `before`.
[[nodiscard]] Vec2 proven_velocity(const std::vector<Sighting>& sightings, Vec2 before,
                                   Vec2 ego_velocity, double least_speed);

}  // namespace overtake
