#pragma once

#include <functional>
#include <optional>

#include "overtake/planning/lane.hpp"
#include "overtake/planning/planner.hpp"

namespace overtake::moving {

/// What a planner does about one row, from the ego's state at t = 0. Unlike a whole proposal, its
/// points end with the manoeuvre. It has none if there is no row, or if it refuses.
struct Leg : Proposal {
  bool is_last = false;  ///< Nothing more is to be passed after it.
};

using LegPlanner = std::function<Leg(const World& world, const LaneLine& lane)>;

/// Plans a leg, moves the scene on to its end, and so on. What is then left of the task is driven
/// in lane. The figures are those of the first leg.
[[nodiscard]] Proposal leg_by_leg(const World& world, const LegPlanner& plan_leg);

/// For a method that plans its manoeuvre once: in a closed loop, the overtaking plan that the
/// vehicle is on, for as long as it is safe.
[[nodiscard]] std::optional<Proposal> carried_on(const Request& request);

/// A function of s that is smooth, with its derivatives.
[[nodiscard]] Lateral lateral_at(const World& world, const std::function<double(double)>& offset,
                                 double s);

/// `share` of the way from `lane` to a fixed offset.
[[nodiscard]] Lateral blend(const Lateral& lane, double offset, const Lateral& share);

/// The spacing of a leg's path, which grows with the speed.
[[nodiscard]] double leg_step(const World& world);

/// The path through lateral states that lie `step` apart along the road, from the ego on.
[[nodiscard]] Path path_of(const World& world, const std::vector<Lateral>& states, double step);

/// The refusal if the road has no room to brake after a leg that ends at `s` with `speed`.
[[nodiscard]] std::optional<Violation> ends_too_late(const World& world, double s, double speed);

}  // namespace overtake::moving
