#include "overtake/planning/auto/path_optimiser.hpp"

#include <algorithm>

#include "overtake/optim/sqp.hpp"
#include "overtake/planning/auto/contacts.hpp"
#include "overtake/planning/sqp/road_model.hpp"
#include "overtake/safety/edges.hpp"

namespace overtake::automatic {
namespace {

using Qp = StageQp<3, 1>;
enum Variable : std::size_t { kOffset, kHeading, kCurvature, kChange };

constexpr double kStepTime = 0.3;
constexpr double kEdgeMargin = 0.02;
constexpr double kSteepest = 1.2;
constexpr double kEdgeOutTime = 15;
// Prices, in a unit in which a second spent one lane out costs 1.
constexpr double kContactPrice = 300;  ///< For each metre, at each place.
constexpr double kLimitPrice = 100;
constexpr double kTargetPrice = 6;
constexpr double kBerthWeight = 15;
constexpr double kHoldWeight = 30;
constexpr double kHoldTime = 1.5;

struct Node {
  double s = 0;
  LinePoint line;
  double step = 0;  ///< To the next.
  double speed = 0;
  double least_speed = 0;  ///< That full braking from the start can reach.
  double lane = 0;
  std::optional<double> previous;  ///< The offset of the plan that the vehicle is on.
  double hold = 0;
};

std::vector<Node> nodes_along(const Space& space, const Itinerary& itinerary, double end_s) {
  const World& world = space.world;
  const double start_speed = world.scene.ego.speed;
  // The speed is optimised next, and will not dawdle where the search only crept to turn tighter.
  const double walking = std::min(world.cruise_speed(), 3 * world.scale());
  std::vector<Node> nodes;
  for (double s = world.start.s;;) {
    const double covered = s - world.start.s;
    const double free_speed =
        std::sqrt(square(std::max(start_speed, 0.3 * walking)) + world.vehicle.max_accel * covered);
    const double speed = std::max(itinerary.at_place(s).speed, std::min(walking, free_speed));
    double step = std::max(kStepTime * speed, 0.15 * world.vehicle.wheelbase);
    if (end_s - s < 1.5 * step) step = end_s - s;
    nodes.push_back(
        {s, world.line.at(s), step, speed,
         std::sqrt(std::max(square(start_speed) - 1.8 * world.vehicle.max_decel * covered, 0.0)),
         space.lane.settled(s)});
    if (step < 1e-9) return nodes;
    s += step;
  }
}

/// Moves the lane over until the first pass, or for the first seconds if there is none.
void edge_out(const World& world, const Itinerary& itinerary, double distance,
              std::vector<Node>& nodes) {
  for (std::size_t k = 0; k < nodes.size() * 3 / 4; ++k) {
    const Itinerary::Stop stop = itinerary.at_place(nodes[k].s);
    if (stop.t > kEdgeOutTime ||
        (k > 0 && std::abs(stop.offset - nodes[k].lane) > world.lane_slack()))
      return;
    nodes[k].lane += sign_of(world.scene.road.passing_side) * distance;
  }
}

void hold_to(const World& world, const Trajectory& previous, std::vector<Node>& nodes) {
  double s = world.start.s;
  std::size_t k = 1;
  RoadPoint before = world.start;
  for (const PlanPoint& point : previous) {
    const RoadPoint place = world.line.project(point.position(), s);
    for (; k < nodes.size() && nodes[k].s < place.s; ++k) {
      nodes[k].previous =
          mix(before.offset, place.offset, (nodes[k].s - before.s) / (place.s - before.s));
      nodes[k].hold =
          kHoldWeight * std::exp(-(nodes[k].s - world.start.s) / (kHoldTime * nodes[0].speed));
    }
    before = place;
    s = place.s;
  }
}

Pose pose_of(const Node& node, const Qp::Variables& z) {
  const Vec2 position = node.line.beside(z[kOffset]);
  return {position.x, position.y, node.line.yaw + z[kHeading]};
}

/// The variables are the offset, the heading relative to the road, the curvature, and its change
/// over the step. The last two are scaled to metres, so that one tolerance fits all.
class Problem {
 public:
  Problem(const Space& space, const Style& style, const Itinerary& itinerary,
          std::vector<Node> nodes)
      : world_(space.world),
        style_(style),
        nodes_(std::move(nodes)),
        unit_(1 / square(std::max(world_.vehicle.wheelbase, world_.cruise_speed()))),
        edge_margin_(std::min(kEdgeMargin * world_.scale(),
                              edge_room(world_, world_.scene.ego.pose(), world_.start.s).room)) {
    std::vector<double> places;
    for (const Node& node : nodes_) {
      places.push_back(node.s);
      guess_.push_back({itinerary.at_place(node.s).offset, 0, node.line.curvature / unit_, 0});
    }
    neighbours_ = neighbours_along(space, style, itinerary, places);
    const State& ego = world_.scene.ego;
    guess_[0] = {world_.start.offset, wrap_angle(ego.yaw - nodes_[0].line.yaw),
                 world_.vehicle.curvature_of(ego.steer) / unit_, 0};
  }

