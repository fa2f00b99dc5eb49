#include "overtake/planning/sqp/path_problem.hpp"

#include <algorithm>
#include <utility>

namespace overtake::sqp {
namespace {

/// Per metre that a full-size vehicle's body is outside its region, beside a centre cost of e_y^2
/// / 2.
constexpr double kIntrusionPrice = 3e3;

RoadState state_of(const Qp::Variables& z) { return {z[kOffset], z[kHeading], z[kCurvature]}; }

/// Keeps a point at `offset`, which moves with `weights`, within `reach` towards `side`.
Qp::Row row_within(const Qp::Variables& weights, double offset, Side side, double reach,
                   const Penalty& penalty) {
  if (side == Side::kLeft) return {weights, -kInfinity, reach - offset, penalty};
  return {weights, -reach - offset, kInfinity, penalty};
}

}  // namespace

double bending_length(const Vehicle& vehicle, double speed, const Settings& settings) {
  return std::max(settings.smoothing_time * speed, vehicle.wheelbase / 2);
}

RoadState start_state(const World& world) {
  const State& ego = world.scene.ego;
  return {world.start.offset, wrap_angle(ego.yaw - world.line.at(world.start.s).yaw),
          world.vehicle.curvature_of(ego.steer)};
}

PathProblem::PathProblem(const World& world, const Stations& stations, Regions regions,
                         std::vector<SteeringLimits> limits, const Settings& settings)
    : world_(world),
      stations_(stations),
      regions_(std::move(regions)),
      limits_(std::move(limits)),
      settings_(settings) {
  regions_.drivable.ramp_steps();
  regions_.sweepable.ramp_steps();
  for (std::size_t k = 0; k < stations.count; ++k) line_.push_back(world.line.at(stations.s(k)));

  const Vehicle& vehicle = world.vehicle;
  const std::array<double, 4> marks{-vehicle.rear_overhang, 0, vehicle.wheelbase, vehicle.front()};
  const auto add = [&](double ahead) {
    const bool between_axles = ahead >= 0 && ahead <= vehicle.wheelbase;
    edge_points_.push_back({ahead, between_axles && settings.wheelbase_constraints,
                            ahead == marks.front() || ahead == marks.back()});
  };
  for (std::size_t i = 0; i + 1 < marks.size(); ++i) {
    if (marks[i] == marks[i + 1]) continue;
    const std::size_t pieces = step_count(marks[i + 1] - marks[i], settings.edge_spacing);
    for (std::size_t k = 0; k < pieces; ++k) {
      add(mix(marks[i], marks[i + 1], static_cast<double>(k) / static_cast<double>(pieces)));
    }
  }
  add(marks.back());
}

template <class Visit>
void PathProblem::for_each_edge_point(std::size_t station, const Qp::Variables& z,
                                      Visit&& visit) const {
  const LinePoint& line = line_[station];
  const Vec2 axle = line.beside(z[kOffset]);
  const Vec2 axis = direction(line.yaw + z[kHeading]);
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const Vec2 beside = axle + sign_of(side) * world_.vehicle.width / 2 * left_of(axis);
    double shift = 0;
    for (const EdgePoint& point : edge_points_) {
      const double nominal = stations_.s(station) + point.ahead;
      const RoadPoint foot = world_.line.project(beside + point.ahead * axis, nominal + shift);
      shift = foot.s - nominal;
      visit(point, side, foot);
    }
  }
}

Boundary PathProblem::boundary(const EdgePoint& point, Side side, double s) const {
  return (point.needs_road ? regions_.drivable : regions_.sweepable).at(side, s);
}

double PathProblem::add_costs(std::size_t station, const Qp::Variables& z, Qp::Stage& stage) const {
  double cost = 0;
  const auto add = [&](Variable variable, double error, double weight) {
    stage.hessian[variable][variable] += weight;
    stage.gradient[variable] += weight * error;
    cost += weight * square(error) / 2;
  };
  const double length = bending_length(world_.vehicle, limits_[station].speed, settings_);
  add(kOffset, z[kOffset], 1);
  add(kCurvatureRate, z[kCurvatureRate], square(length * length * length));
  if (station + 1 == stations_.count) {
    // Stands for the road that follows, so that the path ends along the lane.
    const double weight = 4 * length / stations_.step;
    add(kOffset, z[kOffset], weight);
    add(kHeading, z[kHeading], weight * square(length));
    add(kCurvature, z[kCurvature] - line_.back().curvature, weight * square(square(length)));
  }
  return cost;
}

