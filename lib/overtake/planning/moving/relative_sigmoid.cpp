// The planner of Huang et al. 2019. Its curve depends on the present alone, so it carries on from
// any state of its manoeuvre.

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/planning/moving/legs.hpp"
#include "overtake/planning/moving/relative_curve.hpp"
#include "overtake/planning/speed_profile.hpp"

namespace overtake::moving {
namespace {

/// The time in which the ego covers one mu of relative distance: the paper's 0.5 s, or as long as
/// the vehicle needs. A sigmoid's second and third derivatives peak at 0.0962 and 0.125.
double time_scale(const World& world) {
  const Vehicle& vehicle = world.vehicle;
  const double speed = world.cruise_speed();
  const double shift = world.scene.road.lane_width;
  const double bend = std::min(vehicle.max_curvature(), vehicle.max_lateral_accel / square(speed));
  const double rate = vehicle.max_steer_rate / (vehicle.wheelbase * speed);
  return std::max({0.5, std::sqrt(0.0962 * shift / (0.35 * bend)) / speed,
                   std::cbrt(0.125 * shift / (0.5 * rate)) / speed});
}

/// Adds mu, which depends on the lead, if `params` lacks it.
RelativeCurve curve_for(const World& world, const Row& row, Params& params) {
  const Vehicle& vehicle = world.vehicle;
  const double by_speed = (world.cruise_speed() - row.speed) * time_scale(world);
  const double mu =
      params.set_default("mu", rounded(std::max(by_speed, vehicle.wheelbase / 10), 4));
  const double touching = (vehicle.length() + row.print.s.size()) / 2 + world.scene.task.clearance;
  return {mu, params["safety_time"], params["compensation"], touching + params["body_margin"] * mu};
}

double out_of_lane(const World& world, const LaneLine& lane) {
  return world.start.offset - lane.settled(world.start.s);
}

/// If the ego is out of its lane: the foremost thing in that lane that is beside it or behind it.
std::optional<Row> row_beside(const World& world, const LaneLine& lane, double reach) {
  if (std::abs(out_of_lane(world, lane)) <= world.lane_slack() / 2) return std::nullopt;
  const Vehicle& vehicle = world.vehicle;
  const double clearance = world.scene.task.clearance;
  const double center = lane.settled(world.start.s);
  const Range band = Range{center, center}.grown(vehicle.width / 2 + clearance);
  const double front = world.start.s + vehicle.front() + clearance + vehicle.wheelbase / 2;
  std::optional<Row> row;
  for (const Occupancy& one : occupancies_in(world, {world.start.s - reach, front})) {
    if (one.speed < -kStandstill || !one.print.offset.overlaps(band)) continue;
    if (row && row->print.s.max > one.print.s.max) continue;
    row = {{one.obstacle}, one.print, one.speed < kStandstill ? 0 : one.speed};
  }
  return row;
}

/// The row that the ego is passing, or else the next.
std::optional<Row> row_in_hand(const World& world, const LaneLine& lane, Params params) {
  const double speed = world.cruise_speed();
  const double reach = 2 * params["safety_time"] * speed + params["compensation"];
  std::vector<Row> ahead = rows_ahead(world, lane, reach + 5 * time_scale(world) * speed);
  std::optional<Row> row = row_beside(world, lane, reach);
  if (row && row->print.s.max < world.start.s) {
    // Once past the curve's way back, only the rest of that curve is left to drive.
    const RelativeCurve curve = curve_for(world, *row, params);
    const double past = center_at(world.vehicle, world.start.s) - row->print.s.middle();
    const double faster = speed - row->speed;
    const double back = faster >= kStandstill
                            ? curve.safe_distance(faster) + curve.compensation
                            : curve.least_distance + row->speed - 2 * curve.safety_time * faster;
    if (past > back && (!ahead.empty() || faster < kStandstill)) row.reset();
  }
  if (ahead.empty()) return row;
  Row& next = ahead.front();
  if (!row || std::ranges::count(next.obstacles, row->obstacles.front()) > 0) return next;
  if (next.print.s.min - row->print.s.max < reach &&
      std::abs(next.speed - row->speed) < 0.5 * world.scale()) {
    row->obstacles.insert(row->obstacles.end(), next.obstacles.begin(), next.obstacles.end());
    row->print.s.include(next.print.s);
    row->print.offset.include(next.print.offset);
  }
  return row;
}

Violation as_fast(const World& world, const Row& row, double lead_speed, double t) {
  return refusal_at(
      world, row,
      {.kind = "lead_speed",
       .message = fmt::format("{} reaches {:.1f} m/s, and the desired speed is {:.1f} m/s",
                              ids_of(world, row.obstacles), lead_speed, world.cruise_speed()),
       .t = t,
       .needed = lead_speed,
       .available = world.cruise_speed()});
}

/// Gives up for `cause`: holds its offset and slows until it is behind the row, from where the rest
/// of the plan returns to the lane. It has no points if the ego is behind already, or cannot be.
Leg drop_back(const World& world, const LaneLine& lane, const Row& row, Violation cause) {
  constexpr double kSpeedShare = 0.6;
  constexpr double kLongest = 40;
  Leg leg{{.decision = Decision::kFollow, .refusal = std::move(cause)}, true};
  const Vehicle& vehicle = world.vehicle;
  const auto is_behind = [&](const PlanPoint& ego) {
    const Lead lead = lead_at(world, row, ego.t);
    const double s = world.line.project(ego.position(), world.start.s + ego.s).s;
    const double closing = std::max(ego.speed - lead.speed, 0.0);
    return lead.s.min - s - vehicle.front() > world.scene.task.clearance + vehicle.wheelbase / 2 +
                                                  square(closing) / gentle_decel(vehicle);
  };
  const State& ego = world.scene.ego;
  if (row.speed == 0 || std::abs(out_of_lane(world, lane)) <= world.lane_slack() ||
      is_behind({0, 0, ego.x, ego.y, ego.yaw, 0, ego.speed})) {
    return leg;
  }
  const double speed = kSpeedShare * std::min(row.speed, world.cruise_speed());
  const double step = leg_step(world);
  const double length =
      std::min(kLongest * std::max(ego.speed, speed), world.route.end() - world.start.s);
  // As far out as it is, but no nearer to the row than a pass would be.
  const double side = out_of_lane(world, lane) > 0 ? 1 : -1;
  const double edge = side > 0 ? row.print.offset.max : -row.print.offset.min;
  const double least = edge + world.scene.task.clearance + vehicle.width / 2 + 0.2 * world.scale();
  std::vector<Lateral> states(step_count(length, step) + 1,
                              {side * std::max(side * world.start.offset, least)});
  join_from_ego(world, states, step);
  leg.points = timed(world, path_of(world, states, step), {.speed = speed});
  const auto end = std::find_if(leg.points.begin() + 1, leg.points.end(), is_behind);
  leg.points.erase(end == leg.points.end() ? leg.points.begin() : end + 1, leg.points.end());
  leg.reason = fmt::format("drops back, as {}", leg.refusal->message);
  return leg;
}

/// The relative distances at which the path is half way out, and half way back.
void add_crossings(Params& figures, const std::vector<Lateral>& states, const RelativeTrace& trace,
                   double half_way) {
  for (std::size_t i = 1; i < states.size(); ++i) {
    const double before = states[i - 1].offset - half_way;
    const double after = states[i].offset - half_way;
    if ((before < 0) == (after < 0)) continue;
    const bool outward = (after > before) == (half_way > 0);
    figures.set_default(outward ? "cross_out" : "cross_back",
                        mix(trace.distances[i - 1], trace.distances[i], before / (before - after)));
  }
}

Violation road_ends(const World& world, const Row& row, const RelativeCurve& curve,
                    const RelativeTrace& trace) {
  const double speed = world.cruise_speed();
  const double faster = speed - trace.lead_speed;
  const double left =
      curve.safe_distance(faster) + curve.compensation + 3 * curve.mu - trace.distances.back();
  const double last_s = world.route.end() - world.vehicle.front();
  Violation cause = *road_too_short(world, last_s + std::max(left, curve.mu) * speed / faster);
  cause.obstacle = world.scene.obstacles[row.obstacles.front()].id;
  return cause;
}

Leg pass(const World& world, const LaneLine& lane, const Row& row, Params& params) {
  const double speed = world.cruise_speed();
  const double faster = speed - row.speed;
  if (faster < kStandstill) return drop_back(world, lane, row, as_fast(world, row, row.speed, 0));
  const RelativeCurve curve = curve_for(world, row, params);
  const double gap = row.print.s.min - world.start.s - world.vehicle.front();
  const Passage passage = passage_past(world, row, world.start.s, gap, speed);
  if (passage.refusal) return drop_back(world, lane, row, *passage.refusal);
  const double offset = next_lane_offset(world, passage);
  const double step = leg_step(world);

  // Where the lead is at each place depends on when the ego gets there, and that on the path.
  Leg leg;
  RelativeTrace trace;
  std::vector<Lateral> states;
  std::vector<double> times{0};
  for (int round = 0; round < (world.traffic.moving().empty() ? 1 : 3); ++round) {
    trace = trace_curve(world, row, curve, times, step, 6 * time_scale(world) * speed);
    if (trace.end == RelativeTrace::End::kLeadAsFast && trace.shares.empty()) {
      return drop_back(world, lane, row, as_fast(world, row, trace.lead_speed, trace.end_time));
    }
    if (trace.end == RelativeTrace::End::kRoadEnds || trace.shares.empty()) {
      return drop_back(world, lane, row, road_ends(world, row, curve, trace));
    }
    states.clear();
    for (const Lateral& share : trace.shares) {
      const double s = world.start.s + step * static_cast<double>(states.size());
      const auto settled = [&](double at) { return lane.settled(at); };
      states.push_back(blend(lateral_at(world, settled, s), offset, share));
    }
    join_from_ego(world, states, step);
    const Path path = path_of(world, states, step);
    leg.points = timed(world, path);
    times.clear();
    for (const PlanPoint& point : path) times.push_back(point_at_distance(leg.points, point.s).t);
  }
  leg.figures = {{"w", std::abs(offset)},
                 {"relative_speed", faster},
                 {"d_safe", curve.safe_distance(faster)},
                 {"d_min", curve.min_distance(faster)}};
  add_crossings(leg.figures, states, trace, offset / 2);
  leg.reason = describe_pass(world, row.obstacles, passage.side);
  if (trace.end == RelativeTrace::End::kLeadAsFast) {
    leg.decision = Decision::kFollow;
    leg.refusal = as_fast(world, row, trace.lead_speed, trace.end_time);
    leg.reason = "gives up passing, as " + leg.refusal->message;
    leg.figures.set("give_up_time", trace.end_time);
  }
  return leg;
}

Proposal propose(const Request& request, Params& params) {
  const World& start = request.world;
  params.set_default("safety_time", rounded(std::max(4.0, 5 * time_scale(start)), 3));
  params.set_default("compensation", rounded(start.vehicle.length()));
  const Params given = params;
  Proposal proposal = leg_by_leg(start, [&](const World& world, const LaneLine& lane) {
    const std::optional<Row> row = row_in_hand(world, lane, given);
    Params own = given;
    return row ? pass(world, lane, *row, &world == &start ? params : own) : Leg{};
  });
  if (proposal.points.empty() || std::abs(start.start.offset) <= start.lane_slack())
    return proposal;

  // In mid-manoeuvre, a pass that has become unsafe is given up in the same way.
  const std::optional<Violation> danger = request.rehearser(proposal.points).violation;
  if (!danger) return proposal;
  Proposal retreat = leg_by_leg(start, [&](const World& world, const LaneLine& lane) {
    const std::optional<Row> row = row_in_hand(world, lane, given);
    Violation cause = *danger;
    cause.message.insert(0, "in passing ");
    return row ? drop_back(world, lane, *row, std::move(cause)) : Leg{};
  });
  return retreat.points.empty() || request.rehearser(retreat.points).violation ? proposal : retreat;
}

}  // namespace
}  // namespace overtake::moving

namespace overtake {

Planner relative_sigmoid_planner() {
  constexpr ParamKind kReal = ParamKind::kReal;
  // clang-format off
  const ParamSpecs specs{
      {"mu", "m", {0.001, 1000}, {}, "the sigmoids' width in relative distance; what is gained in 0.5 s, or in as long as the vehicle needs"},
      {"safety_time", "s", {0, 1000}, {}, "t_s: it crosses out this long before drawing level; 4 s, or more for a wide curve", kReal, {2, 10}},
      {"compensation", "m", {0, 500}, {}, "d_c: it crosses back this much later; the vehicle's length", kReal, {0, 15}},
      {"body_margin", "", {0, 20}, 3, "it crosses at least this many mu clear of the lead's body", kReal, {2, 5}}};
  // clang-format on
  return {
      {"relative-sigmoid", "two sigmoids in the distance to the lead (Huang et al. 2019)", specs},
      "nmpc",
      moving::propose};
}

}  // namespace overtake
