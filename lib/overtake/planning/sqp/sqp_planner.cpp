#include "overtake/planning/sqp/sqp_planner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/planning/sqp/search.hpp"
#include "overtake/planning/standing_rows.hpp"

namespace overtake {
namespace sqp {
namespace {

/// How far the path is to reach, and what stands in the lane up to there.
struct Horizon {
  double end = 0;
  std::vector<Occupancy> in_lane;  ///< By their near end.
};

/// To the task's distance, and on until there is room to return from what is being passed there.
Horizon horizon_of(const World& world, const Settings& settings) {
  const Vehicle& vehicle = world.vehicle;
  const double clearance = world.scene.task.clearance;
  const Range lane = Range{0, 0}.grown(vehicle.width / 2 + clearance);
  const double way_back =
      vehicle.length() + 5 * bending_length(vehicle, world.cruise_speed(), settings);
  Horizon horizon{finish_s(world)};
  for (const Occupancy& one : occupancies_in(world, {world.start.s, world.route.end()})) {
    const bool stands = std::ranges::binary_search(world.traffic.parked(), one.obstacle);
    if (!stands || !one.print.offset.overlaps(lane)) continue;
    if (one.print.s.min > horizon.end + vehicle.front() + clearance + 3 * settings.step) break;
    horizon.in_lane.push_back(one);
    horizon.end = std::max(horizon.end, one.print.s.max + way_back);
  }
  return horizon;
}

Path path_of(const Search& search) {
  Path path;
  for (std::size_t k = 0; k < search.solved.path.size(); ++k) {
    const Qp::Variables& z = search.solved.path[k];
    const LinePoint line = search.course.world->line.at(search.course.stations.s(k));
    const Vec2 position = line.beside(z[kOffset]);
    path.push_back({.x = position.x,
                    .y = position.y,
                    .yaw = line.yaw + z[kHeading],
                    .curvature = z[kCurvature]});
  }
  measure(path);
  return path;
}

bool ends_in_lane(const Search& search) {
  return std::abs(search.solved.path.back()[kOffset]) <= search.course.world->lane_slack();
}

/// One clause for each run of obstacles that the path passes on the same side.
std::vector<std::string> describe_passes(const Search& search, const Horizon& horizon) {
  const Stations& stations = search.course.stations;
  std::vector<std::string> clauses;
  std::vector<std::size_t> run;
  Side run_side = Side::kLeft;
  for (const Occupancy& one : horizon.in_lane) {
    if (one.print.s.min > stations.last()) break;
    const double offset = search.solved.path[stations.nearest(one.print.s.middle())][kOffset];
    const Side side = offset > one.print.offset.middle() ? Side::kLeft : Side::kRight;
    if (run.empty() || side != run_side) {
      run.clear();
      clauses.emplace_back();
    }
    run.push_back(one.obstacle);
    run_side = side;
    clauses.back() = describe_pass(*search.course.world, run, side);
  }
  return clauses;
}

/// The boundaries that the constraints saw.
std::vector<Sketch> sketches_of(const Course& course) {
  const Regions regions = course.regions();
  std::vector<Sketch> sketches;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    for (const auto& [name, corridor] :
         {std::pair{"drivable", &regions.drivable}, std::pair{"sweepable", &regions.sweepable}}) {
      Sketch& sketch = sketches.emplace_back(
          Sketch{fmt::format("{}-{}", name, name_of(side)), Sketch::Kind::kLine});
      for (std::size_t k = 0; k < course.stations.count; ++k) {
        const double s = course.stations.s(k);
        sketch.points.push_back(
            course.world->line.to_world({s, sign_of(side) * corridor->at(side, s).reach}));
      }
    }
  }
  return sketches;
}

/// Drives the path that was found, and stops at its end if there is a `stop` to stop for.
Proposal proposal_of(const Request& request, const Search& search, const Horizon& horizon,
                     std::optional<Violation> stop) {
  const Path path = path_of(search);
  Pace pace;
  if (stop) pace.stop_at = path.back().s;
  Proposal proposal{.points = timed(request.world, path, pace)};
  std::vector<std::string> clauses = describe_passes(search, horizon);
  if (clauses.empty()) proposal.decision = stop ? Decision::kStop : Decision::kKeep;
  if (proposal.decision == Decision::kKeep) clauses.emplace_back("keeps its lane");
  if (stop) clauses.push_back("stops, as " + stop->message);

  if (!request.world.traffic.moving().empty()) {
    if (const std::optional<Violation> met = request.rehearser(proposal.points).violation) {
      pace.yields = true;
      const Trajectory yielding = timed(request.world, path, pace);
      if (!met->obstacle.empty() && !request.rehearser(yielding).violation) {
        proposal.points = yielding;
        clauses.insert(clauses.begin(), "gives way to " + met->obstacle);
        if (proposal.decision == Decision::kKeep) proposal.decision = Decision::kFollow;
      }
    }
  }
  proposal.reason = join(clauses, ", then ");
  proposal.refusal = std::move(stop);
  proposal.figures = {{"iterations", search.solved.iterations},
                      {"converged", search.solved.converged ? 1 : 0}};
  if (request.wants_sketches) proposal.sketches = sketches_of(search.course);
  return proposal;
}

/// Passes what comes well before the trouble at `s`, and then stops in lane.
Proposal short_of(const Request& request, const Settings& settings, const Horizon& horizon,
                  double s, const Violation& trouble) {
  const World& world = request.world;
  const double end = s - world.vehicle.front() - pull_out_gap(world, world.scene.road.lane_width);
  const bool passes = !horizon.in_lane.empty() && horizon.in_lane.front().print.s.max < end;
  // The shared fall-back would sweep over the kerb.
  if (passes || (settings.body_on_road && end > world.start.s + settings.step)) {
    const Search search = find_path(world, end, settings);
    if (!search.refusal && ends_in_lane(search)) {
      return proposal_of(request, search, horizon, trouble);
    }
  }
  return {.refusal = trouble};
}

Violation road_ends(const World& world) {
  const double s = world.route.end() - world.start.s;
  return {.kind = "road_end",
          .message = fmt::format("the road ends at s = {:.1f} m", s),
          .s = s,
          .position = world.line.to_world({world.route.end(), 0}),
          .needed = world.scene.task.distance + world.vehicle.front(),
          .available = s};
}

Violation askew(double heading) {
  return {.kind = "heading",
          .message = fmt::format("the vehicle stands at {:.2f} rad to the road, and the "
                                 "road-aligned model holds up to {} rad",
                                 heading, kMaxHeading),
          .s = 0,
          .needed = heading,
          .available = kMaxHeading};
}

Proposal proposal_with(const Request& request, const Settings& settings) {
  const World& world = request.world;
  if (const double heading = std::abs(start_state(world).heading); heading > kMaxHeading) {
    return {.refusal = askew(heading)};
  }
  const Horizon horizon = horizon_of(world, settings);
  if (horizon.in_lane.empty() && !world.traffic.moving().empty()) {
    const StandingRows rows(world, world.vehicle.length());
    if (rows.refusal && rows.refusal->kind == "moving_lead") return {.refusal = rows.refusal};
  }
  const double last_s = world.route.end() - world.vehicle.front() - world.scale();
  if (last_s < world.start.s + settings.step) return {};

  const Search search = find_path(world, std::min(horizon.end, last_s), settings);
  if (search.refusal) {
    return short_of(request, settings, horizon, world.start.s + *search.refusal->s,
                    *search.refusal);
  }
  if (horizon.end > last_s && !horizon.in_lane.empty() && !ends_in_lane(search)) {
    return short_of(request, settings, horizon, horizon.in_lane.back().print.s.min,
                    road_too_short(world, horizon.end).value_or(road_ends(world)));
  }
  return proposal_of(request, search, horizon,
                     finish_s(world) > last_s ? std::optional(road_ends(world)) : std::nullopt);
}

/// The constraints hold at stations and for the path. Where the drive itself comes too near, as it
/// may with a loose controller, wider margins are tried.
Proposal propose(const Request& request, Params& params) {
  Settings settings = settings_of(request.world, params);
  const auto comes_too_near = [&](const Proposal& proposal) {
    const std::optional<Violation>& violation = request.rehearser(proposal.points).violation;
    return violation && (violation->kind == "clearance" || violation->kind == "road_edge");
  };
  Proposal first = proposal_with(request, settings);
  if (first.points.empty() || !settings.wheelbase_constraints || !comes_too_near(first))
    return first;
  for (const double wider : {0.08, 0.2}) {
    settings.edge_margin = params["edge_margin"] + wider * request.world.scale();
    Proposal next = proposal_with(request, settings);
    if (next.points.empty() || request.rehearser(next.points).violation) continue;
    next.figures.set("edge_margin", settings.edge_margin);
    return next;
  }
  return first;
}

}  // namespace

Settings settings_of(const World& world, Params& params) {
  const auto scaled = [&](const char* name, double full_size) {
    return params.set_default(name, rounded(full_size * world.scale(), 4));
  };
  return {.step = scaled("step", 0.5),
          .edge_spacing = scaled("edge_spacing", 2),
          .edge_margin = scaled("edge_margin", 0.04),
          .obstacle_margin = scaled("obstacle_margin", 0.15),
          .smoothing_time = params["smoothing_time"],
          .overhang_weight = params.is_on("overhang_cost") ? params["overhang_weight"] : 0,
          .wheelbase_constraints = params.is_on("wheelbase_constraints"),
          .body_on_road = params.is_on("body_on_road"),
          .tolerance = scaled("tolerance", 0.02),
          .max_iterations = params.integer("max_iterations")};
}

}  // namespace sqp

