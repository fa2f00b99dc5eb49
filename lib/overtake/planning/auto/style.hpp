#pragma once

#include <vector>

#include "overtake/core/params.hpp"
#include "overtake/scene/world.hpp"

namespace overtake::automatic {

/// How much of the vehicle a plan may use, and how much room it wants. These are targets; the
/// vehicle's limits and the task's clearance are the hard bounds.
struct Style {
  double accel = 0;
  double decel = 0;
  double firm_decel = 0;     ///< What the search may resort to.
  double lateral_accel = 0;  ///< Of a manoeuvre, on top of the road's own.
  double total_lateral_accel = 0;
  double lateral_jerk = 0;
  double steer_rate = 0;
  double time_gap = 0;      ///< To a vehicle that is followed or cut in on.
  double oncoming_gap = 0;  ///< Seconds between leaving a place and oncoming traffic reaching it.
  double berth = 0;         ///< Beyond the clearance, where there is room.
  double vulnerable_berth = 0;
  double edge_out = 0;  ///< How far toward the passing lane to drive before the first pass.
};

[[nodiscard]] ParamSpecs style_params();

/// The styles to try, in order: the user's; one that gives up the time gaps and some comfort; and
/// one that brakes and swerves at the vehicle's limits. Adds the derived defaults to `params`.
[[nodiscard]] std::vector<Style> styles_for(const World& world, Params& params);

/// The room that `style` wants beside an obstacle, beyond the clearance.
[[nodiscard]] double berth_for(const World& world, const Style& style, std::size_t obstacle);

/// By its class; with none, by its being small, upright and on the move.
[[nodiscard]] bool is_vulnerable(const World& world, std::size_t obstacle);

}  // namespace overtake::automatic
