#include "overtake/planning/plan_overtake.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/planning/fall_back.hpp"
#include "overtake/safety/check.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

constexpr double kFarthestStart = 10;  ///< In lane widths from the road.
constexpr double kSteepestStart = 75 * kDegree;
/// A drive that comes to rest later than this does so because a plan may last no longer.
constexpr double kLongDrive = 0.9 * kMaxDuration;

/// Joins the clauses that are not empty.
std::string sentence(std::vector<std::string> clauses) {
  std::erase(clauses, "");
  return join(clauses, "; ");
}

Plan plan_of(const Rehearsal& rehearsal, Decision decision, const std::string& reason) {
  return {.decision = decision,
          .safe = !rehearsal.violation,
          .reason = sentence(
              {rehearsal.violation ? "not safe: " + rehearsal.violation->message : "", reason,
               rehearsal.excused.empty() ? "" : rehearsal.excused.front().message}),
          .controller = rehearsal.run.controller,
          .violation = rehearsal.violation,
          .points = rehearsal.points};
}

/// Why no planner is asked: nothing was seen, or the ego is nowhere near the road.
std::optional<Violation> unplannable(const World& world) {
  if (world.scene.scan && world.scene.scan->points == 0) {
    return Violation{.kind = "no_scan",
                     .message = "the scan has no points, so nothing is known of the road"};
  }
  const RoadPoint start = world.start;
  const double away = norm({start.s - std::clamp(start.s, 0.0, world.route.end()),
                            start.offset - world.route.edges(start.s).clamp(start.offset)});
  const double limit = kFarthestStart * world.scene.road.lane_width;
  if (away <= limit) return std::nullopt;
  return Violation{.kind = "start",
                   .message = fmt::format(
                       "the {} is {:.0f} m from the road, so the two may be in different frames",
                       world.vehicle.name, away),
                   .position = world.scene.ego.position(),
                   .needed = away,
                   .available = limit};
}

/// For an ego that stands across the road or against it, this is the cause of whatever else fails.
std::optional<Violation> facing_away(const World& world) {
  const double angle = std::abs(wrap_angle(world.scene.ego.yaw - world.line.at(world.start.s).yaw));
  if (angle <= kSteepestStart) return std::nullopt;
  return Violation{
      .kind = "heading",
      .message = fmt::format("the {} faces {:.0f} degrees away from the road's direction",
                             world.vehicle.name, angle / kDegree),
      .s = 0,
      .position = world.scene.ego.position(),
      .needed = angle,
      .available = kSteepestStart};
}

Plan stopped(const World& world, Rehearser& rehearser, const Violation& cause) {
  const FallBack fall = stop_at_once(world, rehearser);
  Plan plan = plan_of(fall.rehearsal, fall.decision, sentence({cause.message, fall.action}));
  if (plan.safe) plan.violation = cause;
  return plan;
}

/// A controller that watches the road for itself may stop where the plan goes on.
bool is_held_up(const Rehearsal& rehearsal) {
  return rehearsal.points.back().speed >= kStandstill && rehearsal.run.states.back().speed == 0;
}

/// The evidence for a drive that ends at rest short of the task with nothing standing in its way.
std::optional<Violation> unfinished(const World& world, const Rehearsal& rehearsal,
                                    const std::string& behind) {
  if (rehearsal.violation || rehearsal.run.states.back().speed > 0) return std::nullopt;
  const Motion motion(world, rehearsal.run.states);
  const double t = motion.states.back().t;
  Violation cause{.kind = "traffic",
                  .message = behind + " does not clear the lane",
                  .obstacle = behind,
                  .needed = world.scene.task.distance,
                  .available = motion.places.back().s - world.start.s};
  if (*cause.available >= *cause.needed - world.scale()) return std::nullopt;
  if (is_held_up(rehearsal)) {
    cause.kind = "controller";
    cause.message = fmt::format("the {} controller stops {{at}}", rehearsal.run.controller.name);
  } else if (behind.empty()) {
    cause.kind = "time";
    cause.message = fmt::format("time runs out {{at}} (t = {:.0f} s)", t);
  }
  return located(std::move(cause), world, motion, t);
}

/// A controller that watches the road for itself may steer round what the plan only brakes for.
std::string swerve_of(const World& world, const Rehearsal& rehearsal) {
  double furthest = 0;
  double s = 0;
  for (const State& state : rehearsal.run.states) {
    const PathFoot foot = foot_on(rehearsal.points, state.position(), s);
    s = foot.point.s;
    furthest = std::max(furthest, std::abs(foot.offset));
  }
  if (rehearsal.violation || furthest < world.scene.road.lane_width / 3) return "";
  return fmt::format("the {} controller steers {:.1f} m off that path",
                     rehearsal.run.controller.name, furthest);
}

