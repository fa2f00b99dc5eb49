#include "overtake/planning/fall_back.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/lane.hpp"
#include "overtake/planning/speed_profile.hpp"
#include "overtake/safety/check.hpp"
#include "overtake/safety/clearance.hpp"
#include "overtake/safety/edges.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake {
namespace {

double gentle_stop(const World& world) {
  return square(world.scene.ego.speed) / (2 * gentle_decel(world.vehicle));
}

/// The path as a motion whose time is the distance along it.
Motion motion_along(const World& world, const Path& path, double from) {
  std::vector<State> states;
  for (const PlanPoint& p : path) {
    if (states.empty() || p.s > states.back().t) states.push_back({p.s, p.x, p.y, p.yaw, 1});
  }
  Motion motion(world, std::move(states));
  const auto skipped = static_cast<std::ptrdiff_t>(motion.index_at(from));
  motion.states.erase(motion.states.begin(), motion.states.begin() + skipped);
  motion.places.erase(motion.places.begin(), motion.places.begin() + skipped);
  return motion;
}

Violation in_the_way(const World& world, const Motion& motion, const Breach& breach) {
  Violation cause = violation_of(world, motion, breach);
  const Box box = world.traffic.box_at(breach.worst.obstacle, 0);
  cause.s = world.route.footprint(box, motion.place_at(breach.since).s).s.min - world.start.s;
  if (breach.worst.gap.distance == 0) {
    cause.message = fmt::format("{} is in the way at s = {:.1f} m", cause.obstacle, *cause.s);
  }
  return cause;
}

std::optional<Obstruction> too_tight(const World& world, const Path& path, const Motion& motion) {
  const Range steering = world.vehicle.steer_range();
  const auto sharp = [&](const PlanPoint& p) {
    return p.s >= motion.states.front().t &&
           !steering.grown(1e-3).contains(world.vehicle.steer_for(p.curvature));
  };
  const auto first = std::ranges::find_if(path, sharp);
  if (first == path.end()) return std::nullopt;
  double needed = 0;
  for (auto p = first; p != path.end() && sharp(*p); ++p)
    needed = std::max(needed, std::abs(world.vehicle.steer_for(p->curvature)));
  const double limit = first->curvature > 0 ? steering.max : -steering.min;
  return Obstruction{
      located({.kind = "max_steer",
               .message = fmt::format(
                   "the bend {{at}} needs {:.2f} rad of steering; the limit is {:.2f} rad", needed,
                   limit),
               .needed = needed,
               .available = limit},
              world, motion, first->s),
      first->s};
}

std::string describe_stop(const World& world, const Rehearsal& rehearsal) {
  const Motion motion(world, rehearsal.run.states);
  const double covered = motion.places.back().s - world.start.s;
  const double moved = norm(motion.states.back().position() - world.scene.ego.position());
  if (std::max(std::abs(covered), moved) < 0.05 * world.scale()) return "stays where it is";
  return fmt::format("{} at s = {:.1f} m", rehearsal.violation ? "brakes to a stop" : "stops",
                     covered);
}

/// The moving obstacle that is nearest ahead where the drive is held back most.
std::string leader_of(const World& world, const Trajectory& drive, const Trajectory& free) {
  const auto loss = [&](const PlanPoint& p) {
    return point_at_distance(free, p.s).speed - p.speed;
  };
  const PlanPoint& slowest = *std::ranges::max_element(drive, {}, loss);
  const RoadPoint ego = world.line.project(slowest.position(), world.start.s + slowest.s);
  std::string id = "traffic";
  double least = kInfinity;
  for (const std::size_t obstacle : world.traffic.moving()) {
    for (const Occupancy& one : occupancies_of(world, obstacle, slowest.t)) {
      const double aside = std::abs(one.print.offset.clamp(ego.offset) - ego.offset);
      const double remoteness = one.print.s.min - ego.s + 30 * aside;
      if (one.print.s.max < ego.s || remoteness >= least) continue;
      least = remoteness;
      id = world.scene.obstacles[obstacle].id;
    }
  }
  return id;
}

FallBack described(const World& world, const Rehearsal& rehearsal, const Path& path,
                   std::optional<Violation> cause) {
  const Trajectory& drive = rehearsal.points;
  if (drive.back().speed == 0 && cause)
    return {rehearsal, Decision::kStop, describe_stop(world, rehearsal), std::move(cause)};
  const Trajectory free = world.traffic.moving().empty() ? drive : timed(world, path);
  if (drive.back().speed == 0) {
    FallBack stop{rehearsal, Decision::kStop, describe_stop(world, rehearsal)};
    if (!world.traffic.moving().empty() && drive.back().s < free.back().s - world.scale()) {
      stop.action += " behind " + (stop.behind = leader_of(world, drive, free));
    }
    return stop;
  }
  if (drive.back().t < free.back().t + 0.2) return {rehearsal, Decision::kKeep, "keeps its lane"};
  return {rehearsal, Decision::kFollow, "follows " + leader_of(world, drive, free)};
}

/// The ways to brake: into the lane, at the present offset, and with the wheels as they are.
std::vector<Path> braking_paths(const World& world) {
  const Range stretch{world.start.s, world.start.s + gentle_stop(world) + world.vehicle.length()};
  const State& ego = world.scene.ego;
  Path arc;
  for (int i = 0; i <= 20; ++i) {
    const double curvature = world.vehicle.curvature_of(ego.steer);
    const Pose pose = along_arc(ego.pose(), curvature, stretch.size() * i / 20);
    arc.push_back({0, stretch.size() * i / 20, pose.x, pose.y, pose.yaw, curvature});
  }
  if (ego.speed == 0) return {arc};
  return {path_from_offsets(world, stretch, LaneLine(world, stretch.max)),
          path_from_offsets(world, stretch, [&](double) { return world.start.offset; }), arc};
}

/// How bad an unsafe run is: by the speed of any impact, and then by how little room is left.
double harm_of(const World& world, const Rehearsal& rehearsal) {
  const Motion motion(world, rehearsal.run.states);
  double harm = std::max(-check_edges(world, motion).tightest.room, 0.0);
  for (const Breach& breach : breaches_of(world, motion)) {
    if (breach.excused) continue;
    harm += breach.needed - breach.worst.gap.distance;
    if (breach.worst.gap.distance == 0) harm += 10 + motion.state_at(breach.worst.t).speed;
  }
  return harm;
}

}  // namespace

