#include <algorithm>

#include "overtake/planning/hybrid_astar/path_finder.hpp"
#include "overtake/planning/safe_distances.hpp"

namespace overtake {
namespace {

/// P0 to P3 of Malayjerdi et al. 2022, Figure 18.
using SafePoints = std::array<RoadPoint, 4>;

SafePoints safe_points(const StandingRows& rows, const Pass& pass, const SafeDistances& safe,
                       double return_distance) {
  const World& world = rows.world;
  const Range& row = pass.row.print.s;
  const double offset = safe.passing_offset(pass.passage);
  const double p0 = std::max(row.min - safe.obstacle_distance, pass.room.min);
  // From a start that is nearer than P0 should be, P1 moves on as far, but not beyond P2.
  const double p2 = std::max(row.max + safe.safe_distance, p0 + world.vehicle.length());
  const double p1 = std::min(
      p0 + std::max(safe.obstacle_distance - safe.safe_distance, world.vehicle.wheelbase), p2);
  const double p3 = hybrid::return_s(world, pass, p2 + return_distance);
  return {{{p0, rows.lane(p0)}, {p1, offset}, {p2, offset}, {p3, rows.lane(p3)}}};
}

std::optional<Violation> join(hybrid::PathFinder& finder, const StandingRows& rows,
                              const SafePoints& points) {
  const auto& [p0, p1, p2, p3] = points;
  if (auto refusal = finder.add({{p0.s, p1.s}, hybrid::lane_state(rows, p0.s), {p1.offset}})) {
    return refusal;
  }
  finder.add_parallel({p1.s, p2.s}, p1.offset);
  return finder.add({{p2.s, p3.s}, {p2.offset}, hybrid::lane_state(rows, p3.s)});
}

Proposal propose(const Request& request, Params& params) {
  const World& world = request.world;
  const SafeDistances safe(world, params);
  const double return_distance =
      scaled_default(world, params, "return_distance", kObstacleDistance - kSafeDistance);
  hybrid::PathFinder finder(request, params, 0);
  StandingRows rows(world,
                    2 * std::max(safe.obstacle_distance, safe.safe_distance + return_distance));
  Sketch sketch{"P0 to P3"};
  for (std::size_t i = 0; i < rows.passes.size(); ++i) {
    const SafePoints points = safe_points(rows, rows.passes[i], safe, return_distance);
    for (const RoadPoint& point : points) sketch.points.push_back(world.line.to_world(point));
    if (const std::optional<Violation> refusal = join(finder, rows, points)) {
      rows.refusal = refusal;
      rows.passes.resize(i);
      finder.drop_from(points[0].s);
    }
  }
  Proposal proposal = finder.propose(rows);
  if (!sketch.points.empty()) proposal.sketches.push_back(std::move(sketch));
  return proposal;
}

}  // namespace

Planner guided_hybrid_astar_planner() {
  ParamSpecs params = safe_distance_params();
  params.push_back({"return_distance",
                    "m",
                    {0.1, 1000},
                    {},
                    "from P2 to P3; 10.79 m like the way out, scaled",
                    ParamKind::kReal,
                    {8, 20}});
  for (ParamSpec& spec : hybrid::search_params()) params.push_back(std::move(spec));
  return {{"guided-hybrid-astar", "two searches between four safe points (Malayjerdi et al. 2022)",
           params},
          "feedback",
          propose};
}

}  // namespace overtake
