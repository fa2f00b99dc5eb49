#include "overtake/evaluation/tuning.hpp"

#include <cmath>
#include <deque>
#include <map>
#include <mutex>

#include "overtake/control/tracking.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/evaluation/evaluate.hpp"

namespace overtake {
namespace {

/// Whole numbers get equal shares of a gene's range.
Range gene_range(const Knob& knob) {
  return knob.spec.kind == ParamKind::kReal ? knob.range : knob.range.grown(0.5);
}

/// Rounded before it is tried, so that a short number in the file gives exactly what was scored.
double value_of(const Knob& knob, double gene) {
  const int decimals = knob.spec.kind == ParamKind::kReal
                           ? 4 - static_cast<int>(std::ceil(std::log10(knob.range.size())))
                           : 0;
  return knob.range.clamp(rounded(gene, decimals));
}

PlanOptions planning_with(const TuningOptions& options, const Genes& genes) {
  PlanOptions planning = options.planning;
  for (std::size_t i = 0; i < genes.size(); ++i) {
    const Knob& knob = options.knobs[i];
    Method& method = knob.method == planning.planner.name ? planning.planner : planning.controller;
    method.params.set(knob.spec.name, value_of(knob, genes[i]));
  }
  return planning;
}

void add_cost(const std::vector<CostTerm>& terms, const std::vector<Metrics>& scores,
              Trial& trial) {
  for (const CostTerm& term : terms) {
    double sum = 0;
    double count = 0;
    for (const Metrics& metrics : scores) {
      const Metrics::Figure& figure = metrics.*term.metric->member;
      sum += figure.value_or(0);
      count += figure ? 1 : 0;
    }
    trial.means.push_back(count > 0 ? Metrics::Figure(sum / count) : std::nullopt);
    const double sign = term.metric->better == MetricField::Better::kHigher ? -1 : 1;
    trial.cost += sign * term.weight * trial.means.back().value_or(0);
  }
}

/// Empty if it was told to stop.
std::optional<Trial> try_out(const std::deque<World>& worlds, const TuningOptions& options,
                             const PlanOptions& planning) {
  Trial trial{planning.planner, planning.controller};
  std::vector<Metrics> scores;
  for (const World& world : worlds) {
    if (options.stop != nullptr && *options.stop) return std::nullopt;
    const Plan plan = plan_overtake(world, planning);
    const Run run = track(world, plan.points, {plan.controller, options.model, planning.seed});
    Metrics metrics = evaluate(world, run, plan.points);
    if (!plan.safe || !metrics.pass) trial.unsafe.push_back(scores.size());
    if (!metrics.done || plan.decision == Decision::kFollow) {
      trial.unfinished.push_back(scores.size());
    }
    scores.push_back(std::move(metrics));
  }
  add_cost(options.cost, scores, trial);
  return trial;
}

}  // namespace

Tuning tune(const std::vector<Scene>& scenes, const TuningOptions& options) {
  std::deque<World> worlds;
  for (const Scene& scene : scenes) worlds.emplace_back(scene);
  const std::optional<Trial> start = try_out(worlds, options, options.planning);
  if (!start) return {};

  std::vector<Range> box;
  box.reserve(options.knobs.size());
  for (const Knob& knob : options.knobs) box.push_back(gene_range(knob));
  // The trials that share the best fitness so far, one of which will be the winner.
  std::map<Genes, Trial> leaders;
  std::mutex mutex;
  const auto fitness_of = [&](const Genes& genes) -> std::optional<Fitness> {
    const std::optional<Trial> trial = try_out(worlds, options, planning_with(options, genes));
    if (!trial) return std::nullopt;
    const Fitness fitness = trial->fitness();
    const std::scoped_lock lock(mutex);
    if (!leaders.empty() && fitness < leaders.begin()->second.fitness()) leaders.clear();
    if (leaders.empty() || fitness == leaders.begin()->second.fitness()) {
      leaders.emplace(genes, *trial);
    }
    return fitness;
  };
  const Evolution evolution = evolve(box, fitness_of, options.search);
  if (!evolution.best) return {*start};
  return {*start, leaders.at(evolution.best->genes), evolution.evaluations};
}

}  // namespace overtake