std::optional<Obstruction> first_obstruction(const World& world, const Path& path, double from) {
  const Motion motion = motion_along(world, path, from);
  std::optional<Obstruction> first = too_tight(world, path, motion);
  double gap = world.vehicle.wheelbase / 2;
  if (EdgeReport edges = check_edges(world, motion);
      edges.violation && (!first || edges.since < first->reached_at)) {
    first = {std::move(*edges.violation), edges.since};
  }
  const std::vector<Breach> breaches = breaches_of(world, motion, Among::kParked);
  if (!breaches.empty() && (!first || breaches.front().since < first->reached_at)) {
    first = {in_the_way(world, motion, breaches.front()), breaches.front().since};
    gap = pull_out_gap(world, world.scene.road.lane_width) - world.scene.task.clearance;
  }
  if (!first) return std::nullopt;
  first->cause.t.reset();
  const double latest = first->reached_at - 0.1 * world.scale();
  first->stop_at = std::max(
      {first->reached_at - gap, std::min(gentle_stop(world), latest - world.scale()), 0.0});
  return first;
}

FallBack stop_at_once(const World& world, Rehearser& rehearser) {
  const std::vector<Path> paths = braking_paths(world);
  for (const Path& path : paths) {
    const Rehearsal& gentle = rehearser(timed(world, path, {.stop_at = gentle_stop(world)}));
    if (!gentle.violation) return {gentle, Decision::kStop, describe_stop(world, gentle)};
  }
  Rehearsal best;
  double least_harm = kInfinity;
  for (const Path& path : paths) {
    const Rehearsal& hard = rehearser(timed(world, path, {.stop_at = 0}));
    const double harm = hard.violation ? harm_of(world, hard) : -1;
    if (harm < least_harm - 0.01) best = hard;
    least_harm = std::min(least_harm, harm);
  }
  return {best, Decision::kStop, describe_stop(world, best)};
}

FallBack fall_back(const World& world, Rehearser& rehearser) {
  const LaneLine lane(world, finish_s(world));
  const Path path =
      path_from_offsets(world, {world.start.s, std::max(finish_s(world), lane.joined_at())}, lane);
  std::optional<Violation> cause;
  Pace pace{.yields = true};
  if (std::optional<Obstruction> obstruction = first_obstruction(world, path)) {
    cause = std::move(obstruction->cause);
    pace.stop_at = obstruction->stop_at;
  }
  for (int attempt = 0; attempt < 4; ++attempt) {
    const Rehearsal& rehearsal = rehearser(timed(world, path, pace));
    if (!rehearsal.violation) return described(world, rehearsal, path, std::move(cause));
    if (!cause) cause = rehearsal.violation;
    const double failed_at = point_at_time(rehearsal.points, *rehearsal.violation->t).s;
    pace.stop_at = std::min(failed_at, pace.stop_at.value_or(kInfinity)) -
                   world.vehicle.length() * (1 + attempt);
    if (*pace.stop_at <= gentle_stop(world)) break;
  }
  FallBack stop = stop_at_once(world, rehearser);
  stop.cause = std::move(cause);
  return stop;
}

}  // namespace overtake
