#include "overtake/planning/moving/relative_curve.hpp"

#include <algorithm>

#include "overtake/planning/moving/quintic.hpp"

namespace overtake::moving {
namespace {

/// This many times mu from its middle, a sigmoid is within 0.7 % of its end.
constexpr double kSettled = 5;
/// A recorded lead's speed changes in steps, which are smoothed over this many seconds each way.
constexpr double kSmoothing = 0.4;

/// Three moving means. They leave a straight line as it is, up to its ends.
void smooth(std::vector<double>& values, std::ptrdiff_t half) {
  const std::ptrdiff_t last = std::ssize(values) - 1;
  half = std::min(half, last);
  for (int pass = 0; pass < 3; ++pass) {
    const std::vector<double> before = values;
    for (std::ptrdiff_t i = 0; i <= last; ++i) {
      double sum = 0;
      for (std::ptrdiff_t k = i - half; k <= i + half; ++k) {
        const std::ptrdiff_t end = std::clamp<std::ptrdiff_t>(k, 0, last);
        sum += 2 * before[end] - before[2 * end - k];
      }
      values[i] = sum / static_cast<double>(2 * half + 1);
    }
  }
}

std::vector<Lateral> with_derivatives(const std::vector<double>& values, double step) {
  std::vector<Lateral> states;
  for (std::size_t i = 0; i < values.size() && values.size() > 2; ++i) {
    const std::size_t k = std::clamp<std::size_t>(i, 1, values.size() - 2);
    const double bend = (values[k + 1] - 2 * values[k] + values[k - 1]) / square(step);
    const double beyond = (static_cast<double>(i) - static_cast<double>(k)) * step;
    states.push_back(
        {values[i], (values[k + 1] - values[k - 1]) / (2 * step) + bend * beyond, bend});
  }
  return states;
}

/// The greatest share of its limits that the vehicle needs for a join.
double effort_of(const World& world, const Quintic& join, double length) {
  const Vehicle& vehicle = world.vehicle;
  const double speed = std::max(world.scene.ego.speed, world.cruise_speed() / 2);
  const double most_bend =
      std::min(vehicle.max_curvature(), vehicle.max_lateral_accel / square(speed));
  const double most_rate = vehicle.max_steer_rate / (vehicle.wheelbase * speed);
  double effort = std::abs(join.bend_rate(0)) / most_rate;
  for (int i = 1; i <= 8; ++i) {
    const double x = length * i / 8;
    effort = std::max(
        {effort, std::abs(join.at(x).bend) / most_bend, std::abs(join.bend_rate(x)) / most_rate});
  }
  return effort;
}

}  // namespace

double RelativeCurve::safe_distance(double relative_speed) const {
  return relative_speed <= 0 ? 0 : std::max(relative_speed * safety_time, least_distance);
}

double RelativeCurve::min_distance(double relative_speed) const {
  return relative_speed <= 0 ? 0 : compensation;
}

double RelativeCurve::share(double distance, double safe_distance, double min_distance) const {
  const auto sigmoid = [&](double x) { return 1 / (1 + std::exp(-x / mu)); };
  return sigmoid(distance + safe_distance) - sigmoid(distance - safe_distance - min_distance);
}

RelativeTrace trace_curve(const World& world, const Row& row, const RelativeCurve& curve,
                          const std::vector<double>& times, double step, double least_length) {
  const double speed = world.cruise_speed();
  const double last_s =
      world.route.end() - world.vehicle.front() - world.vehicle.braking_distance(speed);
  RelativeTrace trace;
  std::vector<double> safe;
  for (std::size_t i = 0;; ++i) {
    const double s = world.start.s + step * static_cast<double>(i);
    trace.end_time = i < times.size() ? times[i] : trace.end_time + step / speed;
    const Lead lead = lead_at(world, row, trace.end_time);
    trace.lead_speed = lead.speed;
    if (speed - lead.speed < kStandstill) {
      trace.end = RelativeTrace::End::kLeadAsFast;
      break;
    }
    trace.distances.push_back(center_at(world.vehicle, s) - lead.s.middle());
    safe.push_back(curve.safe_distance(speed - lead.speed));
    const double past = (trace.distances.back() - safe.back() - curve.compensation) / curve.mu;
    if (past > kSettled && s > world.start.s + least_length) break;
    if (s > last_s - step || trace.end_time > kMaxDuration) {
      if (past < kSettled / 2) trace.end = RelativeTrace::End::kRoadEnds;
      break;
    }
  }
  const std::ptrdiff_t half = std::lround(kSmoothing * speed / step + 0.1);
  smooth(trace.distances, half);
  smooth(safe, half);
  std::vector<double> shares;
  shares.reserve(safe.size());
  for (std::size_t i = 0; i < safe.size(); ++i) {
    shares.push_back(curve.share(trace.distances[i], safe[i], curve.compensation));
  }
  trace.shares = with_derivatives(shares, step);
  return trace;
}

void join_from_ego(const World& world, std::vector<Lateral>& states, double step) {
  constexpr double kEffort = 0.7;
  const Lateral ego = ego_lateral(world);
  const auto length = [&](std::size_t steps) { return step * static_cast<double>(steps); };
  const auto join = [&](std::size_t steps) { return Quintic(ego, states[steps], length(steps)); };
  const double shortest = std::max(world.vehicle.wheelbase, 1.5 * world.scene.ego.speed);
  std::size_t steps = std::min(step_count(shortest, step), states.size() - 1);
  while (steps + 1 < states.size() && effort_of(world, join(steps), length(steps)) > kEffort)
    ++steps;
  const Quintic chosen = join(steps);
  for (std::size_t i = 0; i < steps; ++i) states[i] = chosen.at(length(i));
}

}  // namespace overtake::moving
