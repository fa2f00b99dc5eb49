#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/auto/excuse.hpp"
#include "overtake/planning/auto/reach.hpp"
#include "overtake/planning/auto/speed_optimiser.hpp"
#include "overtake/planning/auto/story.hpp"

namespace overtake {
namespace {

using namespace automatic;

/// The task if there is a way through what stands; else a stop in lane from which the vehicle could
/// still pull out. Empty if the lane cannot be reached at all, or the vehicle is at that stop.
std::optional<Goal> goal_for(const Space& space, const Style& style, Excuse& excuse) {
  const World& world = space.world;
  const Reach roomy = reach_of(space, Fit::kRoomy);
  if (roomy.blocked_at == kInfinity) return Goal{Fit::kRoomy};
  const Reach tight = reach_of(space, Fit::kTight);
  if (tight.blocked_at == kInfinity) return Goal{Fit::kTight};
  if (tight.in_lane.empty()) return std::nullopt;
  excuse = excuse_for(space, tight.in_lane.max, tight.blocked_at);
  const double latest = tight.in_lane.max - world.vehicle.front() - world.scene.task.clearance;
  const double braking = world.start.s + square(world.scene.ego.speed) / (2 * style.decel);
  const double stop_at =
      std::min(std::max({latest - pull_out_gap(world, world.scene.road.lane_width),
                         tight.in_lane.min + world.vehicle.wheelbase, braking}),
               latest - world.scale());
  // With nothing to pass on the way there, the shared step's stop in lane is as good.
  if (tight.in_lane.min <= world.start.s || stop_at < tight.in_lane.min) {
    // That step names an edge or the road's end better, too.
    if (excuse.remedy.empty()) excuse = {};
    return std::nullopt;
  }
  return Goal{roomy.in_lane.max >= stop_at ? Fit::kRoomy : Fit::kTight, stop_at};
}

std::optional<double> accel_on(const Plan* previous) {
  if (previous == nullptr || previous->points.size() < 2) return std::nullopt;
  const Trajectory& points = previous->points;
  return (points[1].speed - points[0].speed) / (points[1].t - points[0].t);
}

/// The same choices, at the times and speeds of a trajectory.
Itinerary retimed(const RoadPath& road_path, const Trajectory& points, const Itinerary& itinerary) {
  Itinerary result;
  for (const PlanPoint& point : points) {
    const double s = road_path.s_at(point.s);
    result.stops.push_back({point.t, s, point.speed, itinerary.at_place(s).offset});
  }
  return result;
}

/// Path and speed in turn, and once more from their own result if the rehearsal fails.
std::optional<Proposal> refine(const Request& request, const Space& space, const Style& style,
                               const Goal& goal, Itinerary itinerary) {
  const double end_s = std::min({itinerary.stops.back().s, goal.stop_at, space.end});
  std::optional<Proposal> proposal;
  for (int round = 0; round < 2; ++round) {
    const auto road_path =
        optimise_path(space, style, itinerary, end_s,
                      request.previous != nullptr ? request.previous->points : Trajectory{});
    if (!road_path) break;
    std::optional<Timing> timing =
        optimise_speed(space, style, goal, *road_path, itinerary, accel_on(request.previous));
    if (!timing) break;
    proposal = {std::move(timing->points)};
    tell_story(space, timing->delay, style.oncoming_gap, *proposal);
    if (!request.rehearser(proposal->points).violation) break;
    itinerary = retimed(*road_path, proposal->points, itinerary);
  }
  return proposal;
}

Proposal propose(const Request& request, Params& params) {
  const World& world = request.world;
  const std::vector<Style> styles = styles_for(world, params);
  const Space space(world);
  Excuse excuse;
  std::optional<Goal> goal = goal_for(space, styles.front(), excuse);
  Proposal fallen{.refusal = excuse.refusal, .remedy = excuse.remedy};
  // A manoeuvre that is under way is not refused for want of sight.
  const bool under_way =
      std::abs(world.start.offset) + world.vehicle.width / 2 > world.scene.road.lane_width / 2;
  const double sight = under_way ? kInfinity : params.find("sight_distance").value_or(kInfinity);

  for (std::size_t i = 0; goal && i < styles.size(); ++i) {
    if (i > 0) goal->fit = Fit::kTight;
    const SearchResult found = search(space, styles[i], *goal);
    if (found.ran_out && fallen.points.empty() && !fallen.refusal) {
      fallen.refusal =
          Violation{.kind = "search_budget",
                    .message = "the search ran out before it found a way through the traffic"};
    }
    if (found.ran_out) break;
    if (!found.itinerary) continue;
    std::optional<Proposal> proposal = refine(request, space, styles[i], *goal, *found.itinerary);
    if (!proposal) continue;
    if (request.rehearser(proposal->points).violation) {
      if (fallen.points.empty()) fallen = std::move(*proposal);
      continue;
    }
    if (const double needed = proposal->figures.find("sight_distance").value_or(0);
        needed > sight) {
      excuse = short_of_sight(needed, sight);
      return {.refusal = excuse.refusal, .remedy = excuse.remedy, .figures = proposal->figures};
    }
    if (excuse.refusal) {
      proposal->reason += fmt::format(", as {}{}{}", excuse.refusal->message,
                                      excuse.remedy.empty() ? "" : "; ", excuse.remedy);
    }
    proposal->refusal = excuse.refusal;
    return std::move(*proposal);
  }
  if (fallen.remedy.empty()) fallen.remedy = slower_start(space);
  return fallen;
}

}  // namespace

Planner auto_planner() {
  ParamSpecs params = style_params();
  params.push_back({"sight_distance",
                    "m",
                    {0, 1e5},
                    {},
                    "start no manoeuvre that needs more of the passing lane in sight; no limit"});
  return {
      {"auto", "searches space and time for its choices, then optimises path and speed", params},
      "feedback",
      propose};
}

}  // namespace overtake
