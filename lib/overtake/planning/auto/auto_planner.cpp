#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/auto/excuse.hpp"
#include "overtake/planning/auto/reach.hpp"
#include "overtake/planning/auto/speed_optimiser.hpp"
#include "overtake/planning/auto/story.hpp"

namespace overtake {
namespace {

using namespace automatic;

/// A stop in lane, short of where the way ends, from which the vehicle could still pull out. Empty
/// if there is nothing to pass on the way there: the shared step's stop is then as good.
std::optional<double> stop_for(const World& world, const Style& style, const Reach& reach) {
  if (reach.in_lane.empty() || reach.in_lane.min <= world.start.s) return std::nullopt;
  const double latest = reach.in_lane.max - world.vehicle.front() - world.scene.task.clearance;
  const double braking = world.start.s + square(world.scene.ego.speed) / (2 * style.decel);
  const double stop_at =
      std::min(std::max({latest - pull_out_gap(world, world.scene.road.lane_width),
                         reach.in_lane.min + world.vehicle.wheelbase, braking}),
               latest - world.scale());
  return stop_at < reach.in_lane.min ? std::nullopt : std::optional(stop_at);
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

class AutoPlanner {
 public:
  AutoPlanner(const Request& request, Params& params)
      : request_(request),
        world_(request.world),
        styles_(styles_for(world_, params)),
        space_(world_) {}

  /// The task, if there is a way through what stands; else as far as is useful.
  Proposal propose() {
    const Reach roomy = reach_of(space_, Fit::kRoomy);
    const bool easy = roomy.blocked_at == kInfinity;
    const Reach tight = easy ? roomy : reach_of(space_, Fit::kTight);
    const bool fits = tight.blocked_at == kInfinity;
    std::optional<Proposal> proposal;
    if (fits) proposal = reach({easy ? Fit::kRoomy : Fit::kTight});
    if (!proposal && !easy && reach_of(space_, Fit::kAngled).blocked_at == kInfinity)
      proposal = reach({Fit::kAngled});
    if (proposal) return std::move(*proposal);
    if (!easy) return stop_short(fits ? roomy : tight, roomy);
    return give_up(failed_ || ran_out_ ? Excuse{} : no_gap_in_traffic(space_));
  }

 private:
  /// Path and speed in turn, and once more from their own result if the rehearsal fails.
  std::optional<Proposal> refine(const Style& style, const Goal& goal, Itinerary itinerary) {
    const double end_s = std::min({itinerary.stops.back().s, goal.stop_at, space_.end});
    const Plan* previous = request_.previous;
    for (int round = 0; round < 2; ++round) {
      const auto road_path = optimise_path(space_, style, itinerary, end_s,
                                           previous != nullptr ? previous->points : Trajectory{});
      if (!road_path) break;
      std::optional<Timing> timing =
          optimise_speed(space_, style, goal, *road_path, itinerary, accel_on(previous));
      if (!timing) break;
      Proposal proposal{std::move(timing->points)};
      tell_story(space_, timing->delay, styles_.front().oncoming_gap, proposal);
      const bool stalls = goal.stop_at == kInfinity && proposal.points.back().speed == 0;
      if (!request_.rehearser(proposal.points).violation && !stalls) return proposal;
      itinerary = retimed(*road_path, proposal.points, itinerary);
      if (!failed_ && !stalls) failed_ = std::move(proposal);
    }
    return std::nullopt;
  }

  /// The first style's plan that passes its rehearsal.
  std::optional<Proposal> reach(Goal goal) {
    for (const Style& style : styles_) {
      const SearchResult found = search(space_, style, goal);
      ran_out_ = found.ran_out;
      if (ran_out_) break;
      for (const Itinerary& itinerary : found.itineraries) {
        if (std::optional<Proposal> proposal = refine(style, goal, itinerary)) return proposal;
      }
      goal.fit = std::max(goal.fit, Fit::kTight);
    }
    return std::nullopt;
  }

  Proposal stop_short(const Reach& furthest, const Reach& roomy) {
    if (furthest.in_lane.empty()) return give_up({});
    const Excuse excuse = excuse_for(space_, furthest.in_lane.max, furthest.blocked_at);
    const std::optional<double> stop_at = stop_for(world_, styles_.front(), furthest);
    std::optional<Proposal> proposal;
    if (stop_at)
      proposal = reach({roomy.in_lane.max >= *stop_at ? Fit::kRoomy : Fit::kTight, *stop_at});
    // The shared step names an edge or an end just as well.
    if (!proposal)
      return give_up(excuse.refusal->obstacle.empty() && excuse.remedy.empty() ? Excuse{} : excuse);
    proposal->reason += fmt::format(", as {}{}{}", excuse.refusal->message,
                                    excuse.remedy.empty() ? "" : "; ", excuse.remedy);
    proposal->refusal = excuse.refusal;
    return std::move(*proposal);
  }

  /// Hands the shared step the clearest account there is: an excuse, a failed proposal, or the
  /// budget.
  Proposal give_up(const Excuse& excuse) {
    Proposal proposal{.refusal = excuse.refusal, .remedy = excuse.remedy};
    if (!proposal.refusal && failed_) proposal = std::move(*failed_);
    if (!proposal.refusal && !failed_ && ran_out_) {
      proposal.refusal = {
          .kind = "search_budget",
          .message = "the search ran out before it found a way through the traffic"};
    }
    if (std::string slower = slower_start(space_); !slower.empty())
      proposal.remedy = std::move(slower);
    return proposal;
  }

  const Request& request_;
  const World& world_;
  std::vector<Style> styles_;
  Space space_;
  std::optional<Proposal> failed_;  ///< The first that did not pass its rehearsal.
  bool ran_out_ = false;
};

Proposal propose(const Request& request, Params& params) {
  Proposal proposal = AutoPlanner(request, params).propose();
  const World& world = request.world;
  // A manoeuvre that is under way is not refused for want of sight.
  const bool under_way =
      std::abs(world.start.offset) + world.vehicle.width / 2 > world.scene.road.lane_width / 2;
  const double needed = proposal.figures.find("sight_distance").value_or(0);
  if (under_way || needed <= params.find("sight_distance").value_or(kInfinity)) return proposal;
  const Excuse excuse = short_of_sight(needed, params["sight_distance"]);
  return {.refusal = excuse.refusal, .remedy = excuse.remedy, .figures = proposal.figures};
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
