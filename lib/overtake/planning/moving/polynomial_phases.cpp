#include "overtake/planning/moving/polynomial_phases.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "overtake/core/rounding.hpp"
#include "overtake/safety/motion.hpp"

namespace overtake::moving {
namespace {

/// The peaks of a quintic lane change's second and third derivatives, in shift / T^2 and / T^3.
constexpr double kPeakAccel = 5.77;
constexpr double kPeakJerk = 60;
/// The quartic's mean acceleration, as a share of its peak.
constexpr double kMeanAccel = 2.0 / 3;

/// A least duration, and what sets it.
struct Bound {
  double time = 0;
  const char* kind = "";
  const char* cause = "";
};

/// Eqs. 6 and 17. A bend takes its share of the vehicle's limit first.
Bound lateral_bound(const World& world, const PhaseRules& rules, double shift, double speed,
                    double bend) {
  const double most = world.vehicle.max_lateral_accel;
  const double left = std::max(most - square(speed) * bend, 0.1 * most);
  return {std::sqrt(kPeakAccel * shift / std::min(rules.lateral_accel, left)), "max_lateral_accel",
          "the limit on lateral acceleration"};
}

/// Not in the paper, whose speeds are high enough for it not to bind.
Bound steering_bound(const Vehicle& vehicle, double shift, double speed, double bend) {
  const double squared = square(std::max(speed, kStandstill));
  const double left = std::max(0.8 * vehicle.max_curvature() - bend, 0.1 * vehicle.max_curvature());
  return {std::max(std::sqrt(kPeakAccel * shift / (left * squared)),
                   std::cbrt(kPeakJerk * shift * vehicle.wheelbase /
                             (vehicle.max_steer_rate * squared))),
          "steering", "the steering"};
}

void add_phase_one(const World& world, const PhaseRules& rules, const Encounter& now, double shift,
                   Phases& phases) {
  const double speed = passing_speed(world, rules, now);
  const double closing = (speed + now.speed) / 2 - now.lead_speed;
  const double longest = std::max(now.gap - rules.margin_before, 0.0) / closing;  // Eq. 9
  phases.out = {longest, now.speed, speed};
  const double bend = sharpest_bend(world, {now.s, now.s + phases.out.distance()});
  const double change = speed - now.speed;
  const std::array<Bound, 3> bounds{
      lateral_bound(world, rules, shift, speed, bend),
      Bound{change / (kMeanAccel * (change < 0 ? -rules.decel : rules.accel)), "max_accel",
            "the limit on acceleration"},  // Eq. 5
      steering_bound(world.vehicle, shift, now.speed, bend)};
  phases.figures = {{"w", shift},
                    {"D_obs1", now.gap},
                    {"V_Ai", now.speed},
                    {"V_Af", speed},
                    {"T_min1", bounds[0].time},
                    {"T_min2", bounds[1].time},
                    {"T_steer", bounds[2].time},
                    {"T_max", longest}};
  const Bound& least = *std::ranges::max_element(bounds, {}, &Bound::time);
  if (least.time <= longest && longest > 0) return;  // Eq. 10
  phases.gap_needed = least.time * closing + rules.margin_before;
  phases.refusal = {
      .kind = least.kind,
      .message = fmt::format("the gap of {0:.1f} m to {{lead}} leaves {2:.{1}f} s to change lane "
                             "from {3:.1f} m/s, and {4} needs {5:.{1}f} s",
                             std::max(now.gap, 0.0), decimals_to_tell(longest, least.time), longest,
                             now.speed, least.cause, least.time),
      .needed = least.time,
      .available = longest};
}

void add_phase_three(const World& world, const PhaseRules& rules, const Encounter& now,
                     double shift, Phases& phases) {
  const double speed = phases.beside.to_speed;
  const double from = now.s + phases.out.distance() + phases.beside.distance();
  const double bend = sharpest_bend(world, {from, from + 5 * speed});
  // There is nothing to gain by speeding up past what stands, nor any room to in a sharp bend.
  const double bend_speed = std::sqrt(world.vehicle.max_lateral_accel / (2 * bend + 1e-12));
  const double top =
      std::min(rules.lane_speed, now.lead_speed > 0 ? std::max(speed, bend_speed) : speed);
  const double closing = speed - now.lead_speed;
  const double safe_gap = rules.time_gap * now.lead_speed;
  const double mean_closing = (speed + top) / 2 - now.lead_speed;
  if (mean_closing <= 0 || top < now.lead_speed) {
    phases.refusal = {
        .kind = "return_gap",
        .message = fmt::format("at the lane's limit of {:.1f} m/s there is no staying ahead of "
                               "{{lead}}, which drives at {:.1f} m/s",
                               top, now.lead_speed),
        .needed = now.lead_speed,
        .available = top};
    return;
  }
  const double gain = kMeanAccel * rules.accel;
  const double lateral = lateral_bound(world, rules, shift, speed, bend).time;
  const double by_accel = (std::sqrt(square(closing) + 2 * gain * safe_gap) - closing) / gain;
  const double by_limit = (safe_gap - rules.margin_after) / mean_closing;
  const double least = std::max({lateral, by_accel, by_limit,  // Eqs. 17 to 20
                                 (speed - top) / (kMeanAccel * rules.decel),
                                 steering_bound(world.vehicle, shift, speed, bend).time});
  const double time = rules.return_stretch * least;
  phases.back = {time, speed, std::min(speed + gain * time, top)};  // Eq. 16
  phases.figures.merge(
      {{"T_max1", lateral},
       {"T_max2", by_accel},
       {"T_max3", by_limit},
       {"T3", time},
       {"V_Af2", phases.back.to_speed},
       {"D3", phases.back.distance()},
       {"D_obs2", phases.back.distance() - now.lead_speed * time + rules.margin_after}});  // Eq. 14
}

}  // namespace

PhaseRules::PhaseRules(const World& world, Params& params) : time_gap(params["time_gap"]) {
  const Vehicle& vehicle = world.vehicle;
  const double margin = rounded(std::max(3 * world.scale(), world.scene.task.clearance));
  const double limit =
      std::min(vehicle.max_speed, world.scene.road.speed_limit.value_or(kInfinity));
  speed_margin = params.set_default(
      "speed_margin", rounded(std::min(20 * kKilometrePerHour, vehicle.max_speed / 3)));
  margin_before = params.set_default("margin_before", margin);
  margin_after = params.set_default("margin_after", margin);
  accel = params.set_default("accel", vehicle.max_accel);
  decel = params.set_default("decel", rounded(0.4 * vehicle.max_decel));
  lateral_accel = params.set_default("lateral_accel", vehicle.max_lateral_accel);
  lane_speed = params.set_default("lane_speed", limit);
  passing_speed = params.set_default("passing_speed", limit);
}

double Phase::distance_at(double t) const {
  const double u = t / duration;
  return t * (from_speed + (to_speed - from_speed) * u * u * (1 - u / 2));
}

double Phase::speed_at(double t) const {
  const double u = t / duration;
  return mix(from_speed, to_speed, u * u * (3 - 2 * u));
}

double Phase::accel_at(double t) const {
  const double u = t / duration;
  return 6 * (to_speed - from_speed) / duration * u * (1 - u);
}

double passing_speed(const World& world, const PhaseRules& rules, const Encounter& now) {
  const double least =
      now.lead_speed > 0 ? now.lead_speed + rules.speed_margin : world.cruise_speed();
  return std::min(std::max(now.speed, least), rules.passing_speed);
}

std::optional<Violation> speed_rule(const World& world, const PhaseRules& rules,
                                    const Encounter& now) {
  if (now.lead_speed == 0) return std::nullopt;
  const double faster = world.cruise_speed() - now.lead_speed;
  if (faster <= rules.speed_margin) {
    const double have = faster / kKilometrePerHour;
    const double need = rules.speed_margin / kKilometrePerHour;
    return Violation{
        .kind = "speed_margin",
        .message = fmt::format("the desired speed is {1:.{0}f} km/h above that of {{lead}}, and "
                               "overtaking needs more than {2:.{0}f} km/h",
                               decimals_to_tell(have, need), have, need),
        .needed = rules.speed_margin,
        .available = faster};
  }
  const double speed = passing_speed(world, rules, now);
  if (std::min(speed, (speed + now.speed) / 2) > now.lead_speed + kStandstill) return std::nullopt;
  return Violation{.kind = "passing_speed",
                   .message = fmt::format("going from {:.1f} to the {:.1f} m/s of the passing lane "
                                          "does not gain on {{lead}}, which drives at {:.1f} m/s",
                                          now.speed, speed, now.lead_speed),
                   .needed = now.lead_speed,
                   .available = std::min(speed, (speed + now.speed) / 2)};
}

Phases phases_for(const World& world, const PhaseRules& rules, const Encounter& now, double shift) {
  Phases phases;
  add_phase_one(world, rules, now, shift, phases);
  if (phases.refusal) return phases;
  const double speed = phases.out.to_speed;
  const double gain =
      rules.margin_before + rules.margin_after + world.vehicle.length() + now.lead_length;
  phases.beside = {gain / (speed - now.lead_speed), speed, speed};  // Eq. 13
  phases.figures.merge({{"T1", phases.out.duration},
                        {"D1", phases.out.distance()},
                        {"T2", phases.beside.duration},
                        {"D2", phases.beside.distance()}});
  add_phase_three(world, rules, now, shift, phases);
  return phases;
}

double sharpest_bend(const World& world, const Range& stretch) {
  const double end = std::min(stretch.max, world.route.end());
  const std::size_t steps = step_count(end - stretch.min, world.vehicle.wheelbase);
  double sharpest = 0;
  for (std::size_t i = 0; i <= steps; ++i) {
    const double s = mix(stretch.min, end, static_cast<double>(i) / static_cast<double>(steps));
    sharpest = std::max(sharpest, std::abs(world.line.at(s).curvature));
  }
  return sharpest;
}

}  // namespace overtake::moving
