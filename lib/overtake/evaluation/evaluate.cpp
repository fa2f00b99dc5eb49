#include "overtake/evaluation/evaluate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "overtake/control/controller.hpp"
#include "overtake/core/error.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/evaluation/overhang.hpp"
#include "overtake/evaluation/passing.hpp"
#include "overtake/planning/lane.hpp"
#include "overtake/planning/rehearsal.hpp"
#include "overtake/safety/check.hpp"
#include "overtake/safety/clearance.hpp"
#include "overtake/safety/edges.hpp"
#include "overtake/safety/limits.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

/// The peak magnitude and the RMS over time of a signal.
class Signal {
 public:
  void add(double value, double dt) {
    peak_ = std::max(peak_, std::abs(value));
    squares_ += square(value) * dt;
    time_ += dt;
  }
  void write(Metrics::Figure& peak, Metrics::Figure& rms) const {
    peak = peak_;
    rms = time_ > 0 ? std::sqrt(squares_ / time_) : peak_;
  }

 private:
  double peak_ = 0;
  double squares_ = 0;
  double time_ = 0;
};

void add_ride(const std::vector<State>& states, Metrics& metrics) {
  Signal steer;
  Signal steer_rate;
  Signal lateral;
  Signal jerk;
  Range accel{0, 0};
  double length = 0;
  steer.add(states.front().steer, 0);
  for (std::size_t i = 1; i < states.size(); ++i) {
    const State& a = states[i - 1];
    const State& b = states[i];
    const double dt = b.t - a.t;
    steer.add(b.steer, dt);
    steer_rate.add((b.steer - a.steer) / dt, dt);
    lateral.add(lateral_accel(a, b), dt);
    if (i > 1)
      jerk.add(
          (lateral_accel(a, b) - lateral_accel(states[i - 2], a)) * 2 / (b.t - states[i - 2].t),
          dt);
    accel.include((b.speed - a.speed) / dt);
    length += norm(b.position() - a.position());
  }
  steer.write(metrics.peak_steer, metrics.rms_steer);
  steer_rate.write(metrics.peak_steer_rate, metrics.rms_steer_rate);
  lateral.write(metrics.peak_lateral_accel, metrics.rms_lateral_accel);
  jerk.write(metrics.peak_lateral_jerk, metrics.rms_lateral_jerk);
  metrics.peak_accel = accel.max;
  metrics.peak_decel = -accel.min;
  metrics.length = length;
  metrics.duration = states.back().t - states.front().t;
}

void add_tracking(const std::vector<State>& states, const Trajectory& plan, Metrics& metrics) {
  Signal error;
  double s = plan.front().s;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const PathFoot foot = foot_on(plan, states[i].position(), s);
    s = foot.point.s;
    error.add(foot.offset, i > 0 ? states[i].t - states[i - 1].t : 0);
  }
  error.write(metrics.peak_tracking_error, metrics.rms_tracking_error);
}

void add_clearances(const World& world, const Motion& motion, Metrics& metrics) {
  if (const std::optional<Approach> nearest = closest_approach(world, motion)) {
    metrics.nearest_obstacle = world.scene.obstacles[nearest->obstacle].id;
    metrics.min_clearance = nearest->gap.distance;
    metrics.min_clearance_t = nearest->t;
    metrics.min_clearance_s = motion.place_at(nearest->t).s - world.start.s;
  }
  const EdgeReport edges = check_edges(world, motion);
  metrics.min_edge_clearance = edges.tightest.room;
  metrics.min_edge_clearance_t = edges.tightest_t;
  metrics.min_edge_clearance_s = motion.place_at(edges.tightest_t).s - world.start.s;
}

/// Whatever steering a run claims, its yaw cannot change faster than full lock turns it.
std::optional<Violation> impossible_turn(const World& world, const Motion& motion) {
  constexpr double kYawNoise = 0.05;
  const double curvature = 1.1 * world.vehicle.curvature_of(world.vehicle.max_steer);
  Range excess{0, 0};  // The turn to the right and to the left that the travel does not explain.
  for (std::size_t i = 1; i < motion.states.size(); ++i) {
    const State& a = motion.states[i - 1];
    const State& b = motion.states[i];
    const double turn = wrap_angle(b.yaw - a.yaw);
    const double possible = curvature * norm(b.position() - a.position());
    excess = {std::min(excess.min + turn + possible, 0.0),
              std::max(excess.max + turn - possible, 0.0)};
    if (std::max(-excess.min, excess.max) <= kYawNoise) continue;
    return located({.kind = "turn", .message = "it turns more tightly {at} than full lock allows"},
                   world, motion, b.t);
  }
  return std::nullopt;
}

