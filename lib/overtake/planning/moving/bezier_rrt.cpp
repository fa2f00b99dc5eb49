// The planner of Skačkauskas et al. 2024.

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/planning/moving/bezier_lane_change.hpp"
#include "overtake/planning/moving/lead.hpp"
#include "overtake/planning/moving/legs.hpp"
#include "overtake/planning/speed_profile.hpp"

namespace overtake::moving {
namespace {

/// The paper's distances along the road for one row. Gaps are from bumper to bumper.
struct Distances {
  double start = 0;     ///< The rear axle's s at P0.
  double full_gap = 0;  ///< S0 by Eq. 1.
  double gap = 0;       ///< S0 as it is used: no more than there is.
  double catch_up = 0;  ///< S1.
  double curve = 0;     ///< S2.
  double beside = 0;    ///< S_D1, S_D2 or S_D3: between the curve and its mirror image.
  int return_case = 0;  ///< Which of those.

  [[nodiscard]] double length() const { return 2 * curve + beside; }
};

double safe_gap(const Params& params, double speed, double lead_speed) {
  return (speed - lead_speed) * params["manoeuvre_time"] + speed * params["delay_time"] +
         params["safe_distance"];
}

/// The paper's vehicle has a steady speed. This is the gap that such a one would have here, if it
/// were to be level with the ego once that has reached the same speed.
double steady_gap(const World& world, const Row& row) {
  const double speed = world.cruise_speed();
  const double change = speed - world.scene.ego.speed;
  const double accel = change > 0 ? world.vehicle.max_accel : -gentle_decel(world.vehicle);
  const double lateness = square(change) / (2 * accel * speed);
  return row.print.s.min - world.start.s - world.vehicle.front() + row.speed * lateness;
}

Distances distances_for(const World& world, const Row& row, const Params& params) {
  const double speed = world.cruise_speed();
  const double closing = speed - row.speed;
  const double margin = params["safe_distance"];
  const double lengths = world.vehicle.length() + row.print.s.size();
  const double available = steady_gap(world, row);
  Distances d{.full_gap = safe_gap(params, speed, row.speed)};
  d.gap = std::min(d.full_gap, available);
  d.start = world.start.s + (available - d.gap) * speed / closing;
  d.catch_up = d.gap * row.speed / closing + d.gap;  // Eq. 3
  d.curve = d.catch_up - margin;                     // Eq. 4
  if (row.speed == 0) {
    d.return_case = 1;
    d.beside = lengths + 2 * margin;  // Eq. 13
  } else {
    d.return_case = speed / 2 >= closing ? 2 : 3;
    d.beside = speed * (d.gap + lengths) / (d.return_case == 2 ? closing : 2 * closing);  // 14, 15
  }
  return d;
}

/// Eq. 10, but from S0 for what stands, as in Table 2.
std::size_t node_count(const Distances& d, const Params& params) {
  const double length = d.return_case == 1 ? d.gap : d.curve;
  const double count = std::round(length * params["node_share"] / params["branch_length"]);
  return static_cast<std::size_t>(std::clamp(count, 1.0, 1e5));
}

Violation too_near(const World& world, const Row& row, const Distances& d) {
  const double gap = std::max(d.gap, 0.0);
  return refusal_at(
      world, row,
      {.kind = "safe_distance",
       .message = fmt::format("{} is {:.1f} m ahead, which leaves no room for a curve",
                              ids_of(world, row.obstacles), gap),
       .needed = d.full_gap,
       .available = gap});
}

/// The curve, placed on the road.
struct Manoeuvre {
  const World& world;
  const LaneLine& lane;
  Distances distances;
  double offset;
  BezierLaneChange curve;

  /// Out along the curve, and back along its mirror image (Eq. 12).
  [[nodiscard]] Lateral share_at(double s) const {
    const double x = s - distances.start;
    const bool returning = x > distances.length() / 2;
    const Lateral y = curve.at(returning ? distances.length() - x : x);
    const double shift = curve.control_points().back().y;
    return {y.offset / shift, (returning ? -y.slope : y.slope) / shift, y.bend / shift};
  }

  [[nodiscard]] Path path() const {
    const double length = distances.start + distances.length() - world.start.s;
    const std::size_t steps = step_count(length, leg_step(world));
    const double step = length / static_cast<double>(steps);
    std::vector<Lateral> states;
    states.reserve(steps + 1);
    for (std::size_t i = 0; i <= steps; ++i) {
      const double s = world.start.s + step * static_cast<double>(i);
      states.push_back(blend(lateral_at(world, std::cref(lane), s), offset, share_at(s)));
    }
    return path_of(world, states, step);
  }

  [[nodiscard]] Vec2 to_world(Vec2 local) const {
    const double s = distances.start + local.x;
    return world.line.to_world(
        {s, mix(lane(s), offset, local.y / curve.control_points().back().y)});
  }

