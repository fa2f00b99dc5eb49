#include "overtake/control/nmpc_problem.hpp"

#include <algorithm>
#include <numbers>

namespace overtake::nmpc {
namespace {

/// The Gauss-Legendre points in [0, 1], and the integrals of their basis polynomials up to each.
constexpr double kSpread = std::numbers::sqrt3 / 6;
constexpr std::array<double, 2> kPoints{0.5 - kSpread, 0.5 + kSpread};
constexpr std::array<std::array<double, 2>, 2> kIntegrals{
    {{0.25, 0.25 - kSpread}, {0.25 + kSpread, 0.25}}};

/// The share of the lateral acceleration's limit that is used, and the price of using more.
constexpr double kLateralShare = 0.97;
constexpr Penalty kLateralPrice{.linear = 300, .quadratic = 300};

/// A quantity and its derivatives by the variables at the interval's start.
struct Jet {
  double value = 0;
  Qp::Variables by{};

  void add(double factor, const Jet& term) {
    value += factor * term.value;
    chain(factor, term);
  }
  void chain(double slope, const Jet& inner) {
    for (std::size_t i = 0; i < by.size(); ++i) by[i] += slope * inner.by[i];
  }
};

Jet variable(const Qp::Variables& z, Variable which) {
  Jet jet{z[which]};
  jet.by[which] = 1;
  return jet;
}

Jet ramp(const Qp::Variables& z, Variable level, Variable rate, double time) {
  Jet jet = variable(z, level);
  jet.add(time, variable(z, rate));
  return jet;
}

/// Adds weight * error^2 for an error that changes by terms' step, and returns it.
double add_error(Qp::Stage& stage, const Qp::Variables& terms, double error, double weight) {
  stage.add_square(terms, -error, 2 * weight);
  return weight * square(error);
}

double add_error(Qp::Stage& stage, Variable which, double error, double weight) {
  stage.hessian[which][which] += 2 * weight;
  stage.gradient[which] += 2 * weight * error;
  return weight * square(error);
}

void add_bounds(Qp::Stage& stage, const Qp::Variables& z, Variable which, const Range& bounds) {
  stage.add_bounds(which, {bounds.min - z[which], bounds.max - z[which]});
}

double add_state_costs(const Weights& weights, const Target& target, const Qp::Variables& z,
                       Qp::Stage& stage) {
  const Vec2 along = direction(target.center.yaw);
  const Vec2 error = Vec2{z[kX], z[kY]} - target.center.position();
  return add_error(stage, {along.x, along.y}, dot(along, error), weights.along) +
         add_error(stage, {-along.y, along.x}, cross(along, error), weights.across) +
         add_error(stage, kSpeed, z[kSpeed] - target.speed, weights.speed);
}

void add_state_rows(const Problem& problem, const Target& target, const Qp::Variables& z,
                    Qp::Stage& stage) {
  const Vehicle& vehicle = problem.vehicle;
  add_bounds(stage, z, kSpeed, target.speed_bounds);
  add_bounds(stage, z, kSteer, vehicle.steer_range());
  const double limit = kLateralShare * vehicle.max_lateral_accel;
  if (square(vehicle.max_speed) * vehicle.curvature_of(vehicle.max_steer) <= limit) return;
  const double curvature = vehicle.curvature_of(z[kSteer]);
  const double lateral = square(z[kSpeed]) * curvature;
  Qp::Row row{.lower = -limit - lateral, .upper = limit - lateral, .penalty = kLateralPrice};
  row.weights[kSpeed] = 2 * z[kSpeed] * curvature;
  row.weights[kSteer] =
      square(z[kSpeed]) * (1 / vehicle.wheelbase + vehicle.wheelbase * square(curvature));
  stage.rows.push_back(row);
}

void add_input_rows(const Problem& problem, const Qp::Variables& z, Qp::Stage& stage) {
  const Vehicle& vehicle = problem.vehicle;
  add_bounds(stage, z, kAccel, {-vehicle.max_decel, vehicle.max_accel});
  add_bounds(stage, z, kSteerRate, {-vehicle.max_steer_rate, vehicle.max_steer_rate});
}

/// It is 0 for errors that are dying away critically damped, so the short horizon does not end in
/// a state from which the steering overshoots.
double add_end_cost(const Problem& problem, const Qp::Variables& z, Qp::Stage& stage) {
  const Target& target = problem.targets.back();
  const double preview = problem.weights.preview;
  const Vec2 left = left_of(direction(target.center.yaw));
  const double by_yaw = preview - problem.model.to_center;
  const double by_steer = square(preview) / (4 * problem.model.wheelbase);
  const double error = dot(left, Vec2{z[kX], z[kY]} - target.center.position()) +
                       by_yaw * (z[kYaw] - target.center.yaw) +
                       by_steer * (z[kSteer] - target.steer);
  return add_error(stage, {left.x, left.y, by_yaw, 0, by_steer}, error, problem.weights.end);
}

}  // namespace

// The yaw's rate depends on the inputs alone, and the position's on the yaw, so the collocation
// equations are solved by substitution.
Shot shoot(const Bicycle& model, const Qp::Variables& start, double duration) {
  std::array<Jet, 2> speeds;
  std::array<Jet, 2> steers;
  std::array<Jet, 2> turns;
  for (std::size_t i = 0; i < kPoints.size(); ++i) {
    speeds[i] = ramp(start, kSpeed, kAccel, kPoints[i] * duration);
    steers[i] = ramp(start, kSteer, kSteerRate, kPoints[i] * duration);
    const double tangent = std::tan(steers[i].value);
    turns[i].add(tangent / model.wheelbase, speeds[i]);
    turns[i].chain(speeds[i].value * (1 + square(tangent)) / model.wheelbase, steers[i]);
  }
  std::array<Jet, 5> end{variable(start, kX), variable(start, kY), variable(start, kYaw),
                         ramp(start, kSpeed, kAccel, duration),
                         ramp(start, kSteer, kSteerRate, duration)};
  for (std::size_t i = 0; i < kPoints.size(); ++i) {
    Jet course = variable(start, kYaw);
    course.add(duration * kIntegrals[i][0], turns[0]);
    course.add(duration * kIntegrals[i][1], turns[1]);
    course.add(model.to_center / model.wheelbase, steers[i]);
    const Vec2 share = duration / 2 * direction(course.value);
    end[kX].add(share.x, speeds[i]);
    end[kX].chain(-share.y * speeds[i].value, course);
    end[kY].add(share.y, speeds[i]);
    end[kY].chain(share.x * speeds[i].value, course);
    end[kYaw].add(duration / 2, turns[i]);
  }
  Shot shot;
  for (std::size_t i = 0; i < end.size(); ++i) {
    shot.end[i] = end[i].value;
    shot.jacobian[i] = end[i].by;
  }
  return shot;
}

double Problem::operator()(const Qp::Trajectory& at, Qp& qp) const {
  double cost = 0;
  for (std::size_t k = 0; k + 1 < at.size(); ++k) {
    const Qp::Variables& z = at[k];
    Qp::Stage& stage = qp.stages[k];
    const Target& from = targets[k];
    const Target& to = targets[k + 1];
    const Shot shot = shoot(model, z, step);
    stage.dynamics = shot.jacobian;
    for (std::size_t i = 0; i < shot.end.size(); ++i) stage.offset[i] = shot.end[i] - at[k + 1][i];
    cost += add_error(stage, kAccel, z[kAccel] - (to.speed - from.speed) / step, weights.accel);
    cost += add_error(stage, kSteerRate, z[kSteerRate] - (to.steer - from.steer) / step,
                      weights.steer_rate);
    cost += add_state_costs(weights, to, at[k + 1], qp.stages[k + 1]);
    add_input_rows(*this, z, stage);
    add_state_rows(*this, to, at[k + 1], qp.stages[k + 1]);
  }
  return cost + add_end_cost(*this, at.back(), qp.stages.back());
}

}  // namespace overtake::nmpc
