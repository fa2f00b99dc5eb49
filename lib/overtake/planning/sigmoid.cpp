#include "overtake/planning/sigmoid.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace overtake {
namespace {

struct Manoeuvre {
  SigmoidStage out;
  SigmoidStage back;
  double offset = 0;

  [[nodiscard]] double share(double s) const { return out(s) - back(s); }
};

Sketch key_points(const World& world, const Manoeuvre& one,
                  const std::function<double(double)>& offset) {
  Sketch sketch{"P0 to P4"};
  for (const double s : {one.out.from, one.out.knee, one.out.to, one.back.knee, one.back.to}) {
    sketch.points.push_back(world.line.to_world({s, offset(s)}));
  }
  return sketch;
}

Proposal propose(const Request& request, Params& params) {
  const World& world = request.world;
  const SigmoidShape shape(world, params);
  const StandingRows rows(world,
                          shape.safe_distance + shape.return_distance + shape.obstacle_distance);
  if (rows.passes.empty()) return {.refusal = rows.refusal};

  std::vector<Manoeuvre> manoeuvres;
  for (const Pass& pass : rows.passes) {
    const SigmoidStage out = shape.out(pass.row.print.s, pass.room.min);
    manoeuvres.push_back(
        {out, shape.back(out.to, pass.room.max), shape.passing_offset(pass.passage)});
  }
  const auto offset = [&](double s) {
    for (const Manoeuvre& one : manoeuvres) {
      if (s < one.back.to) return mix(rows.lane(s), one.offset, one.share(s));
    }
    return rows.lane(s);
  };
  const double back_at = manoeuvres.back().back.to;
  Proposal proposal = rows.propose(
      path_from_offsets(world, {world.start.s, std::max(finish_s(world), back_at)}, offset),
      back_at);
  for (const Manoeuvre& one : manoeuvres)
    proposal.sketches.push_back(key_points(world, one, offset));

  const double gap = rows.passes.front().row.print.s.min - world.start.s - world.vehicle.front();
  const double full_gap = shape.obstacle_distance - world.vehicle.front();
  if (gap < full_gap - 0.05) {
    proposal.remedy =
        fmt::format("the gap ahead is {:.1f} m, and the full curve needs {:.1f} m", gap, full_gap);
  }
  return proposal;
}

}  // namespace

double SigmoidStage::operator()(double s) const {
  if (s <= from) return 0;
  if (s >= to) return 1;
  const auto logistic = [&](double x) {
    return 1 / (1 + std::exp(-k * ((x - from) / (knee - from) - 0.5)));
  };
  return (logistic(s) - logistic(from)) / (logistic(to) - logistic(from));
}

// The optimum of the paper's Table 2.
SigmoidShape::SigmoidShape(const World& world, Params& params)
    : SafeDistances(world, params),
      k(params["k"]),
      return_distance(scaled_default(world, params, "return_distance", 13.04)),
      settle_distance(scaled_default(world, params, "settle_distance", 10.93)) {}

SigmoidStage SigmoidShape::out(const Range& row, double earliest) const {
  const double from = std::max(row.min - obstacle_distance, earliest);
  const double run_up = std::max(row.min - from, obstacle_distance / 20);
  const double knee = from + run_up * std::max(1 - safe_distance / obstacle_distance, 0.1);
  return {from, knee, std::max(row.max + safe_distance, knee), k};
}

SigmoidStage SigmoidShape::back(double from, double latest) const {
  const double share = std::clamp((latest - from) / (return_distance + settle_distance), 0.1, 1.0);
  return {from, from + share * return_distance, from + share * (return_distance + settle_distance),
          k};
}

Planner sigmoid_planner() {
  constexpr auto kReal = ParamKind::kReal;
  ParamSpecs params = safe_distance_params();
  params.insert(params.end(),
                {{"return_distance",
                  "m",
                  {0.1, 1000},
                  {},
                  "D_ret1, from P2 to P3; 13.04 m, scaled",
                  kReal,
                  {5, 15}},
                 {"settle_distance",
                  "m",
                  {0, 1000},
                  {},
                  "D_ret2, from P3 to P4; 10.93 m, scaled",
                  kReal,
                  {5, 15}},
                 {"k", "", {0.5, 30}, 3.62, "steepness of both curves", kReal, {3, 8}}});
  return {{"sigmoid", "two logistic curves past what stands (Malayjerdi et al. 2022)", params},
          "pure-pursuit",
          propose};
}

}  // namespace overtake
