#include "overtake/safety/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace overtake {
namespace {

/// For rounded states and for differences over a step.
constexpr double kTolerance = 1.005;

struct Limit {
  const char* kind;
  const char* what;
  const char* unit;
  double value;
  double at_start;
  std::function<double(const State&, const State&)> measure;
};

std::optional<Violation> check(const World& world, const Motion& motion, const Limit& limit) {
  double allowed = std::max(limit.value, limit.at_start);
  double worst = 0;
  double when = 0;
  for (std::size_t i = 1; i < motion.states.size(); ++i) {
    const double value = limit.measure(motion.states[i - 1], motion.states[i]);
    if (value <= limit.value) allowed = limit.value;
    if (value <= allowed * kTolerance || value <= worst) continue;
    worst = value;
    when = motion.states[i].t;
  }
  if (worst == 0) return std::nullopt;
  const int decimals = std::max(decimals_to_tell(worst, limit.value), 2);
  return located(
      {.kind = limit.kind,
       .message = fmt::format("{0} reaches {2:.{1}f} {3} {{at}}; the limit is {4:.{1}f} {3}",
                              limit.what, decimals, worst, limit.unit, limit.value),
       .needed = worst,
       .available = limit.value},
      world, motion, when);
}

}  // namespace

double lateral_accel(const State& from, const State& to) {
  return (from.speed + to.speed) / 2 * wrap_angle(to.yaw - from.yaw) / (to.t - from.t);
}

std::vector<Violation> check_limits(const World& world, const Motion& motion) {
  const Vehicle& vehicle = world.vehicle;
  const State& start = motion.states.front();
  const auto accel = [](const State& a, const State& b) {
    return (b.speed - a.speed) / (b.t - a.t);
  };
  std::vector<Limit> limits{
      {"max_steer", "steering", "rad", vehicle.max_steer, 0,
       [](const State&, const State& b) { return std::abs(b.steer); }},
      {"max_steer_rate", "the steering rate", "rad/s", vehicle.max_steer_rate, 0,
       [](const State& a, const State& b) { return std::abs(b.steer - a.steer) / (b.t - a.t); }},
      {"max_speed", "speed", "m/s", vehicle.max_speed, std::abs(start.speed),
       [](const State&, const State& b) { return std::abs(b.speed); }},
      {"max_accel", "acceleration", "m/s2", vehicle.max_accel, 0, accel},
      {"max_decel", "braking", "m/s2", vehicle.max_decel, 0,
       [&](const State& a, const State& b) { return -accel(a, b); }},
      {"max_lateral_accel", "lateral acceleration", "m/s2", vehicle.max_lateral_accel,
       square(start.speed) * std::abs(vehicle.curvature_of(start.steer)),
       [](const State& a, const State& b) { return std::abs(lateral_accel(a, b)); }}};
  if (vehicle.min_steer) {
    limits.push_back({"min_steer", "steering to the right", "rad", -*vehicle.min_steer, 0,
                      [](const State&, const State& b) { return -b.steer; }});
  }
  std::vector<Violation> violations;
  for (const Limit& limit : limits) {
    if (auto violation = check(world, motion, limit)) violations.push_back(std::move(*violation));
  }
  return violations;
}

}  // namespace overtake
