#include <algorithm>

#include "overtake/planning/fall_back.hpp"
#include "overtake/planning/hybrid_astar/path_finder.hpp"

namespace overtake {
namespace {

/// Passes that are too near each other to plan apart, and the road that one search gets for them.
struct Manoeuvre {
  std::size_t first_pass = 0;
  Range stretch;
};

std::vector<Manoeuvre> manoeuvres_of(const StandingRows& rows, double lane_change) {
  const World& world = rows.world;
  std::vector<Manoeuvre> manoeuvres;
  for (std::size_t i = 0; i < rows.passes.size(); ++i) {
    const Pass& pass = rows.passes[i];
    double from = pass.row.print.s.min - world.vehicle.front() - lane_change;
    if (from < rows.lane.joined_at()) from = world.start.s;
    const double last_end = i == 0 ? -kInfinity : rows.passes[i - 1].row.print.s.max;
    if (from >= last_end + world.vehicle.rear_overhang + lane_change) {
      manoeuvres.push_back({i, {from, from}});
    }
    manoeuvres.back().stretch.max = hybrid::return_s(
        world, pass, pass.row.print.s.max + world.vehicle.rear_overhang + lane_change);
  }
  return manoeuvres;
}

/// The passes as the path makes them: on its sides, and as one where it stays out between two.
std::vector<Pass> as_driven(const StandingRows& rows, const hybrid::PathFinder& finder) {
  const auto offset_at = [&](double s) { return finder.offset_at(s).value_or(0); };
  std::vector<Pass> passes;
  for (Pass pass : rows.passes) {
    const Footprint& print = pass.row.print;
    pass.passage.side = offset_at(print.s.max) > print.offset.middle() ? Side::kLeft : Side::kRight;
    if (passes.empty() || passes.back().passage.side != pass.passage.side ||
        std::abs(offset_at(pass.room.min)) <= rows.world.lane_slack()) {
      passes.push_back(pass);
      continue;
    }
    std::ranges::copy(pass.row.obstacles, std::back_inserter(passes.back().row.obstacles));
  }
  return passes;
}

/// With nothing to pass, a search is needed only where the body does not fit along its lane.
Proposal without_passes(StandingRows& rows, hybrid::PathFinder& finder) {
  const World& world = rows.world;
  const Range stretch{world.start.s, finish_s(world)};
  const std::optional<Obstruction> obstruction =
      first_obstruction(world, path_from_offsets(world, stretch, std::cref(rows.lane)));
  if (!obstruction || obstruction->cause.kind != "road_edge") return {};
  rows.refusal = finder.add({stretch, ego_lateral(world), hybrid::lane_state(rows, stretch.max)});
  Proposal proposal = finder.propose(rows);
  proposal.decision = Decision::kKeep;
  if (proposal.reason.empty()) proposal.reason = "swings wide of its lane to stay on the road";
  return proposal;
}

Proposal propose(const Request& request, Params& params) {
  const World& world = request.world;
  hybrid::PathFinder finder(request, params, params["lane_weight"]);
  StandingRows rows(world, world.vehicle.length());
  if (rows.passes.empty() && !rows.refusal) return without_passes(rows, finder);
  for (const Manoeuvre& one : manoeuvres_of(rows, finder.lane_change_length())) {
    const std::optional<Violation> refusal =
        finder.add({one.stretch, hybrid::lane_state(rows, one.stretch.min),
                    hybrid::lane_state(rows, one.stretch.max)});
    if (!refusal) continue;
    // A row that cannot be passed, right behind these, is the better reason.
    const bool hemmed_in = rows.refusal && one.stretch.max >= rows.passes.back().row.print.s.min;
    if (!hemmed_in || refusal->kind == "search_budget") rows.refusal = refusal;
    rows.passes.resize(one.first_pass);
    break;
  }
  rows.passes = as_driven(rows, finder);
  return finder.propose(rows);
}

}  // namespace

Planner hybrid_astar_planner() {
  ParamSpecs params = hybrid::search_params();
  params.push_back(
      {"lane_weight", "", {0.01, 10}, 0.3, "extra cost of a metre driven one lane aside"});
  return {{"hybrid-astar", "searches a cost map with steering moves (Dolgov et al. 2010)", params},
          "feedback",
          propose};
}

}  // namespace overtake
