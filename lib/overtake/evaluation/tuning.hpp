#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "overtake/evaluation/tuning_goal.hpp"
#include "overtake/optim/genetic.hpp"
#include "overtake/planning/plan_overtake.hpp"

namespace overtake {

struct TuningOptions {
  /// Both methods are named. Their parameters hold for all that is not tuned.
  PlanOptions planning;
  Method model{"kinematic"};
  std::vector<Knob> knobs;
  std::vector<CostTerm> cost;
  GeneticOptions search;
  /// When it turns true, tuning ends with the best so far.
  const std::atomic<bool>* stop = nullptr;
};

/// A set of parameters, and how it did on the scenes.
struct Trial {
  Method planner;
  Method controller;
  std::vector<std::size_t> unsafe;      ///< The scenes whose plan or run is not safe.
  std::vector<std::size_t> unfinished;  ///< Those where it stops, follows or ends out of lane.
  /// For each term of the cost, its metric's mean over the scenes that have it.
  std::vector<Metrics::Figure> means;
  double cost = 0;

  /// A refusal is safe and tracks perfectly, so the cost counts only between equals in both.
  [[nodiscard]] Fitness fitness() const { return {unsafe.size(), unfinished.size(), cost}; }
};

struct Tuning {
  Trial start;                ///< With the parameters as given. It takes no part in the search.
  std::optional<Trial> best;  ///< Empty if it was stopped at once. It is unsafe only if all were.
  std::size_t runs = 0;
};

/// Plans, tracks and scores every scene with each set of parameters that the genetic algorithm
/// tries. Throws InputError for a bad method, parameter or road.
[[nodiscard]] Tuning tune(const std::vector<Scene>& scenes, const TuningOptions& options);

}  // namespace overtake
