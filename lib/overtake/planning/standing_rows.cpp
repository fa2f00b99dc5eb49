#include "overtake/planning/standing_rows.hpp"

#include <fmt/core.h>

#include "overtake/core/text.hpp"
#include "overtake/planning/fall_back.hpp"
#include "overtake/safety/motion.hpp"

namespace overtake {
namespace {

Violation is_moving(const World& world, const Row& row) {
  const std::string& id = world.scene.obstacles[row.obstacles.front()].id;
  return {
      .kind = "moving_lead",
      .message = fmt::format("{} moves at {:.{}f} m/s, and this planner passes only what stands",
                             id, row.speed, decimals_to_tell(row.speed, 0)),
      .obstacle = id,
      .s = row.print.s.min - world.start.s};
}

/// One clause for each pass; of many, one for each run of them on the same side.
std::vector<std::string> describe_passes(const World& world, const std::vector<Pass>& passes) {
  std::vector<std::string> clauses;
  std::vector<std::size_t> obstacles;
  for (std::size_t i = 0; i < passes.size(); ++i) {
    const Pass& pass = passes[i];
    obstacles.insert(obstacles.end(), pass.row.obstacles.begin(), pass.row.obstacles.end());
    if (passes.size() > 3 && i + 1 < passes.size() &&
        passes[i + 1].passage.side == pass.passage.side)
      continue;
    clauses.push_back(describe_pass(world, obstacles, pass.passage.side));
    obstacles.clear();
  }
  return clauses;
}

}  // namespace

StandingRows::StandingRows(const World& of, double least_gap)
    : world(of),
      lane(of, std::min(finish_s(of) + 20 * of.vehicle.length(),
                        std::max(of.route.end(), finish_s(of)))) {
  const Vehicle& vehicle = world.vehicle;
  const double last_s = world.route.end() - vehicle.front() - world.scale();
  const double least_return =
      vehicle.rear_overhang + pull_out_gap(world, world.scene.road.lane_width);
  for (const Row& row : rows_ahead(world, lane, least_gap)) {
    const Passage passage = passage_beside(world, row);
    refusal = row.speed > 0 ? is_moving(world, row) : passage.refusal;
    if (!refusal) refusal = road_too_short(world, row.print.s.max + least_return + world.scale());
    double from = world.start.s;
    if (!passes.empty() && row.speed == 0) {
      from = passes.back().room.max = (passes.back().row.print.s.max + row.print.s.min) / 2;
    }
    if (refusal) break;
    passes.push_back({row, passage, {from, last_s}});
  }
}

Proposal StandingRows::propose(const Path& path, double back_at, Pace pace) const {
  Proposal proposal;
  std::vector<std::string> clauses = describe_passes(world, passes);
  const double back =
      foot_on(path, world.line.to_world({back_at, 0}), back_at - world.start.s).point.s;
  if (const std::optional<Obstruction> obstruction = first_obstruction(world, path, back)) {
    pace.stop_at =
        std::max(obstruction->stop_at, std::min(back, obstruction->reached_at - world.scale()));
    proposal.refusal = refusal.value_or(obstruction->cause);
    clauses.push_back("stops, as " + proposal.refusal->message);
  }
  proposal.reason = join(clauses, ", then ");
  proposal.points = timed(world, path, pace);
  return proposal;
}

}  // namespace overtake