  [[nodiscard]] const Qp::Trajectory& guess() const { return guess_; }

  double operator()(const Qp::Trajectory& at, Qp& qp) const {
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Qp::Stage& stage = qp.stages[k];
      if (k + 1 < nodes_.size()) {
        add_dynamics(k, at, stage);
        add_comfort(nodes_[k], at[k], stage);
      }
      if (k == 0) continue;
      add_lane(nodes_[k], at[k], stage);
      add_steering(nodes_[k], at[k], stage);
      add_contacts(k, at[k], stage);
    }
    return 0;  // Damped steps need no merit.
  }

  [[nodiscard]] std::optional<RoadPath> path_of(const Qp::Trajectory& solution) const {
    RoadPath result;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const Qp::Variables& z = solution[k];
      const bool sound = std::abs(z[kHeading]) < kPi / 2 && std::abs(z[kOffset]) < 1e3 &&
                         std::isfinite(z[kCurvature]);
      if (!sound) return std::nullopt;
      const Pose pose = pose_of(nodes_[k], z);
      result.path.push_back({0, 0, pose.x, pose.y, pose.yaw, z[kCurvature] * unit_});
      result.places.push_back({nodes_[k].s, z[kOffset]});
    }
    measure(result.path);
    return result;
  }

 private:
  [[nodiscard]] double duration_of(const Node& node) const {
    return node.step > 0 ? node.step / node.speed : kStepTime;
  }

  /// Bounds the value of one variable, where the problem is in steps from `z`.
  static void bound(Qp::Stage& stage, Variable variable, const Qp::Variables& z, const Range& range,
                    const Penalty& penalty) {
    stage.add_bounds(variable, {range.min - z[variable], range.max - z[variable]}, penalty);
  }
  static void pull(Qp::Stage& stage, Variable variable, const Qp::Variables& z, double target,
                   double weight) {
    stage.hessian[variable][variable] += weight;
    stage.gradient[variable] += weight * (z[variable] - target);
  }

  void add_dynamics(std::size_t k, const Qp::Trajectory& at, Qp::Stage& stage) const {
    const LinePoint& here = nodes_[k].line;
    const LinePoint& next = nodes_[k + 1].line;
    const double step = nodes_[k].step;
    // The middle curvature is the one with which the road turns exactly as far as it does.
    const double middle = (6 * (next.yaw - here.yaw) / step - here.curvature - next.curvature) / 4;
    const Qp::Variables& z = at[k];
    const sqp::ModelStep model = sqp::step_model(
        {z[kOffset], std::clamp(z[kHeading], -kSteepest, kSteepest), z[kCurvature] * unit_},
        z[kChange] * unit_ / step, {here.curvature, middle, next.curvature}, step);
    for (std::size_t i = 0; i < 2; ++i) {
      const auto& row = model.jacobian[i];
      stage.dynamics[i] = {row[0], row[1], row[2] * unit_, row[3] * unit_ / step};
    }
    stage.dynamics[kCurvature] = {0, 0, 1, 1};
    stage.offset = {model.end.offset - at[k + 1][kOffset], model.end.heading - at[k + 1][kHeading],
                    z[kCurvature] + z[kChange] - at[k + 1][kCurvature]};
  }

  /// With these weights a free lane change peaks at about the target jerk.
  void add_comfort(const Node& node, const Qp::Variables& z, Qp::Stage& stage) const {
    const Vehicle& vehicle = world_.vehicle;
    const double time = duration_of(node);
    const double per_steer =
        (1 + square(z[kCurvature] * unit_ * vehicle.wheelbase)) / vehicle.wheelbase / unit_;
    const double change = time * std::min(style_.lateral_jerk / square(node.speed) / unit_,
                                          style_.steer_rate * per_steer);
    pull(stage, kChange, z, 0, time / square(change));
    bound(stage, kChange, z, {-change, change}, {kTargetPrice * time / change, 0});
    if (node.least_speed > 0) {
      const double most = 0.95 * vehicle.max_steer_rate * per_steer * node.step / node.least_speed;
      bound(stage, kChange, z, {-most, most}, {kLimitPrice / most, 0});
    }
  }

