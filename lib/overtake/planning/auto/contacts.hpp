#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "overtake/planning/auto/search.hpp"

namespace overtake::automatic {

/// An obstacle where it is when the ego comes by, and the side of the ego that it is to stay on.
struct Neighbour {
  Box box;
  Side side = Side::kLeft;
  bool low = false;
  double distance = 0;
  bool needed = false;  ///< Or only wanted.
};

/// Those that matter at each of `places`, which are values of s, on this itinerary.
[[nodiscard]] std::vector<std::vector<Neighbour>> neighbours_along(
    const Space& space, const Style& style, const Itinerary& itinerary,
    const std::vector<double>& places);

/// A point of the body's side and its room. Moving the rear axle toward that side by d, and turning
/// toward it by a, leaves room - d - lever * a.
struct Contact {
  double lever = 0;
  double room = 0;
};

/// What limits one side of the body at one place. Only contacts that can be the tightest are kept.
struct SideLimits {
  std::vector<Contact> needed;
  std::vector<Contact> wanted;  ///< With the berths and time gaps.
};

/// The body at one place on the road.
struct Placement {
  double s = 0;
  Pose pose;
  double heading = 0;  ///< Relative to the road.
  double step = 0;     ///< The distance to the neighbouring places, half of which it answers for.
};

/// By `Side`. `edge_margin` is the room needed to the road's edges.
[[nodiscard]] std::array<SideLimits, 2> limits_at(const World& world, const Placement& place,
                                                  const std::vector<Neighbour>& neighbours,
                                                  double edge_margin);

}  // namespace overtake::automatic
