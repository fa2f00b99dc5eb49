#include "overtake/optim/sqp.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace overtake {
namespace {

constexpr int kMaxHalvings = 8;
constexpr double kLeastDamping = 0.25;

/// The two things that a step should lessen.
struct Merit {
  double cost = 0;       ///< Penalties included.
  double violation = 0;  ///< Of dynamics and hard rows, summed.

  [[nodiscard]] double at_price(double price) const { return cost + price * violation; }
};

/// Overwrites `qp`, and keeps its memory.
template <std::size_t NX, std::size_t NU>
Merit linearize(const StageProblem<NX, NU>& problem, const typename StageQp<NX, NU>::Trajectory& at,
                StageQp<NX, NU>& qp) {
  qp.stages.resize(at.size());
  for (auto& stage : qp.stages) {
    stage.hessian = {};
    stage.gradient = {};
    stage.dynamics = {};
    stage.offset = {};
    stage.rows.clear();
  }
  Merit merit{.cost = problem(at, qp)};
  for (const auto& stage : qp.stages) {
    for (const double defect : stage.offset) merit.violation += std::abs(defect);
    for (const auto& row : stage.rows) {
      if (row.penalty.is_hard()) {
        merit.violation += row.excess(0);
      } else {
        merit.cost += row.penalty.of(row.excess(0));
      }
    }
  }
  return merit;
}

template <class Trajectory>
Trajectory moved(Trajectory from, const Trajectory& step, double length) {
  for (std::size_t k = 0; k < from.size(); ++k) {
    for (std::size_t i = 0; i < from[k].size(); ++i) from[k][i] += length * step[k][i];
  }
  return from;
}

template <class Trajectory>
double largest_entry(const Trajectory& step) {
  double largest = 0;
  for (const auto& variables : step) {
    for (const double value : variables) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// Moves `at` by `length` of the step, or else by the longest halving of that, whose merit is
/// `acceptable`, and leaves `qp` linearised there. Empty if there is none.
template <std::size_t NX, std::size_t NU, class Trajectory, class Acceptable>
std::optional<Merit> search_line(const StageProblem<NX, NU>& problem, const Trajectory& step,
                                 double length, const Acceptable& acceptable, Trajectory& at,
                                 StageQp<NX, NU>& qp) {
  for (int halvings = 0; halvings <= kMaxHalvings; ++halvings) {
    Trajectory trial = moved(at, step, std::ldexp(length, -halvings));
    const Merit merit = linearize(problem, trial, qp);
    if (acceptable(merit)) {
      at = std::move(trial);
      return merit;
    }
  }
  return std::nullopt;
}

}  // namespace

template <std::size_t NX, std::size_t NU>
SqpSolution<NX, NU> solve_sqp(const StageProblem<NX, NU>& problem,
                              typename StageQp<NX, NU>::Trajectory guess,
                              const SqpOptions& options) {
  SqpSolution<NX, NU> solution{.variables = std::move(guess)};
  StageQp<NX, NU> qp;
  Merit now = linearize(problem, solution.variables, qp);
  Merit before = now;
  const bool damped = options.step_rule == StepRule::kDamped;
  double length = 1;
  double last_size = kInfinity;
  while (solution.iterations < options.max_iterations) {
    const QpSolution<NX, NU> step = solve_qp(qp, options.qp);
    ++solution.iterations;
    solution.worst_hard = step.worst_hard;
    if (step.status == QpStatus::kNotConverged) break;
    const bool feasible = step.status == QpStatus::kSolved;
    const double size = largest_entry(step.variables);
    if (damped && size > 0.9 * last_size) length = std::max(length / 2, kLeastDamping);
    last_size = size;
    if (feasible && length * size <= options.tolerance) {
      solution.variables = moved(std::move(solution.variables), step.variables, length);
      solution.status = SqpStatus::kConverged;
      break;
    }
    // Comparing with the worse of two iterates lets full steps through where curved constraints
    // would otherwise hold them back.
    const double price = 2 * step.largest_multiplier;
    const double limit = std::max(now.at_price(price), before.at_price(price));
    const double noise = options.qp.tolerance * (1 + std::abs(limit));
    const auto acceptable = [&](const Merit& merit) {
      if (!feasible) return merit.violation < 0.999 * now.violation;
      return damped || merit.at_price(price) <= limit + noise;
    };
    const auto next =
        search_line(problem, step.variables, length, acceptable, solution.variables, qp);
    if (!next) {
      if (!feasible) solution.status = SqpStatus::kInfeasible;
      break;
    }
    before = std::exchange(now, *next);
  }
  return solution;
}

template SqpSolution<3, 1> solve_sqp<3, 1>(const StageProblem<3, 1>&, StageQp<3, 1>::Trajectory,
                                           const SqpOptions&);
template SqpSolution<5, 2> solve_sqp<5, 2>(const StageProblem<5, 2>&, StageQp<5, 2>::Trajectory,
                                           const SqpOptions&);

}  // namespace overtake