  void add_steering(const Node& node, const Qp::Variables& z, Qp::Stage& stage) const {
    const Vehicle& vehicle = world_.vehicle;
    const double time = duration_of(node);
    const double road = node.line.curvature / unit_;
    const double swerve = style_.lateral_accel / square(node.speed) / unit_;
    pull(stage, kCurvature, z, road, 0.5 * time / square(swerve));
    const double most =
        std::min(0.97 * vehicle.max_curvature(),
                 0.97 * vehicle.max_lateral_accel / (square(node.least_speed) + 1e-9)) /
        unit_;
    const double total = style_.total_lateral_accel / square(node.speed) / unit_;
    const Range target{std::max(road - swerve, std::min(-total, road - swerve / 2)),
                       std::min(road + swerve, std::max(total, road + swerve / 2))};
    if (target.min > -most || target.max < most)
      bound(stage, kCurvature, z, target, {kTargetPrice * time / swerve, 0});
    if (node.least_speed > 0 || std::abs(z[kCurvature]) > 0.4 * most || target.max > most ||
        target.min < -most) {
      bound(stage, kCurvature, z, {-most, most}, {10 * kLimitPrice / most, 0});
    }
    if (std::abs(z[kHeading]) > kSteepest / 2)
      bound(stage, kHeading, z, {-kSteepest, kSteepest}, {kLimitPrice, 0});
  }

  void add_lane(const Node& node, const Qp::Variables& z, Qp::Stage& stage) const {
    const double time = duration_of(node);
    const double width = world_.scene.road.lane_width;
    pull(stage, kOffset, z, node.lane, time / square(width));
    bound(stage, kOffset, z, {node.lane, node.lane}, {time / width, 0});
    if (node.previous)
      pull(stage, kOffset, z, *node.previous, node.hold * time / square(world_.scale()));
    if (&node != &nodes_.back()) return;
    pull(stage, kOffset, z, node.lane, 30 / square(world_.lane_slack()));
    pull(stage, kHeading, z, 0,
         30 * square(std::max(node.speed, world_.vehicle.wheelbase) / world_.lane_slack()));
  }

  void add_contacts(std::size_t k, const Qp::Variables& z, Qp::Stage& stage) const {
    const Node& node = nodes_[k];
    const double scale = world_.scale();
    const auto limits = limits_at(
        world_, {node.s, pose_of(node, z), z[kHeading], std::max(node.step, nodes_[k - 1].step)},
        neighbours_[k], edge_margin_);
    for (const Side side : {Side::kLeft, Side::kRight}) {
      const auto add = [&](const std::vector<Contact>& contacts, const Penalty& penalty) {
        for (const Contact& contact : contacts) {
          // What is far off is left out. It is back in the next iteration if the path comes near.
          if (contact.room > 1.5 * scale) continue;
          stage.rows.push_back({.weights = {sign_of(side), sign_of(side) * contact.lever},
                                .upper = contact.room,
                                .penalty = penalty});
        }
      };
      const SideLimits& limit = limits[static_cast<std::size_t>(side)];
      add(limit.needed, {kContactPrice / scale, 0});
      add(limit.wanted, {0, kBerthWeight * duration_of(node) / square(scale)});
    }
  }

  const World& world_;
  const Style& style_;
  std::vector<Node> nodes_;
  double unit_;  ///< The curvature that a variable of 1 stands for.
  double edge_margin_;
  Qp::Trajectory guess_;
  std::vector<std::vector<Neighbour>> neighbours_;
};

}  // namespace

double RoadPath::distance_at(double s) const {
  const auto i = static_cast<std::size_t>(std::ranges::upper_bound(places, s, {}, &RoadPoint::s) -
                                          places.begin());
  if (i == 0) return 0;
  if (i == places.size()) return path.back().s + s - places.back().s;
  return mix(path[i - 1].s, path[i].s, (s - places[i - 1].s) / (places[i].s - places[i - 1].s));
}

double RoadPath::s_at(double distance) const {
  const auto i = static_cast<std::size_t>(
      std::ranges::upper_bound(path, distance, {}, &PlanPoint::s) - path.begin());
  if (i == 0) return places.front().s;
  if (i == path.size()) return places.back().s + distance - path.back().s;
  return mix(places[i - 1].s, places[i].s,
             (distance - path[i - 1].s) / (path[i].s - path[i - 1].s));
}

std::optional<RoadPath> optimise_path(const Space& space, const Style& style,
                                      const Itinerary& itinerary, double end_s,
                                      const Trajectory& previous) {
  std::vector<Node> nodes = nodes_along(space, itinerary, end_s);
  if (nodes.size() < 2) return std::nullopt;
  edge_out(space.world, itinerary, style.edge_out, nodes);
  hold_to(space.world, previous, nodes);
  const Problem problem(space, style, itinerary, std::move(nodes));
  const SqpOptions options{
      0.03 * space.world.scale(), 8, StepRule::kDamped, {.tolerance = 1e-5, .max_iterations = 60}};
  return problem.path_of(solve_sqp<3, 1>(std::cref(problem), problem.guess(), options).variables);
}

}  // namespace overtake::automatic
