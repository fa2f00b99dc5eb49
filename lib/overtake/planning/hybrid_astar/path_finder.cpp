#include "overtake/planning/hybrid_astar/path_finder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/planning/hybrid_astar/search.hpp"

namespace overtake::hybrid {
namespace {

/// The largest cost map that is made.
constexpr double kMostCells = 8e6;

double full_lock(const World& world) { return sharpest_curvature(world, kInfinity); }

}  // namespace

ParamSpecs search_params() {
  constexpr auto kReal = ParamKind::kReal;
  return {{"resolution", "m", {0.005, 2}, {}, "width of a cell, which also sets the moves; 0.2 m"},
          {"margin", "m", {0, 5}, {}, "kept beyond the clearance, for tracking errors; 0.1 m"},
          {"berth", "m", {0.001, 10}, {}, "further room that is welcome; 0.5 m", kReal, {0.1, 1}},
          {"smoothness", "", {0.2, 5}, 1.0, "stretches the smoothed curves", kReal, {0.6, 2}},
          {"heuristic_weight", "", {1, 5}, 1.1, "above 1 the search is quicker and less thorough"},
          {"max_nodes",
           "",
           {1, 5e6},
           200000.0,
           "the nodes that all searches of a plan may expand",
           ParamKind::kInteger}};
}

PathFinder::PathFinder(const Request& request, Params& params, double lane_weight)
    : world_(request.world),
      wants_sketches_(request.wants_sketches),
      lane_weight_(lane_weight),
      resolution_(params.set_default("resolution", rounded(0.2 * world_.scale()))),
      margin_(params.set_default("margin", rounded(0.1 * world_.scale()))),
      berth_(params.set_default("berth", rounded(0.5 * world_.scale()))),
      smoothness_(params["smoothness"]),
      heuristic_weight_(params["heuristic_weight"]),
      max_nodes_(params.integer("max_nodes")),
      cruise_curvature_(std::min(
          full_lock(world_), 0.8 * world_.vehicle.max_lateral_accel /
                                 square(std::max(world_.cruise_speed(), world_.scene.ego.speed)))) {
}

double PathFinder::smoothing_length(double curvature) const {
  return smoothness_ * std::sqrt(0.6 * world_.scene.road.lane_width / curvature);
}

double PathFinder::lane_change_length() const {
  return 7 * smoothing_length(cruise_curvature_) / std::min(smoothness_, 1.0);
}

std::optional<PathFinder::Failure> PathFinder::try_leg(const Leg& leg, const Attempt& attempt) {
  // The gentlest turn, held for one move and then levelled out, shifts the vehicle by one cell.
  const double step = std::sqrt(2 * attempt.resolution / attempt.curvature);
  const CostMap::Layout layout{leg.stretch, 0.7 * step, attempt.resolution, berth_, lane_weight_};
  const double width = 2 * std::min(world_.route.widest(), 5 * world_.scene.road.lane_width);
  if (leg.stretch.size() / layout.cell_length * width / layout.cell_width > kMostCells) {
    return Failure{true, leg.stretch.min};
  }
  const Corridor corridor(world_, leg.stretch, attempt.margin);
  const CostMap map(corridor, layout, leg.to.offset);
  const auto pose_of = [&](double s, const Lateral& at) {
    return path_point(world_.line.at(s), at).pose();
  };
  SearchResult result = search(corridor, map, leg.stretch, pose_of(leg.stretch.min, leg.from),
                               pose_of(leg.stretch.max, leg.to),
                               {attempt.curvature, step, attempt.turns, heuristic_weight_,
                                max_nodes_ - nodes_, wants_sketches_});
  nodes_ += result.nodes;
  ++searches_;
  if (wants_sketches_) {
    sketches_.push_back(map.sketch());
    sketches_.push_back({"search tree", Sketch::Kind::kSegments, std::move(result.tree)});
  }
  const Failure failure{result.status == SearchStatus::kOutOfBudget, result.furthest_s};
  if (result.status != SearchStatus::kFound) return failure;
  if (wants_sketches_) {
    Sketch& line = sketches_.emplace_back(Sketch{"before smoothing", Sketch::Kind::kLine});
    for (const RoadPoint& point : result.path) line.points.push_back(world_.line.to_world(point));
  }
  SmoothingOptions smoothing{smoothing_length(attempt.curvature), berth_, attempt.margin / 2,
                             lane_weight_ > 0};
  std::optional<OffsetSpline> spline = smoothed(corridor, leg, result.path, smoothing);
  if (!spline && leg.stretch.min <= world_.start.s && world_.scene.ego.speed < kStandstill) {
    smoothing.steers_first = true;
    spline = smoothed(corridor, leg, result.path, smoothing);
  }
  if (!spline) return failure;
  legs_.push_back(std::move(*spline));
  return std::nullopt;
}

std::optional<Violation> PathFinder::add(const Leg& leg) {
  std::vector<Attempt> attempts{{cruise_curvature_, resolution_, margin_}};
  if (cruise_curvature_ < full_lock(world_)) {
    attempts.push_back({full_lock(world_), resolution_, margin_});
  }
  // The last has so many turns that the nose, too, can be placed to about a cell.
  const double nose_swing = std::sqrt(resolution_ * full_lock(world_)) * world_.vehicle.front();
  const auto turns =
      static_cast<int>(std::min<std::size_t>(step_count(nose_swing, resolution_), 8));
  attempts.push_back({full_lock(world_), resolution_ / 2, margin_ / 5, std::max(turns, 2)});
  std::optional<Failure> failure = Failure{false, leg.stretch.min};
  if (leg.stretch.size() < world_.vehicle.wheelbase / 4) return refusal_for(*failure);
  const std::size_t earlier_sketches = sketches_.size();
  for (const Attempt& attempt : attempts) {
    sketches_.resize(earlier_sketches);
    failure = try_leg(leg, attempt);
    if (!failure) return std::nullopt;
    if (failure->is_out_of_budget) break;
  }
  return refusal_for(*failure);
}

Violation PathFinder::refusal_for(const Failure& failure) const {
  const double s = failure.furthest_s - world_.start.s;
  Violation refusal{.kind = "no_path",
                    .message = fmt::format("the search found no way forward past s = {:.1f} m", s),
                    .s = s,
                    .position = world_.line.to_world({failure.furthest_s, 0})};
  if (!failure.is_out_of_budget) return refusal;
  refusal.kind = "search_budget";
  if (nodes_ < max_nodes_) {
    refusal.message = fmt::format(
        "the cost map from s = {:.1f} m is too large; a coarser resolution may find a way", s);
    return refusal;
  }
  refusal.message = fmt::format(
      "the search used up its {} nodes at s = {:.1f} m; a higher max_nodes may find a way",
      max_nodes_, s);
  refusal.available = static_cast<double>(max_nodes_);
  return refusal;
}

void PathFinder::add_parallel(const Range& stretch, double offset) {
  if (stretch.size() > 0) legs_.push_back({stretch, std::vector<double>(4, offset)});
}

void PathFinder::drop_from(double s) {
  std::erase_if(legs_, [&](const OffsetSpline& leg) { return leg.stretch.min >= s; });
}

std::optional<double> PathFinder::offset_at(double s) const {
  const auto leg =
      std::ranges::lower_bound(legs_, s, {}, [](const auto& one) { return one.stretch.max; });
  if (leg == legs_.end() || std::max(s, world_.start.s) < leg->stretch.min) return std::nullopt;
  return (*leg)(s);
}

Proposal PathFinder::propose(const StandingRows& rows) {
  Proposal proposal{.refusal = rows.refusal};
  if (!legs_.empty()) {
    const double back_at = legs_.back().stretch.max;
    const Path path =
        path_from_offsets(world_, {world_.start.s, std::max(finish_s(world_), back_at)},
                          [&](double s) { return offset_at(s).value_or(rows.lane(s)); });
    proposal = rows.propose(path, back_at, {.steers_first = true});
  }
  proposal.figures = {{"nodes", static_cast<double>(nodes_)},
                      {"searches", static_cast<double>(searches_)}};
  proposal.sketches = std::move(sketches_);
  return proposal;
}

Lateral lane_state(const StandingRows& rows, double s) {
  if (s <= rows.world.start.s) return ego_lateral(rows.world);
  const double h = 0.05 * rows.world.scale();
  const double before = rows.lane(s - h);
  const double here = rows.lane(s);
  const double after = rows.lane(s + h);
  return {here, (after - before) / (2 * h), (after - 2 * here + before) / square(h)};
}

double return_s(const World& world, const Pass& pass, double wanted) {
  const double gap = world.scene.task.clearance + world.scale();
  const double reach = world.vehicle.front() + gap;
  const Range lane = Range{0, 0}.grown(world.vehicle.width / 2 + world.scene.task.clearance);
  double s = std::min(wanted, pass.room.max);
  for (const Occupancy& one : occupancies_in(world, {pass.row.print.s.max, s + reach})) {
    if (std::abs(one.speed) < kStandstill && one.print.s.min > pass.row.print.s.max &&
        one.print.offset.overlaps(lane)) {
      s = std::min(s, one.print.s.min - reach);
    }
  }
  return s;
}

}  // namespace overtake::hybrid