/// A drive that begins somewhere else, or whose speeds belie its poses, proves nothing.
std::optional<Violation> implausible(const World& world, const Motion& motion) {
  const double away = norm(motion.states.front().position() - world.scene.ego.position());
  if (away > world.scene.road.lane_width) {
    return located(
        {.kind = "start", .message = fmt::format("it starts {:.1f} m from the ego", away)}, world,
        motion, motion.states.front().t);
  }
  for (std::size_t i = 1; i < motion.states.size(); ++i) {
    const State& a = motion.states[i - 1];
    const State& b = motion.states[i];
    const double moved = norm(b.position() - a.position());
    const double expected = std::abs(a.speed + b.speed) / 2 * (b.t - a.t);
    if (std::abs(moved - expected) <= 0.2 * expected + 0.1 * world.scale()) continue;
    return located(
        {.kind = "jump",
         .message = fmt::format(
             "it moves {:.2f} m in one step {{at}}, but its speed gives {:.2f} m", moved, expected),
         .needed = moved,
         .available = expected},
        world, motion, b.t);
  }
  return std::nullopt;
}

/// In a bend, a long vehicle's place in its lane is off the centre.
bool is_in_lane(const World& world, RoadPoint place) {
  if (std::abs(place.offset) <= world.lane_slack()) return true;
  return world.route.end() > place.s && place.s > world.start.s &&
         std::abs(place.offset - LaneLine(world, place.s).settled(place.s)) <= world.lane_slack();
}

Metrics measure(const World& world, const Motion& motion, const Trajectory& plan) {
  const std::vector<State>& states = motion.states;
  SafetyReport report = check_motion(world, motion);
  if (auto violation = implausible(world, motion))
    report.violations.insert(report.violations.begin(), *violation);
  const RoadPoint end = motion.places.back();
  const double progress = end.s - world.start.s;
  Metrics metrics{
      .pass = report.safe(),
      .done = progress >= world.scene.task.distance - world.scale() && is_in_lane(world, end),
      .violations = std::move(report.violations),
      .excused = std::move(report.excused),
      .progress = progress};
  add_clearances(world, motion, metrics);
  add_passing(world, motion, metrics);
  add_ride(states, metrics);
  if (!plan.empty()) add_tracking(states, plan, metrics);
  const Overhang overhang = overhang_of(world, motion);
  metrics.overhang_depth = overhang.depth;
  metrics.swept_area_off_road = overhang.area;
  for (const MetricField& field : metric_fields()) {
    if (Metrics::Figure& figure = metrics.*field.member) figure = rounded(*figure);
  }
  return metrics;
}

/// A paper's plan may have kinks that no vehicle can follow. They are excused if the body is where
/// it may be, and a fresh rehearsal with the plan's own controller is safe.
void excuse_kinks(const World& world, const Plan& plan, Metrics& metrics) {
  const auto is_of_place = [](const Violation& one) {
    return one.kind == "clearance" || one.kind == "ending" || one.kind.starts_with("road_");
  };
  if (metrics.pass || std::ranges::any_of(metrics.violations, is_of_place)) return;
  if (std::ranges::count(names_of(controllers()), plan.controller.name) == 0) return;
  if (Rehearser(world, plan.controller)(plan.points).violation) return;
  for (Violation& kink : std::exchange(metrics.violations, {})) {
    kink.message += "; " + plan.controller.name + " rounds that off";
    metrics.excused.push_back(std::move(kink));
  }
  metrics.pass = true;
}

}  // namespace

Metrics evaluate(const World& world, const Run& run, const Trajectory& plan) {
  const Motion motion(world, run.states);
  Metrics metrics = measure(world, motion, plan);
  if (auto violation = impossible_turn(world, motion); violation && metrics.pass) {
    metrics.violations.push_back(std::move(*violation));
    metrics.pass = false;
  }
  metrics.of_run = true;
  return metrics;
}

Metrics evaluate(const World& world) {
  const Scene& scene = world.scene;
  if (scene.run) return evaluate(world, *scene.run, scene.plan ? scene.plan->points : Trajectory{});
  if (!scene.plan)
    throw InputError(
        "the scene has no \"plan\" and no \"run\"; pipe it through plan-overtake first");
  Metrics metrics = measure(world, Motion(world, states_of(scene.plan->points, scene.vehicle)), {});
  excuse_kinks(world, *scene.plan, metrics);
  return metrics;
}

Metrics evaluate(const Scene& scene) { return evaluate(World(scene)); }

}  // namespace overtake
