#include "overtake/planning/moving/legs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/planning/fall_back.hpp"
#include "overtake/planning/rows.hpp"
#include "overtake/planning/speed_profile.hpp"

namespace overtake::moving {
namespace {

/// The scene with the ego at `end`, whose road coordinate is `s`, and with time counted from then.
Scene scene_after(const World& world, const PlanPoint& end, double s) {
  Scene scene{.vehicle = world.vehicle,
              .road = world.scene.road,
              .ego = {0, end.x, end.y, end.yaw, end.speed, world.vehicle.steer_for(end.curvature)},
              .task = world.scene.task,
              .obstacles = world.scene.obstacles};
  scene.task.distance = std::max(world.goal_s() - s, 0.1 * world.scale());
  for (const std::size_t i : world.traffic.moving()) {
    Obstacle& obstacle = scene.obstacles[i];
    const Pose pose = world.traffic.pose_at(i, end.t);
    obstacle.x = pose.x;
    obstacle.y = pose.y;
    obstacle.yaw = pose.yaw;
    for (TimedPose& sample : obstacle.trajectory) sample.t -= end.t;
  }
  return scene;
}

/// Counts the place and time of a later leg's refusal from the start of the whole plan.
void recount(Violation& refusal, double distance, double time) {
  const auto shift = [&](std::optional<double>& value, const char* name, double by) {
    if (!value) return;
    const auto text = [&] { return fmt::format("{} = {:.1f} ", name, *value); };
    const std::string before = text();
    *value += by;
    if (const std::size_t at = refusal.message.find(before); at != std::string::npos) {
      refusal.message.replace(at, before.size(), text());
    }
  };
  shift(refusal.s, "s", distance);
  shift(refusal.t, "t", time);
}

Leg rest_in_lane(const World& world, const LaneLine& lane) {
  const double length = std::max(finish_s(world), lane.joined_at()) - world.start.s;
  const std::size_t steps = step_count(length, leg_step(world));
  const double step = length / static_cast<double>(steps);
  std::vector<Lateral> states;
  for (std::size_t i = 0; i <= steps; ++i) {
    states.push_back(
        lateral_at(world, std::cref(lane), world.start.s + step * static_cast<double>(i)));
  }
  const Path path = path_of(world, states, step);
  Leg leg{{.decision = Decision::kKeep}};
  Pace pace{.yields = true};
  if (std::optional<Obstruction> obstruction = first_obstruction(world, path)) {
    pace.stop_at = obstruction->stop_at;
    leg.refusal = std::move(obstruction->cause);
  }
  leg.points = timed(world, path, pace);
  return leg;
}

/// The legs so far, as one proposal.
class Journey {
 public:
  explicit Journey(const World& world) : world_(world), s_(world.start.s) {}

  void add(Leg leg) {
    const PlanPoint from = whole_.points.empty() ? PlanPoint{} : whole_.points.back();
    if (whole_.figures.empty()) whole_.figures = std::move(leg.figures);
    if (whole_.remedy.empty()) whole_.remedy = std::move(leg.remedy);
    whole_.sketches.insert(whole_.sketches.end(), leg.sketches.begin(), leg.sketches.end());
    if (leg.refusal && !whole_.refusal) {
      recount(*leg.refusal, s_ - world_.start.s, from.t);
      whole_.refusal = std::move(leg.refusal);
      explained_ = !leg.reason.empty();
    }
    if (leg.points.empty()) return;
    if (!leg.reason.empty()) clauses_.push_back(leg.reason);
    if (whole_.points.empty() || leg.decision == Decision::kOvertake)
      whole_.decision = leg.decision;
    for (std::size_t i = whole_.points.empty() ? 0 : 1; i < leg.points.size(); ++i) {
      PlanPoint& point = whole_.points.emplace_back(leg.points[i]);
      s_ = world_.line.project(point.position(), s_ + point.s - leg.points[i > 0 ? i - 1 : 0].s).s;
      point.t += from.t;
      point.s += from.s;
    }
  }

