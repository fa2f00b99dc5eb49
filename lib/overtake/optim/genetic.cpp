#include "overtake/optim/genetic.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "overtake/core/parallel.hpp"
#include "overtake/core/random.hpp"

namespace overtake {
namespace {

/// How far beyond its parents a child's gene may lie, as a share of their difference.
constexpr double kBlend = 0.5;
/// The deviation of a mutation, as a share of the range, at the start and at the end.
constexpr double kFirstCreep = 0.25;
constexpr double kLastCreep = 0.02;

/// Each gene's range is cut into `count` slices, and each slice is used once.
std::vector<Genes> latin_hypercube(const std::vector<Range>& box, std::size_t count,
                                   Random& random) {
  std::vector<Genes> all(count);
  std::vector<double> slices(count);
  for (const Range& range : box) {
    std::iota(slices.begin(), slices.end(), 0.0);
    for (std::size_t i = 0; i < count; ++i) {
      std::swap(slices[i], slices[i + random.index(count - i)]);
      all[i].push_back(range.min +
                       range.size() * (slices[i] + random.uniform()) / static_cast<double>(count));
    }
  }
  return all;
}

/// `ranked` has the best first, so the lower of two indices wins a tournament.
Genes child_of(const std::vector<Individual>& ranked, const std::vector<Range>& box, double creep,
               Random& random) {
  const auto parent = [&]() -> const Genes& {
    const std::size_t first = random.index(ranked.size());
    return ranked[std::min(first, random.index(ranked.size()))].genes;
  };
  Genes child = parent();
  const Genes& other = parent();
  for (std::size_t i = 0; i < box.size(); ++i) {
    child[i] += random.uniform(-kBlend, 1 + kBlend) * (other[i] - child[i]);
    if (random.index(box.size()) == 0) child[i] += random.normal(creep * box[i].size());
    child[i] = box[i].clamp(child[i]);
  }
  return child;
}

}  // namespace

Evolution evolve(const std::vector<Range>& box,
                 const std::function<std::optional<Fitness>(const Genes&)>& fitness_of,
                 const GeneticOptions& options) {
  Random random(options.seed);
  Evolution evolution;
  std::vector<Individual> ranked;
  std::vector<Genes> brood =
      latin_hypercube(box, std::min(options.population, options.evaluations), random);
  while (!brood.empty()) {
    std::vector<std::optional<Fitness>> fitness(brood.size());
    parallel_for(brood.size(), options.threads,
                 [&](std::size_t i) { fitness[i] = fitness_of(brood[i]); });
    for (std::size_t i = 0; i < brood.size(); ++i) {
      if (!fitness[i]) continue;
      ranked.push_back({std::move(brood[i]), *fitness[i]});
      ++evolution.evaluations;
    }
    std::ranges::stable_sort(ranked, std::less{}, &Individual::fitness);
    ranked.resize(std::min(ranked.size(), options.population));
    if (!ranked.empty()) evolution.best = ranked.front();
    if (std::ranges::count(fitness, std::optional<Fitness>{}) > 0) break;
    if (options.on_progress) options.on_progress(evolution);

    const double spent =
        static_cast<double>(evolution.evaluations) / static_cast<double>(options.evaluations);
    const double creep = kFirstCreep * std::pow(kLastCreep / kFirstCreep, spent);
    brood.resize(std::min(options.population, options.evaluations - evolution.evaluations));
    for (Genes& child : brood) child = child_of(ranked, box, creep, random);
  }
  return evolution;
}

}  // namespace overtake
