#include <algorithm>

#include "overtake/planning/safe_distances.hpp"
#include "overtake/planning/standing_rows.hpp"

namespace overtake {
namespace {

/// A stretch on which the parallel waypoints are followed.
struct Detour {
  Range stretch;
  double offset = 0;
};

/// A jump is not driven, so it adds nothing to the distance or the timetable.
void measure_without_jumps(Path& path) {
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double ahead = path[i - 1].pose().to_local(path[i].position()).x;
    path[i].s = path[i - 1].s + std::max(ahead, 1e-3);
  }
}

/// Malayjerdi et al. 2022, Section 7.3.1. The path has no curves: pure pursuit makes them.
Proposal propose(const Request& request, Params& params) {
  const World& world = request.world;
  const double before = scaled_default(world, params, "switch_distance", 10.4);
  const double after = scaled_default(world, params, "return_distance", 2 * kSafeDistance);
  const double shift = params.set_default("lane_offset", world.scene.road.lane_width);
  const StandingRows rows(world, 1.5 * (before + after));
  if (rows.passes.empty()) return {.refusal = rows.refusal};

  std::vector<Detour> detours;
  for (const Pass& pass : rows.passes) {
    const Range& row = pass.row.print.s;
    const double from = row.min - before;
    detours.push_back({{from > world.start.s ? std::max(from, pass.room.min) : -kInfinity,
                        std::min(row.max + after, pass.room.max)},
                       pass.passage.offsets.clamp(sign_of(pass.passage.side) * shift)});
  }
  const auto offset = [&](double s) {
    for (const Detour& detour : detours) {
      if (detour.stretch.contains(s)) return detour.offset;
    }
    return rows.lane(s);
  };
  const double back_at = std::min(detours.back().stretch.max + before, rows.passes.back().room.max);
  Path path = path_from_offsets(world, {world.start.s, std::max(finish_s(world), back_at)}, offset);
  measure_without_jumps(path);
  return rows.propose(path, back_at);
}

}  // namespace

Planner lane_switch_planner() {
  return {{"lane-switch",
           "jumps to parallel waypoints and back (Malayjerdi et al. 2022)",
           {{"switch_distance",
             "m",
             {0, 1000},
             {},
             "from the jump out to the obstacle; 10.4 m, scaled to the vehicle and its speed",
             ParamKind::kReal,
             {5, 15}},
            {"return_distance",
             "m",
             {0, 1000},
             {},
             "from the obstacle to the jump back; 6.98 m, scaled",
             ParamKind::kReal,
             {3, 12}},
            {"lane_offset",
             "m",
             {0, 20},
             {},
             "from the lane to the parallel waypoints, within the room there is; a lane's width"}}},
          "pure-pursuit",
          propose};
}

}  // namespace overtake
