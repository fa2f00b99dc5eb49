#include "overtake/optim/stage_qp.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/optim/interior_point.hpp"

namespace overtake {
namespace {

/// Multipliers grow without bound if there is no feasible point.
constexpr double kDiverged = 1e14;

template <std::size_t NX, std::size_t NU>
QpSolution<NX, NU> assessed(const StageQp<NX, NU>& qp,
                            const typename StageQp<NX, NU>::Trajectory& variables) {
  QpSolution<NX, NU> solution{.variables = variables};
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const auto& stage = qp.stages[k];
    const auto& z = variables[k];
    for (std::size_t i = 0; i < NX + NU; ++i) {
      double slope = stage.gradient[i];
      for (std::size_t j = 0; j < NX + NU; ++j) slope += stage.hessian[i][j] * z[j] / 2;
      solution.cost += slope * z[i];
    }
    for (std::size_t r = 0; r < stage.rows.size(); ++r) {
      const auto& row = stage.rows[r];
      const double excess = row.excess(row.value(z));
      if (excess == 0) continue;
      if (!row.penalty.is_hard()) solution.cost += row.penalty.of(excess);
      RowExcess& worst = row.penalty.is_hard() ? solution.worst_hard : solution.worst_soft;
      if (excess > worst.amount) worst = {k, r, excess};
    }
  }
  return solution;
}

/// Steps until the method has converged, is lost or is out of iterations.
template <std::size_t NX, std::size_t NU>
QpSolution<NX, NU> iterated(const StageQp<NX, NU>& qp, InteriorPoint<NX, NU>& method,
                            const QpOptions& options) {
  int iterations = 0;
  double error = method.linearize();
  while (error > options.tolerance && iterations < options.max_iterations &&
         method.largest_multiplier() < kDiverged) {
    method.step(options.tolerance / 10);
    error = method.linearize();
    ++iterations;
  }
  QpSolution<NX, NU> solution = assessed(qp, method.variables());
  if (error <= options.tolerance) solution.status = QpStatus::kSolved;
  solution.largest_multiplier = method.largest_multiplier();
  solution.iterations = iterations;
  return solution;
}

template <std::size_t NX, std::size_t NU>
QpSolution<NX, NU> solved_without_rows(const StageQp<NX, NU>& qp, const QpOptions& options) {
  InteriorPoint<NX, NU> method(qp);
  return iterated(qp, method, {.tolerance = options.tolerance, .max_iterations = 1});
}

template <std::size_t NX, std::size_t NU>
QpSolution<NX, NU> solved_with_rows(const StageQp<NX, NU>& qp, const QpOptions& options) {
  InteriorPoint<NX, NU> method(qp);
  method.add_rows();
  return iterated(qp, method, options);
}

/// The problem whose optimum is the least sum of violations of the hard rows of `qp`.
template <std::size_t NX, std::size_t NU>
StageQp<NX, NU> least_violation_problem(StageQp<NX, NU> qp) {
  for (auto& stage : qp.stages) {
    stage.hessian = {};
    stage.gradient = {};
    // Picks one of many optima. It would outweigh a violation only with enormous inputs.
    for (std::size_t i = NX; i < NX + NU; ++i) stage.hessian[i][i] = 1e-8;
    std::erase_if(stage.rows, [](const auto& row) { return !row.penalty.is_hard(); });
    for (auto& row : stage.rows) row.penalty = {.linear = 1};
  }
  return qp;
}

}  // namespace

template <std::size_t NX, std::size_t NU>
QpSolution<NX, NU> solve_qp(const StageQp<NX, NU>& qp, const QpOptions& options) {
  ensure(!qp.stages.empty(), "a QP has a stage");
  // Often no row binds, and then one recursion is the whole work.
  QpSolution<NX, NU> solution = solved_without_rows(qp, options);
  if (solution.status == QpStatus::kSolved && solution.worst_hard.amount <= options.tolerance &&
      solution.worst_soft.amount == 0) {
    return solution;
  }
  solution = solved_with_rows(qp, options);
  if (solution.status == QpStatus::kSolved) return solution;

  const QpSolution<NX, NU> nearest = solved_with_rows(least_violation_problem(qp), options);
  if (nearest.status == QpStatus::kSolved && nearest.worst_soft.amount > 10 * options.tolerance) {
    const int iterations = solution.iterations + nearest.iterations;
    solution = assessed(qp, nearest.variables);
    solution.status = QpStatus::kInfeasible;
    solution.iterations = iterations;
  }
  return solution;
}

template QpSolution<2, 1> solve_qp(const StageQp<2, 1>&, const QpOptions&);
template QpSolution<3, 1> solve_qp(const StageQp<3, 1>&, const QpOptions&);
template QpSolution<4, 1> solve_qp(const StageQp<4, 1>&, const QpOptions&);
template QpSolution<4, 2> solve_qp(const StageQp<4, 2>&, const QpOptions&);
template QpSolution<5, 2> solve_qp(const StageQp<5, 2>&, const QpOptions&);

}  // namespace overtake
