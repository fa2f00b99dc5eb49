#include "overtake/planning/auto/story.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "overtake/core/text.hpp"
#include "overtake/planning/rows.hpp"
#include "overtake/safety/motion.hpp"

namespace overtake::automatic {
namespace {

/// Oncoming traffic is taken to drive at least this fast on a road with no speed limit.
constexpr double kUsualSpeedLimit = 50 * kKilometrePerHour;
constexpr double kNotableDelay = 1;

/// The time for which the ego and an obstacle are abreast.
struct Meeting {
  std::size_t obstacle = 0;
  double t = 0;             ///< When it begins.
  Side side = Side::kLeft;  ///< Of the obstacle, on which the ego is.
  bool overtaken = false;   ///< It is in the ego's lane, and the ego gets ahead of it.
  double gap = kInfinity;
};

std::vector<Meeting> meetings_of(const Space& space, const Motion& motion) {
  const World& world = space.world;
  std::map<std::size_t, Meeting> meetings;
  const auto look = [&](std::size_t i, const Occupancy& one) {
    const State& state = motion.states[i];
    const RoadPoint& ego = motion.places[i];
    const double reach = std::abs(one.speed) * 0.25 + world.scene.task.clearance;
    if (!one.print.s.grown(reach).overlaps(
            {ego.s - world.vehicle.rear_overhang, ego.s + world.vehicle.front()}))
      return;
    const Side side = ego.offset > one.print.offset.middle() ? Side::kLeft : Side::kRight;
    Meeting& meeting =
        meetings.try_emplace(one.obstacle, Meeting{one.obstacle, state.t, side}).first->second;
    const double lane = space.cell_at(ego.s).lane;
    const bool in_lane =
        one.print.offset.grown(world.vehicle.width / 2 + needed_from(world, one.obstacle))
            .contains(lane);
    const bool is_past = in_lane && ego.s > one.print.s.middle();
    // What comes the other way may reach into the lane, and be met without leaving it.
    meeting.overtaken =
        one.speed > -kStandstill
            ? is_past
            : meeting.overtaken || (is_past && std::abs(ego.offset - lane) > world.lane_slack());
    meeting.gap = std::min(meeting.gap, distance(world.body_facing(one.obstacle, state.pose()),
                                                 world.traffic.box_at(one.obstacle, state.t)));
  };
  for (std::size_t i = 0; i < motion.states.size(); ++i) {
    for (const Occupancy& one : space.standing) look(i, one);
    if (space.movers.empty()) continue;
    for (const Occupancy& one : space.traffic_at(motion.states[i].t).movers) look(i, one);
  }
  std::vector<Meeting> all;
  all.reserve(meetings.size());
  for (const auto& [obstacle, meeting] : meetings) all.push_back(meeting);
  std::ranges::stable_sort(all, {}, &Meeting::t);
  return all;
}

/// The moving obstacle that comes nearest to the road just ahead of the ego.
std::optional<std::size_t> leader_of(const Space& space, const Motion& motion) {
  std::optional<std::size_t> leader;
  double least = kInfinity;
  for (std::size_t i = 0; i < motion.states.size() && !space.movers.empty(); ++i) {
    const RoadPoint& ego = motion.places[i];
    for (const Occupancy& one : space.traffic_at(motion.states[i].t).movers) {
      if (one.print.s.min < ego.s ||
          !one.print.offset.grown(space.world.vehicle.width).contains(ego.offset))
        continue;
      if (one.print.s.min - ego.s < least) leader = one.obstacle;
      least = std::min(least, one.print.s.min - ego.s);
    }
  }
  return leader;
}

std::vector<std::string> passes_told(const World& world, const std::vector<Meeting>& meetings) {
  std::vector<std::string> clauses;
  for (const Side side : {world.scene.road.passing_side, opposite(world.scene.road.passing_side)}) {
    std::vector<std::size_t> passed;
    double gap = kInfinity;
    for (const Meeting& meeting : meetings) {
      if (!meeting.overtaken || meeting.side != side) continue;
      passed.push_back(meeting.obstacle);
      gap = std::min(gap, meeting.gap);
    }
    if (!passed.empty())
      clauses.push_back(fmt::format("{} with {:.{}f} m", describe_pass(world, passed, side), gap,
                                    world.scale() < 0.5 ? 2 : 1));
  }
  return clauses;
}

std::optional<double> sight_needed(const World& world, const Motion& motion, double oncoming_gap) {
  const Road& road = world.scene.road;
  const double speed =
      road.speed_limit.value_or(std::max(kUsualSpeedLimit * world.scale(), world.cruise_speed()));
  std::optional<double> needed;
  std::size_t entered = 0;
  for (std::size_t i = 0; i < motion.states.size(); ++i) {
    const RoadPoint& place = motion.places[i];
    const Range body =
        world.route.footprint(world.vehicle.body(motion.states[i].pose()), place.s).offset;
    const double outer = road.passing_side == Side::kLeft ? body.max : -body.min;
    const Range edges = world.route.edges(place.s);
    const bool has_lane =
        (road.passing_side == Side::kLeft ? edges.max : -edges.min) > road.lane_width;
    if (outer <= road.lane_width / 2 || !has_lane) {
      entered = i;
      continue;
    }
    const double time = motion.states[i].t - motion.states[entered].t + oncoming_gap;
    needed = std::max(needed.value_or(0), place.s - motion.places[entered].s + speed * time);
  }
  return needed;
}

}  // namespace

void tell_story(const Space& space, double delay, double oncoming_gap, Proposal& proposal) {
  const World& world = space.world;
  const auto id = [&](std::size_t obstacle) { return world.scene.obstacles[obstacle].id; };
  const Motion motion(world, states_of(proposal.points, world.vehicle));
  const std::vector<Meeting> meetings = meetings_of(space, motion);
  std::vector<std::string> clauses = passes_told(world, meetings);
  proposal.decision = clauses.empty() ? Decision::kKeep : Decision::kOvertake;

  std::optional<std::size_t> met;
  std::optional<std::size_t> awaited;
  for (const Meeting& meeting : meetings) {
    if (meeting.overtaken && !awaited) awaited = met;
    if (!meeting.overtaken && world.traffic.top_speed(meeting.obstacle) > 0) met = meeting.obstacle;
  }
  const std::optional<std::size_t> leader =
      delay > kNotableDelay ? leader_of(space, motion) : std::nullopt;
  if (delay > kNotableDelay && awaited) {
    clauses.insert(clauses.begin(), fmt::format("waits {:.1f} s for {}", delay, id(*awaited)));
  } else if (leader && clauses.empty()) {
    proposal.decision = Decision::kFollow;
    clauses.push_back(fmt::format("follows {}, which costs {:.1f} s", id(*leader), delay));
    if (norm(world.traffic.velocity_at(*leader, motion.states.back().t)) >
        0.9 * world.cruise_speed())
      clauses.back() += "; it is under 10 % slower, and not worth passing";
  }
  if (proposal.points.back().speed == 0) {
    if (proposal.decision != Decision::kOvertake) proposal.decision = Decision::kStop;
    clauses.push_back(fmt::format("stops at s = {:.1f} m", motion.places.back().s - world.start.s));
  }
  if (clauses.empty())
    clauses.emplace_back(std::abs(world.start.offset) > world.lane_slack() ? "returns to its lane"
                                                                           : "keeps its lane");
  proposal.reason = join(clauses, ", then ");
  proposal.figures.set("delay", delay > kNotableDelay ? delay : 0);
  if (const std::optional<double> sight = sight_needed(world, motion, oncoming_gap))
    proposal.figures.set("sight_distance", *sight);
}

}  // namespace overtake::automatic