Plan in_lane(const World& world, Rehearser& rehearser, std::optional<Violation> cause,
             const std::string& remedy) {
  const FallBack fall = fall_back(world, rehearser);
  if (const auto heading = facing_away(world); heading && fall.decision == Decision::kStop) {
    return stopped(world, rehearser, *heading);
  }
  if (!cause) cause = fall.cause;
  if (!cause) cause = unfinished(world, fall.rehearsal, fall.behind);
  const std::optional<Violation>& failure = fall.rehearsal.violation;
  const bool is_news =
      cause && !(failure && failure->kind == cause->kind && failure->obstacle == cause->obstacle);
  const bool held_up = cause && is_held_up(fall.rehearsal);
  Plan plan = plan_of(fall.rehearsal, held_up ? Decision::kStop : fall.decision,
                      sentence({is_news ? cause->message : "", held_up ? "" : fall.action,
                                swerve_of(world, fall.rehearsal), remedy}));
  if (plan.safe) plan.violation = std::move(cause);
  return plan;
}

/// The id of the moving obstacle that the run ends behind; empty if there is none.
std::string traffic_ahead(const World& world, const Run& run) {
  const auto obstacle =
      braking_room(world, Motion(world, run.states).places.back(), run.states.back().t).obstacle;
  return obstacle && world.traffic.top_speed(*obstacle) > 0 ? world.scene.obstacles[*obstacle].id
                                                            : "";
}

Plan accepted(const World& world, const Proposal& proposal, const Rehearsal& rehearsal) {
  std::optional<Violation> cut_short;
  if (is_held_up(rehearsal) || (!proposal.refusal && rehearsal.points.back().t > kLongDrive)) {
    cut_short = unfinished(world, rehearsal, "");
  } else if (!proposal.refusal && rehearsal.points.back().speed == 0) {
    const std::string id = traffic_ahead(world, rehearsal.run);
    if (!id.empty()) cut_short = unfinished(world, rehearsal, id);
  }
  Plan plan =
      plan_of(rehearsal, cut_short && is_held_up(rehearsal) ? Decision::kStop : proposal.decision,
              cut_short && proposal.decision != Decision::kStop
                  ? fmt::format("{}, but {}", proposal.reason, cut_short->message)
                  : proposal.reason);
  if (plan.safe) plan.violation = cut_short ? cut_short : proposal.refusal;
  return plan;
}

Plan checked(const World& world, const Proposal& proposal, Rehearser& rehearser, bool unchecked) {
  if (const auto cause = unplannable(world)) return stopped(world, rehearser, *cause);
  if (proposal.points.empty()) return in_lane(world, rehearser, proposal.refusal, proposal.remedy);
  Rehearsal rehearsal = rehearser(proposal.points);
  if (!rehearsal.violation || unchecked) return accepted(world, proposal, rehearsal);
  rehearsal.violation->message.insert(0, "on the proposed path ");
  Plan plan = in_lane(world, rehearser, rehearsal.violation, proposal.remedy);
  plan.rejected = std::move(rehearsal.points);
  return plan;
}

}  // namespace

Plan settle(const World& world, Proposal proposal, Rehearser& rehearser, bool unchecked) {
  Plan plan = checked(world, proposal, rehearser, unchecked);
  for (const auto& [name, value] : proposal.figures) {
    if (std::isfinite(value)) plan.figures.set(name, rounded(value));
  }
  plan.sketches = std::move(proposal.sketches);
  return plan;
}

Plan plan_overtake(const World& world, const PlanOptions& options) {
  const Planner& planner =
      options.planner.name.empty() ? planners().front() : planner_named(options.planner.name);
  Params params =
      at_place(planner.name, [&] { return with_defaults(planner.params, options.planner.params); });
  Rehearser rehearser(
      world, {options.controller.name.empty() ? planner.controller : options.controller.name,
              options.controller.params});
  const Request request{world, rehearser, options.seed, options.sketches, options.previous};
  Proposal proposal = unplannable(world) ? Proposal{} : planner.propose(request, params);
  Plan plan = settle(world, std::move(proposal), rehearser, options.unchecked);
  plan.planner = planner.name;
  plan.params = std::move(params);
  return plan;
}

Plan plan_overtake(const Scene& scene, const PlanOptions& options) {
  return plan_overtake(World(scene), options);
}

}  // namespace overtake
