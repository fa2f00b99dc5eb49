#pragma once

#include <cstddef>
#include <functional>

#include "overtake/optim/stage_qp.hpp"

namespace overtake {

/// A nonlinear problem over a chain of stages, given by its linearisation. The function returns the
/// cost at `at`, without penalties, and adds to the empty stages of `qp` the problem in the *step*
/// from `at`:
///
/// - the cost's gradient, and a positive semidefinite stand-in for its Hessian;
/// - the dynamics' Jacobian, with `offset` = f(at[k]) - the states of at[k + 1];
/// - each constraint's gradient, with its present value subtracted from both bounds.
template <std::size_t NX, std::size_t NU>
using StageProblem =
    std::function<double(const typename StageQp<NX, NU>::Trajectory& at, StageQp<NX, NU>& qp)>;

enum class SqpStatus {
  kConverged,
  kInfeasible,  ///< The linearised hard rows cannot be met, and no step brings them nearer.
  kNotConverged,
};

/// How the length of a step is chosen.
enum class StepRule {
  kMerit,   ///< Shortened until an exact penalty function accepts it.
  kDamped,  ///< For approximate derivatives: in full, but halved each time the steps stop
            ///< shrinking.
};

struct SqpOptions {
  double tolerance = 1e-6;  ///< Converged once no variable would move by more.
  int max_iterations = 50;
  StepRule step_rule = StepRule::kMerit;
  QpOptions qp;
};

template <std::size_t NX, std::size_t NU>
struct SqpSolution {
  SqpStatus status = SqpStatus::kNotConverged;
  typename StageQp<NX, NU>::Trajectory variables;  ///< The last iterate, whatever the status.
  RowExcess worst_hard;                            ///< As the last QP left it.
  int iterations = 0;                              ///< The number of QPs solved.
};

/// Sequential quadratic programming from `guess`, whose first state is the start and stays fixed.
/// The rest need satisfy neither dynamics nor rows. The sizes that are built are 3x1 and 5x2.
template <std::size_t NX, std::size_t NU>
[[nodiscard]] SqpSolution<NX, NU> solve_sqp(const StageProblem<NX, NU>& problem,
                                            typename StageQp<NX, NU>::Trajectory guess,
                                            const SqpOptions& options = {});

}  // namespace overtake