Planner sqp_planner() {
  constexpr ParamKind kReal = ParamKind::kReal;
  constexpr ParamKind kSwitch = ParamKind::kSwitch;
  const ParamSpecs specs{
      {"wheelbase_constraints",
       "",
       {0, 1},
       1,
       "keep the part between the axles on the road",
       kSwitch},
      {"overhang_cost", "", {0, 1}, 1, "sweep over the kerb as little as is worth while", kSwitch},
      {"body_on_road", "", {0, 1}, 0, "keep the whole body on the road, with no sweeping", kSwitch},
      {"overhang_weight",
       "",
       {0, 1e4},
       10,
       "of the overhang cost; the centre cost has 1",
       kReal,
       {1, 50}},
      {"smoothing_time",
       "s",
       {0, 5},
       0.8,
       "the path bends over this much travel",
       kReal,
       {0.4, 1.5}},
      {"step", "m", {0.01, 5}, {}, "between stations; 0.5 m, scaled for a model"},
      {"edge_spacing",
       "m",
       {0.1, 50},
       {},
       "most between constrained points of a side; 2 m, scaled"},
      {"edge_margin", "m", {0, 2}, {}, "kept from every boundary; 0.04 m, scaled"},
      {"obstacle_margin",
       "m",
       {0, 5},
       {},
       "more for obstacles, if there is room; 0.15 m, scaled",
       kReal,
       {0, 0.5}},
      {"tolerance", "m", {1e-5, 1}, {}, "converged once the path moves less; 0.02 m, scaled"},
      {"max_iterations", "", {1, 200}, 20, "of one SQP", ParamKind::kInteger}};
  return {{"sqp", "optimises the path of a long body, sweeping over kerbs (Oliveira et al. 2019)",
           specs},
          "feedback",
          sqp::propose};
}

}  // namespace overtake
