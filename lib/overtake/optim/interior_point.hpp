#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "overtake/optim/inequality.hpp"
#include "overtake/optim/riccati.hpp"
#include "overtake/optim/stage_qp.hpp"

namespace overtake {

/// The iterate of Mehrotra's predictor-corrector method on one StageQp. Use solve_qp instead.
template <std::size_t NX, std::size_t NU>
class InteriorPoint {
 public:
  using Qp = StageQp<NX, NU>;
  using Variables = typename Qp::Variables;

  /// `qp` must outlive this.
  explicit InteriorPoint(const Qp& qp)
      : qp_(qp), newton_(qp), z_(qp.stages.size()), nodes_(qp.stages.size()) {
    std::copy(qp.start.begin(), qp.start.end(), z_[0].begin());
  }

  [[nodiscard]] const typename Qp::Trajectory& variables() const { return z_; }

  /// Takes up the rows. Until then, one step reaches the optimum without them.
  void add_rows() {
    const double barrier = first_barrier();
    std::size_t rows = 0;
    for (const auto& stage : qp_.stages) rows += stage.rows.size();
    sides_.reserve(2 * rows);
    for (std::size_t k = 0; k < z_.size(); ++k) {
      for (const auto& row : qp_.stages[k].rows) {
        if (row.penalty.linear == 0 && row.penalty.quadratic == 0) continue;
        if (row.upper < kInfinity) add_side(k, row, 1, row.upper, barrier);
        if (row.lower > -kInfinity) add_side(k, row, -1, row.lower, barrier);
      }
      nodes_[k].end_side = sides_.size();
    }
  }

  /// Prepares the next step, and returns how far the iterate is from optimal; NaN if it is lost.
  double linearize() {
    Errors errors;
    for (std::size_t k = 0; k < z_.size(); ++k) {
      linearize_stage(k, errors);
      linearize_sides(k, errors);
      const Variables& residual = nodes_[k].residual;
      for (std::size_t i = k == 0 ? NX : 0; i < (k + 1 < z_.size() ? kSize : NX); ++i) {
        errors.dual = std::max(errors.dual, std::abs(residual[i]));
        errors.poison += 0 * residual[i];
      }
    }
    gap_ = errors.gap;
    largest_multiplier_ = errors.multiplier;
    const double scale = 1 + errors.multiplier + errors.soft_multiplier;
    // The mean alone would let one row that is nearly active push the solution aside.
    const double product = std::max(gap_ / std::max(barriers_, 1), errors.product / 5);
    return errors.poison +
           std::max({errors.primal, errors.dual / scale, product / std::sqrt(scale)});
  }

  /// One predictor-corrector step. The products are never aimed below `least_barrier`.
  void step(double least_barrier) {
    newton_.factorize();
    double length = std::min(1.0, find_step(0, 0));
    if (!sides_.empty()) {
      const double share = gap_after(length) / gap_;
      const double target = std::min(1.0, share * share * share) * gap_ / barriers_;
      // A prediction that is cut short overstates the second-order term.
      const double correction = length > 0.1 ? 1 : length;
      length = std::min(1.0, 0.995 * find_step(std::max(target, least_barrier), correction));
    }
    advance(length);
  }

  [[nodiscard]] double largest_multiplier() const { return largest_multiplier_; }

 private:
  static constexpr std::size_t kSize = NX + NU;

  /// One bound of a row, as normal' z <= bound.
  struct Side {
    Variables normal;
    /// The normal is 0 outside these. Most rows bound one variable, and then cost far less.
    std::size_t first;
    std::size_t end;
    double bound;
    Inequality inequality;

    [[nodiscard]] double along(const Variables& z) const {
      return end == first + 1 ? normal[first] * z[first] : inner(normal, z);
    }
    void add_to(Variables& sum, double factor) const {
      if (end != first + 1) return add_scaled(sum, factor, normal);
      sum[first] += factor * normal[first];
    }
  };

  struct Node {
    typename Qp::State costate{};
    Variables residual{};  ///< The gradient of the Lagrangian.
    std::size_t end_side = 0;
  };

  struct Errors {
    double primal = 0;
    double dual = 0;
    double gap = 0;
    double product = 0;  ///< The largest part of `gap`.
    double multiplier = 0;
    double soft_multiplier = 0;
    double poison = 0;  ///< 0, or NaN once anything is not finite.
  };

  static double inner(const Variables& a, const Variables& b) {
    double sum = 0;
    for (std::size_t i = 0; i < kSize; ++i) sum += a[i] * b[i];
    return sum;
  }

  static void add_scaled(Variables& sum, double factor, const Variables& term) {
    for (std::size_t i = 0; i < kSize; ++i) sum[i] += factor * term[i];
  }

  [[nodiscard]] std::size_t first_side(std::size_t k) const {
    return k == 0 ? 0 : nodes_[k - 1].end_side;
  }

