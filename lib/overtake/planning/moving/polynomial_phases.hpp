#pragma once

#include <optional>

#include "overtake/scene/world.hpp"

// The three phases of Chebly et al. 2017, Section III, in the road-aligned frame.

namespace overtake::moving {

/// The planner's parameters; see their declaration.
struct PhaseRules {
  /// Adds the defaults that `params` lacks.
  PhaseRules(const World& world, Params& params);

  double speed_margin;
  double time_gap;
  double margin_before;
  double margin_after;
  double accel;
  double decel;
  double lateral_accel;
  double lane_speed;
  double passing_speed;
  /// T3 as a multiple of the least that Eq. 20 allows.
  double return_stretch = 1;
};

/// The quartic x(t) of Eqs. 1 and 3, which has no acceleration at either end.
struct Phase {
  double duration = 0;
  double from_speed = 0;
  double to_speed = 0;

  [[nodiscard]] double distance() const { return distance_at(duration); }
  [[nodiscard]] double distance_at(double t) const;
  [[nodiscard]] double speed_at(double t) const;
  [[nodiscard]] double accel_at(double t) const;
};

/// The two vehicles at the moment of deciding.
struct Encounter {
  double s = 0;  ///< Of the ego's rear axle.
  double speed = 0;
  double gap = 0;  ///< D_obs1, from bumper to bumper.
  double lead_speed = 0;
  double lead_length = 0;
};

struct Phases {
  Phase out;
  Phase beside;
  Phase back;
  Params figures;  ///< By the paper's symbols, as far as they were worked out.
  /// The bound that fails, with a message in which "{lead}" stands for the lead's name.
  std::optional<Violation> refusal;
  std::optional<double> gap_needed;  ///< If a longer one would do.

  [[nodiscard]] double duration() const { return out.duration + beside.duration + back.duration; }
  [[nodiscard]] double distance() const {
    return out.distance() + beside.distance() + back.distance();
  }
};

/// V_Af by Eq. 7. What stands is passed at the cruising speed.
[[nodiscard]] double passing_speed(const World& world, const PhaseRules& rules,
                                   const Encounter& now);

/// The refusal if the road rules forbid overtaking at these speeds.
[[nodiscard]] std::optional<Violation> speed_rule(const World& world, const PhaseRules& rules,
                                                  const Encounter& now);

/// For a lane change of `shift` metres. The speed rule holds.
[[nodiscard]] Phases phases_for(const World& world, const PhaseRules& rules, const Encounter& now,
                                double shift);

/// The greatest curvature of the road over `stretch`, either way.
[[nodiscard]] double sharpest_bend(const World& world, const Range& stretch);

}  // namespace overtake::moving
