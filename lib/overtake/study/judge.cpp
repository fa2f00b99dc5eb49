#include "overtake/study/judge.hpp"

#include "overtake/safety/motion.hpp"

namespace overtake {
namespace {

/// A vehicle holds the ego up if it is slower than this share of the cruising speed, and less than
/// this many seconds ahead at that speed.
constexpr double kSlowShare = 0.9;
constexpr double kHeadway = 4;

/// The obstacle behind which the run ends, if it is a slower one in the ego's lane.
const Obstacle* holding_up(const Scene& scene) {
  const World world(scene);
  const Motion motion(world, scene.run->states);
  const double t = motion.states.back().t;
  const double ego_s = motion.places.back().s;
  const double reach = kHeadway * world.cruise_speed() + scene.vehicle.front();
  const double half_lane = scene.vehicle.width / 2 + scene.task.clearance;
  for (const std::size_t i : world.traffic.moving()) {
    if (world.traffic.appears_at(i) > t) continue;
    const Box box = world.traffic.box_at(i, t);
    if (distance(box, motion.states.back().position()) > reach) continue;
    const Footprint print = world.route.footprint(box, ego_s);
    const double speed =
        dot(world.traffic.velocity_at(i, t), world.line.at(print.s.middle()).tangent);
    if (print.s.min > ego_s && print.offset.overlaps({-half_lane, half_lane}) &&
        speed > kStandstill && speed < kSlowShare * world.cruise_speed())
      return &scene.obstacles[i];
  }
  return nullptr;
}

}  // namespace

void judge(const Scene& scene, CaseResult& result) {
  const Metrics& metrics = *scene.metrics;
  result.metrics = metrics;
  result.controller = scene.run->controller.name;
  if (scene.plan) {
    result.decision = name_of(scene.plan->decision);
    result.reason = scene.plan->reason;
    result.planning_time = scene.plan->planning_time;
  }
  if (!metrics.pass) {
    result.outcome = Outcome::kUnsafe;
    result.cause = metrics.violations.front().kind;
    result.reason = metrics.violations.front().message;
    return;
  }
  const Obstacle* leader = metrics.done ? holding_up(scene) : nullptr;
  result.outcome = metrics.done && leader == nullptr ? Outcome::kDone : Outcome::kRefused;
  if (result.outcome == Outcome::kDone) return;
  result.cause = leader != nullptr ? "follow" : "stop";
  if (scene.plan && scene.plan->violation) result.cause = scene.plan->violation->kind;
  if (scene.plan) return;
  if (!scene.run->events.empty()) result.reason = scene.run->events.back().reason;
  if (leader != nullptr) result.reason = "ends behind " + leader->id;
}

}  // namespace overtake
