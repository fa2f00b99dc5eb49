#pragma once

#include <string>
#include <vector>

#include "overtake/scene/world.hpp"

namespace overtake {

/// States of the ego in order of time, each with its place on the road. Between two states the
/// pose changes linearly.
struct Motion {
  /// There is at least one state.
  Motion(const World& world, std::vector<State> of);

  /// The index of the last state that is not after `t`; 0 before the first.
  [[nodiscard]] std::size_t index_at(double t) const;
  /// After the last state the ego stays there.
  [[nodiscard]] State state_at(double t) const;
  [[nodiscard]] RoadPoint place_at(double t) const;

  std::vector<State> states;
  std::vector<RoadPoint> places;
};

/// `violation` with its time and place filled in, and "at s = 12.3 m" put for the `{at}` in its
/// message.
[[nodiscard]] Violation located(Violation violation, const World& world, const Motion& motion,
                                double t);

/// Decimals enough to tell two figures in a message apart: 1 to 4.
[[nodiscard]] int decimals_to_tell(double a, double b);

}  // namespace overtake
