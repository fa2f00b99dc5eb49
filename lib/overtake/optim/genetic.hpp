#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "overtake/core/range.hpp"

namespace overtake {

/// Lower is better, and each member outranks the next: no cost makes up for a fault.
struct Fitness {
  std::size_t faults = 0;
  std::size_t shortfalls = 0;
  double cost = 0;

  auto operator<=>(const Fitness&) const = default;
};

using Genes = std::vector<double>;

struct Individual {
  Genes genes;
  Fitness fitness;
};

struct Evolution {
  std::optional<Individual> best;  ///< Empty if nothing was evaluated.
  std::size_t evaluations = 0;
};

struct GeneticOptions {
  std::size_t evaluations = 500;
  std::size_t population = 20;  ///< At least 2.
  std::uint64_t seed = 0;
  unsigned threads = 0;  ///< 0 means all cores. The result is the same for any number.
  /// Called after each generation, on the caller's thread.
  std::function<void(const Evolution&)> on_progress;
};

/// Minimises over a box with a real-coded genetic algorithm: a Latin hypercube to start, tournament
/// selection, blend crossover, creep mutation that narrows as the budget is spent, and survival of
/// the best. `fitness_of` is called from many threads. If it returns nothing, the search ends with
/// the best so far.
[[nodiscard]] Evolution evolve(
    const std::vector<Range>& box,
    const std::function<std::optional<Fitness>(const Genes&)>& fitness_of,
    const GeneticOptions& options = {});

}  // namespace overtake
