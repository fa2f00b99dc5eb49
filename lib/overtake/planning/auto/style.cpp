#include "overtake/planning/auto/style.hpp"

#include <algorithm>
#include <array>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"

namespace overtake::automatic {
namespace {

/// For standing passengers, in m/s2 and m/s3.
constexpr double kGentleLateral = 0.5;

Style users_style(const World& world, Params& params) {
  const Vehicle& vehicle = world.vehicle;
  const int comfort = params.integer("comfort");
  const auto by_comfort = [&](double gentle, double normal, double brisk) {
    return std::array{gentle, normal, brisk}[comfort];
  };
  const auto target = [&](const char* name, double value) {
    return params.set_default(name, rounded(value, 3));
  };
  const double limit = vehicle.max_lateral_accel;
  const double lateral =
      std::min(target("lateral_accel",
                      by_comfort(std::min(kGentleLateral, 0.3 * limit), 0.4 * limit, 0.7 * limit)),
               0.9 * limit);
  return {.accel = by_comfort(0.5, 0.8, 0.95) * vehicle.max_accel,
          .decel = by_comfort(0.2, 0.3, 0.45) * vehicle.max_decel,
          .firm_decel = by_comfort(0.4, 0.55, 0.7) * vehicle.max_decel,
          .lateral_accel = lateral,
          .total_lateral_accel = std::min(by_comfort(1, 1.8, 1.3) * lateral, 0.9 * limit),
          .lateral_jerk = target("lateral_jerk", lateral * by_comfort(1, 1, 1.5)),
          .steer_rate =
              std::min(target("steer_rate", by_comfort(0.25, 0.33, 0.6) * vehicle.max_steer_rate),
                       0.8 * vehicle.max_steer_rate),
          .time_gap = params["time_gap"],
          .oncoming_gap = 1.5 * params["time_gap"],
          .berth = target("berth", 0.5 * world.scale()),
          .vulnerable_berth = target("vulnerable_berth", world.scale()),
          .edge_out = std::min(params["edge_out"], world.lane_slack())};
}

/// `style` with at least `share` of each of the vehicle's limits, and `gaps` of its time gaps.
Style pressed(Style style, const Vehicle& vehicle, double share, double gaps) {
  const auto raise = [&](double& target, double limit) {
    target = std::max(target, share * limit);
  };
  raise(style.accel, vehicle.max_accel);
  raise(style.decel, vehicle.max_decel / 2);
  raise(style.firm_decel, vehicle.max_decel);
  raise(style.lateral_accel, vehicle.max_lateral_accel);
  raise(style.total_lateral_accel, vehicle.max_lateral_accel);
  raise(style.lateral_jerk, vehicle.max_lateral_accel * (gaps > 0 ? 1.5 : 10));
  raise(style.steer_rate, vehicle.max_steer_rate);
  style.time_gap *= gaps;
  style.oncoming_gap *= gaps;
  return style;
}

}  // namespace

ParamSpecs style_params() {
  constexpr auto kReal = ParamKind::kReal;
  return {{"comfort",
           "",
           {0, 2},
           1.0,
           "0 gentle, 1 normal or 2 brisk; it sets the defaults below",
           ParamKind::kInteger},
          {"lateral_accel",
           "m/s2",
           {0.05, 50},
           {},
           "target for a manoeuvre; 0.5 m/s2, or 0.4 or 0.7 of the limit",
           kReal,
           {0.3, 2}},
          {"lateral_jerk",
           "m/s3",
           {0.05, 100},
           {},
           "target; lateral_accel in 1 s, or brisk in 0.67 s",
           kReal,
           {0.3, 3}},
          {"steer_rate",
           "rad/s",
           {0.005, 100},
           {},
           "target; 0.25, 0.33 or 0.6 of the limit",
           kReal,
           {0.08, 0.4}},
          {"time_gap",
           "s",
           {0, 10},
           1.0,
           "on following and cutting in; half as much again to oncoming traffic",
           kReal,
           {0.5, 2.5}},
          {"berth",
           "m",
           {0, 10},
           {},
           "room beyond the clearance, where there is any; 0.5 m",
           kReal,
           {0.1, 1}},
          {"vulnerable_berth", "m", {0, 10}, {}, "the same for cyclists and pedestrians; 1 m"},
          {"edge_out",
           "m",
           {0, 10},
           0.0,
           "drive this far toward the passing lane at first, within the lane, to see past a lead"}};
}

std::vector<Style> styles_for(const World& world, Params& params) {
  const Style style = users_style(world, params);
  return {style, pressed(style, world.vehicle, 0.75, 0.3), pressed(style, world.vehicle, 0.97, 0)};
}

bool is_vulnerable(const World& world, std::size_t obstacle) {
  const Obstacle& shape = world.scene.obstacles[obstacle];
  const std::string name = lower_case(shape.class_name);
  for (const char* word : {"pedestrian", "person", "cycl", "bike", "child"}) {
    if (name.find(word) != std::string::npos) return true;
  }
  return name.empty() && world.traffic.top_speed(obstacle) > 0 && shape.width < world.scale() &&
         shape.length < 2.5 * world.scale();
}

double berth_for(const World& world, const Style& style, std::size_t obstacle) {
  if (world.is_low(obstacle)) return style.berth / 4;
  return is_vulnerable(world, obstacle) ? style.vulnerable_berth : style.berth;
}

}  // namespace overtake::automatic