void PathProblem::add_dynamics(std::size_t station, const Qp::Trajectory& at,
                               Qp::Stage& stage) const {
  const LinePoint& from = line_[station];
  const LinePoint& to = line_[station + 1];
  // With this middle value, the step turns the frame by exactly as much as the line turns.
  const double middle =
      (6 * (to.yaw - from.yaw) / stations_.step - from.curvature - to.curvature) / 4;
  const ModelStep step = step_model(state_of(at[station]), at[station][kCurvatureRate],
                                    {from.curvature, middle, to.curvature}, stations_.step);
  const Qp::Variables& next = at[station + 1];
  stage.dynamics = step.jacobian;
  stage.offset = {step.end.offset - next[kOffset], step.end.heading - next[kHeading],
                  step.end.curvature - next[kCurvature]};
}

void PathProblem::add_body_rows(std::size_t station, const Qp::Variables& z,
                                Qp::Stage& stage) const {
  const Penalty forbidden{kIntrusionPrice * world_.scale(), 10 * kIntrusionPrice};
  const Penalty overhang{0, settings_.overhang_weight};
  const ArcCircle arcs(state_of(z), line_[station].curvature);
  for_each_edge_point(station, z, [&](const EdgePoint& point, Side side, const RoadPoint& foot) {
    const double beside = sign_of(side) * world_.vehicle.width / 2;
    const Qp::Variables weights{1, arcs.edge(foot.s - stations_.s(station), beside).by_heading};
    const double reach = boundary(point, side, foot.s).reach;
    stage.rows.push_back(
        row_within(weights, foot.offset, side, reach - settings_.edge_margin, forbidden));
    if (!point.is_corner || settings_.overhang_weight == 0) return;
    const double road = regions_.drivable.at(side, foot.s).reach;
    if (road < reach) stage.rows.push_back(row_within(weights, foot.offset, side, road, overhang));
  });
  stage.add_bounds(kHeading, {-kMaxHeading - z[kHeading], kMaxHeading - z[kHeading]},
                   {10 * forbidden.linear * world_.vehicle.length()});
}

double PathProblem::operator()(const Qp::Trajectory& at, Qp& qp) const {
  double cost = 0;
  for (std::size_t k = 0; k < at.size(); ++k) {
    const Qp::Variables& z = at[k];
    Qp::Stage& stage = qp.stages[k];
    const auto& [curvature, rate, speed] = limits_[k];
    stage.rows.reserve(2 * edge_points_.size() + 7);
    cost += add_costs(k, z, stage);
    if (k + 1 < at.size()) {
      add_dynamics(k, at, stage);
      stage.add_bounds(kCurvatureRate, {-rate - z[kCurvatureRate], rate - z[kCurvatureRate]});
    }
    if (k > 0) {
      stage.add_bounds(kCurvature, {curvature.min - z[kCurvature], curvature.max - z[kCurvature]});
      add_body_rows(k, z, stage);
    }
  }
  return cost;
}

Qp::Trajectory PathProblem::centre_line() const {
  Qp::Trajectory path;
  for (const LinePoint& point : line_) path.push_back({0, 0, point.curvature, 0});
  const RoadState start = start_state(world_);
  path[0] = {start.offset, start.heading, start.curvature, 0};
  return path;
}

std::vector<Intrusion> PathProblem::intrusions(const Qp::Trajectory& path) const {
  std::vector<Intrusion> found;
  double inherited = world_.vehicle.width / 4;
  for (std::size_t k = 0; k < path.size(); ++k) {
    double deepest = 0;
    for_each_edge_point(k, path[k], [&](const EdgePoint& point, Side side, const RoadPoint& foot) {
      const Boundary limit = boundary(point, side, foot.s);
      const double depth = sign_of(side) * foot.offset - limit.reach;
      deepest = std::max(deepest, depth);
      if (depth > inherited) found.push_back({k, side, depth, foot.s, limit.blocker});
    });
    if (k == 0) inherited = std::min(inherited, deepest + settings_.edge_margin);
    if (deepest == 0) inherited = 0;
  }
  return found;
}

}  // namespace overtake::sqp
