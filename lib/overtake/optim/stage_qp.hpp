#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "overtake/core/range.hpp"

namespace overtake {

/// The price of passing a bound by v: linear * v + quadratic * v^2 / 2. The default is a hard
/// bound. A linear price above the bound's multiplier acts like a hard bound wherever it can be
/// met.
struct Penalty {
  double linear = kInfinity;
  double quadratic = 0;

  [[nodiscard]] constexpr bool is_hard() const { return linear == kInfinity; }
  [[nodiscard]] constexpr double of(double excess) const {
    return excess * (linear + quadratic * excess / 2);
  }
};

/// A convex quadratic programme over a chain of stages. Stage k has the variables z = (x, u): NX
/// states, then NU inputs.
///
///     minimise    the sum over the stages of  z' hessian z / 2 + gradient' z + penalties
///     subject to  x[0] = start,   x[k + 1] = dynamics z + offset,   lower <= weights' z <= upper
///
/// The last stage has only states: its dynamics are ignored and its inputs are held at 0.
/// The sizes that are built are 2x1, 3x1, 4x1, 4x2 and 5x2.
template <std::size_t NX, std::size_t NU>
struct StageQp {
  using State = std::array<double, NX>;
  using Variables = std::array<double, NX + NU>;
  using Hessian = std::array<Variables, NX + NU>;
  /// The variables of each stage.
  using Trajectory = std::vector<Variables>;

  /// An infinite bound is absent and costs no time.
  struct Row {
    Variables weights{};
    double lower = -kInfinity;
    double upper = kInfinity;
    Penalty penalty;

    [[nodiscard]] double value(const Variables& z) const {
      double sum = 0;
      for (std::size_t i = 0; i < NX + NU; ++i) sum += weights[i] * z[i];
      return sum;
    }
    /// How far `value` lies outside the bounds; 0 inside.
    [[nodiscard]] double excess(double value) const {
      return (value < lower ? lower - value : 0) + (value > upper ? value - upper : 0);
    }
  };

  struct Stage {
    Hessian hessian{};  ///< Symmetric and positive semidefinite.
    Variables gradient{};
    std::array<Variables, NX> dynamics{};
    State offset{};
    std::vector<Row> rows;

    /// Adds weight * (terms' z - target)^2 / 2 to the cost, without its constant.
    void add_square(const Variables& terms, double target, double weight) {
      for (std::size_t i = 0; i < NX + NU; ++i) {
        gradient[i] -= weight * target * terms[i];
        for (std::size_t j = 0; j < NX + NU; ++j) hessian[i][j] += weight * terms[i] * terms[j];
      }
    }
    /// Adds a row on one variable.
    void add_bounds(std::size_t variable, const Range& bounds, const Penalty& penalty = {}) {
      rows.push_back({.lower = bounds.min, .upper = bounds.max, .penalty = penalty});
      rows.back().weights[variable] = 1;
    }
  };

  State start{};
  std::vector<Stage> stages;  ///< At least one.
};

enum class QpStatus {
  kSolved,
  kInfeasible,    ///< The least violation of the hard rows was computed, and it is not 0.
  kNotConverged,  ///< Nothing is claimed: the cost may be unbounded, or the data not finite.
};

/// A row, and how far it is from being met.
struct RowExcess {
  std::size_t stage = 0;
  std::size_t row = 0;
  double amount = 0;
};

template <std::size_t NX, std::size_t NU>
struct QpSolution {
  QpStatus status = QpStatus::kNotConverged;
  /// The optimum. If infeasible, a trajectory with the least sum of violations of hard rows.
  typename StageQp<NX, NU>::Trajectory variables;
  double cost = 0;       ///< Penalties included.
  RowExcess worst_hard;  ///< The hard row that `variables` misses by most.
  RowExcess worst_soft;
  double largest_multiplier = 0;  ///< Of the dynamics and the hard rows.
  int iterations = 0;
};

struct QpOptions {
  /// On the constraints, on complementarity, and on stationarity relative to the multipliers.
  double tolerance = 1e-8;
  int max_iterations = 80;
};

/// Mehrotra's interior-point method with a Riccati recursion for each Newton step, so the time of
/// an iteration is linear in the stages and in the rows. It needs no initial guess.
template <std::size_t NX, std::size_t NU>
[[nodiscard]] QpSolution<NX, NU> solve_qp(const StageQp<NX, NU>& qp, const QpOptions& options = {});

}  // namespace overtake