  /// Above the cost's slopes and the prices, because a multiplier falls to its value in far fewer
  /// steps than it climbs there.
  [[nodiscard]] double first_barrier() const {
    double barrier = 1;
    for (const auto& stage : qp_.stages) {
      for (const double slope : stage.gradient) barrier = std::max(barrier, std::abs(slope));
      for (const auto& row : stage.rows) {
        if (!row.penalty.is_hard()) barrier = std::max(barrier, row.penalty.of(1));
      }
    }
    return 10 * barrier;
  }

  void add_side(std::size_t k, const typename Qp::Row& row, double sign, double bound,
                double barrier) {
    Variables normal{};
    add_scaled(normal, sign, row.weights);
    const double g = inner(normal, z_[k]) - sign * bound;
    std::size_t first = 0;
    std::size_t end = kSize;
    while (first < end && normal[first] == 0) ++first;
    while (first < end && normal[end - 1] == 0) --end;
    sides_.push_back({normal, first, end, sign * bound, Inequality(row.penalty, g, barrier)});
    barriers_ += sides_.back().inequality.barriers();
  }

  void linearize_stage(std::size_t k, Errors& errors) {
    const auto& stage = qp_.stages[k];
    Variables residual = stage.gradient;
    for (std::size_t i = 0; i < kSize; ++i) add_scaled(residual, z_[k][i], stage.hessian[i]);
    for (std::size_t i = 0; i < NX; ++i) residual[i] -= nodes_[k].costate[i];
    for (std::size_t i = 0; i < NX && k + 1 < z_.size(); ++i) {
      const double costate = nodes_[k + 1].costate[i];
      const double defect = inner(stage.dynamics[i], z_[k]) + stage.offset[i] - z_[k + 1][i];
      add_scaled(residual, costate, stage.dynamics[i]);
      newton_[k].offset[i] = defect;
      errors.primal = std::max(errors.primal, std::abs(defect));
      errors.poison += 0 * defect;
      errors.multiplier = std::max(errors.multiplier, std::abs(costate));
    }
    nodes_[k].residual = residual;
  }

  void linearize_sides(std::size_t k, Errors& errors) {
    typename Qp::Hessian& hessian = newton_[k].hessian = qp_.stages[k].hessian;
    for (std::size_t j = first_side(k); j < nodes_[k].end_side; ++j) {
      Side& side = sides_[j];
      Inequality& inequality = side.inequality;
      inequality.linearize(side.along(z_[k]) - side.bound);
      side.add_to(nodes_[k].residual, inequality.multiplier());
      const double weight = inequality.weight();
      for (std::size_t i = side.first; i < side.end; ++i)
        side.add_to(hessian[i], weight * side.normal[i]);
      errors.primal = std::max(errors.primal, std::abs(inequality.primal_residual()));
      errors.dual = std::max(errors.dual, std::abs(inequality.dual_residual()));
      errors.gap += inequality.complementarity(0);
      errors.product = std::max(errors.product, inequality.complementarity(0));
      double& largest = inequality.is_hard() ? errors.multiplier : errors.soft_multiplier;
      largest = std::max(largest, inequality.multiplier());
    }
  }

  /// Solves for a step, and returns the length of it that reaches the first barrier, up to 2.
  double find_step(double target, double correction) {
    for (std::size_t k = 0; k < z_.size(); ++k) {
      Variables& gradient = newton_[k].gradient = nodes_[k].residual;
      for (std::size_t j = first_side(k); j < nodes_[k].end_side; ++j) {
        sides_[j].add_to(gradient, sides_[j].inequality.aim(target, correction));
      }
    }
    newton_.solve();
    double length = 2;
    for (std::size_t k = 0; k < z_.size(); ++k) {
      const Variables step = newton_[k].solution;
      for (std::size_t j = first_side(k); j < nodes_[k].end_side; ++j) {
        Side& side = sides_[j];
        side.inequality.complete_step(side.along(step), length);
      }
    }
    return length;
  }

  [[nodiscard]] double gap_after(double length) const {
    double gap = 0;
    for (const Side& side : sides_) gap += side.inequality.complementarity(length);
    return gap;
  }

  void advance(double length) {
    for (std::size_t k = 0; k < z_.size(); ++k) {
      add_scaled(z_[k], length, newton_[k].solution);
      for (std::size_t i = 0; i < NX; ++i) nodes_[k].costate[i] += length * newton_[k].costate[i];
    }
    for (Side& side : sides_) side.inequality.advance(length);
  }

  const Qp& qp_;
  Riccati<NX, NU> newton_;
  typename Qp::Trajectory z_;
  std::vector<Node> nodes_;
  std::vector<Side> sides_;
  int barriers_ = 0;
  double gap_ = 0;  ///< The sum of the barriers' products.
  double largest_multiplier_ = 0;
};

}  // namespace overtake