  [[nodiscard]] Sketch control_points() const {
    Sketch sketch{"control points"};
    for (const Vec2 point : curve.control_points()) {
      sketch.points.push_back(to_world(point));
      sketch.points.push_back(to_world({distances.length() - point.x, point.y}));
    }
    return sketch;
  }

  [[nodiscard]] Sketch branches(const RandomTree& tree) const {
    Sketch sketch{"random tree", Sketch::Kind::kSegments};
    for (std::size_t i = 1; i < tree.nodes.size(); ++i) {
      sketch.points.push_back(to_world(tree.nodes[tree.parents[i]]));
      sketch.points.push_back(to_world(tree.nodes[i]));
    }
    return sketch;
  }
};

Leg pass(const World& world, const LaneLine& lane, const Row& row, const Params& params,
         const Request& request) {
  const double speed = world.cruise_speed();
  const double margin = params["safe_distance"];
  const Distances d = distances_for(world, row, params);
  Leg leg;
  leg.figures = {{"S0", d.gap},
                 {"S_min", d.gap - margin},
                 {"S1", d.catch_up},
                 {"S2", d.curve},
                 {fmt::format("S_D{}", d.return_case), d.beside}};
  if (d.gap < d.full_gap - 0.05 * world.scale()) {
    leg.remedy = fmt::format("the full curve needs a gap of {:.1f} m", d.full_gap);
  }
  const Passage passage = passage_past(world, row, d.start, d.gap, speed);
  leg.refusal = passage.refusal;
  if (leg.refusal) leg.remedy.clear();
  if (!leg.refusal && d.curve < world.vehicle.wheelbase) leg.refusal = too_near(world, row, d);
  if (!leg.refusal) leg.refusal = ends_too_late(world, d.start + d.length(), speed);
  if (leg.refusal) return leg;

  const double offset = passage.offset_near(  // Eq. 2
      passage.edge + sign_of(passage.side) * (margin + world.vehicle.width / 2));
  const Vec2 goal{d.curve, std::max(std::abs(offset - lane.settled(d.start)), 1e-3)};
  Random random(request.seed);
  const RandomTree tree = grow_tree(goal, node_count(d, params), params["branch_length"], random);
  const Manoeuvre manoeuvre{
      world, lane, d, offset, {params.integer("order"), goal, tree.final_node.x}};
  leg.figures.merge({{"S_L", std::abs(offset - row.print.offset.middle())},
                     {"nodes", static_cast<double>(tree.nodes.size() - 1)},
                     {"P_Fx", tree.final_node.x},
                     {"end_curvature", std::abs(manoeuvre.curve.at(0).bend)}});
  leg.points = timed(world, manoeuvre.path());
  leg.refusal = still_ahead(world, row, leg.points.back());
  if (leg.refusal) return {{.refusal = leg.refusal, .figures = leg.figures}};
  leg.reason = describe_pass(world, row.obstacles, passage.side);
  leg.sketches.push_back(manoeuvre.control_points());
  if (request.wants_sketches) leg.sketches.push_back(manoeuvre.branches(tree));
  return leg;
}

Proposal propose(const Request& request, Params& params) {
  if (params.integer("order") == 4) throw InputError("bezier-rrt.order", "4 is neither 3 nor 5");
  params.set_default("safe_distance", 1.5 * request.world.scale());
  params.set_default("branch_length", request.world.scale());
  if (std::optional<Proposal> same = carried_on(request)) return std::move(*same);
  return leg_by_leg(request.world, [&](const World& world, const LaneLine& lane) {
    const double least_gap = 2 * safe_gap(params, world.cruise_speed(), 0);
    const std::vector<Row> rows = rows_ahead(world, lane, least_gap);
    return rows.empty() ? Leg{} : pass(world, lane, rows.front(), params, request);
  });
}

}  // namespace
}  // namespace overtake::moving

namespace overtake {

Planner bezier_rrt_planner() {
  constexpr ParamKind kReal = ParamKind::kReal;
  // clang-format off
  const ParamSpecs specs{
      {"order", "", {3, 5}, 5, "of the curve: 5, or 3, whose curvature jumps at both ends", ParamKind::kInteger},
      {"manoeuvre_time", "s", {0.5, 60}, 6.2, "t_m, the time for one lane change", kReal, {5.2, 7.3}},
      {"delay_time", "s", {0, 10}, 1, "t_d, allowed for the planner's delay", kReal, {0, 1}},
      {"safe_distance", "m", {0, 50}, {}, "S_D, before, beside and after the lead; 1.5 m, less for a model", kReal, {1, 3}},
      {"node_share", "", {0.05, 1}, 0.5, "nodes of the tree for each branch length of the curve", kReal, {0.25, 1}},
      {"branch_length", "m", {0.01, 100}, {}, "of the tree; 1 m, less for a model"}};
  // clang-format on
  return {{"bezier-rrt", "a Bézier curve shaped by a random tree (Skačkauskas et al. 2024)", specs},
          "feedback",
          moving::propose};
}

}  // namespace overtake