  [[nodiscard]] const Trajectory& points() const { return whole_.points; }
  /// The road coordinate of the last point.
  [[nodiscard]] double s() const { return s_; }

  [[nodiscard]] Proposal finished() && {
    if (whole_.refusal && !explained_ && !whole_.points.empty()) {
      const char* action = whole_.points.back().speed == 0 ? "stops" : "keeps its lane";
      clauses_.push_back(fmt::format("{}, as {}", action, whole_.refusal->message));
    }
    whole_.reason = join(clauses_, ", then ");
    return std::move(whole_);
  }

 private:
  const World& world_;
  Proposal whole_;
  std::vector<std::string> clauses_;
  bool explained_ = false;
  double s_;
};

LaneLine lane_of(const World& world) {
  return {world, std::min(finish_s(world) + 20 * world.vehicle.length(),
                          std::max(world.route.end(), finish_s(world)))};
}

}  // namespace

Proposal leg_by_leg(const World& world, const LegPlanner& plan_leg) {
  Journey journey(world);
  Leg leg = plan_leg(world, lane_of(world));
  while (!leg.points.empty()) {
    const bool in_lane = leg.decision == Decision::kOvertake;
    const bool is_last = leg.is_last;
    journey.add(std::exchange(leg, {}));
    if (in_lane && journey.s() >= world.goal_s()) break;
    const Scene scene = scene_after(world, journey.points().back(), journey.s());
    const World later(scene, world, journey.s());
    const LaneLine lane = lane_of(later);
    if (!is_last && journey.points().back().t < kMaxDuration) leg = plan_leg(later, lane);
    if (!leg.points.empty()) continue;
    journey.add(std::exchange(leg, {}));
    journey.add(rest_in_lane(later, lane));
  }
  journey.add(std::move(leg));
  return std::move(journey).finished();
}

std::optional<Proposal> carried_on(const Request& request) {
  const Plan* plan = request.previous;
  if (plan == nullptr || plan->decision != Decision::kOvertake || plan->points.size() < 2 ||
      plan->points.back().speed == 0 || request.rehearser(plan->points).violation) {
    return std::nullopt;
  }
  return Proposal{.points = plan->points,
                  .reason = plan->reason,
                  .refusal = plan->violation,
                  .figures = plan->figures,
                  .sketches = plan->sketches};
}

Lateral lateral_at(const World& world, const std::function<double(double)>& offset, double s) {
  const double h = 0.01 * world.scale();
  const double behind = offset(s - h);
  const double here = offset(s);
  const double ahead = offset(s + h);
  return {here, (ahead - behind) / (2 * h), (ahead - 2 * here + behind) / square(h)};
}

Lateral blend(const Lateral& lane, double offset, const Lateral& share) {
  const double shift = offset - lane.offset;
  const double rest = 1 - share.offset;
  return {lane.offset + share.offset * shift, rest * lane.slope + share.slope * shift,
          rest * lane.bend - 2 * share.slope * lane.slope + share.bend * shift};
}

double leg_step(const World& world) {
  // The check of the road's edges subdivides steps of over half a wheelbase, at a far higher cost.
  return std::clamp(0.05 * world.cruise_speed(), 0.4 * world.scale(),
                    0.45 * world.vehicle.wheelbase);
}

Path path_of(const World& world, const std::vector<Lateral>& states, double step) {
  Path path;
  path.reserve(states.size());
  for (const Lateral& state : states) {
    const double s = world.start.s + step * static_cast<double>(path.size());
    path.push_back(path_point(world.line.at(s), state));
  }
  measure(path);
  return path;
}

std::optional<Violation> ends_too_late(const World& world, double s, double speed) {
  return road_too_short(world, s + world.vehicle.braking_distance(speed));
}

}  // namespace overtake::moving
