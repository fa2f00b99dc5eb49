#pragma once

#include <algorithm>
#include <cmath>

#include "overtake/optim/stage_qp.hpp"

namespace overtake {

/// One inequality g <= 0 inside the interior-point method, as g - excess + slack = 0. Its own
/// unknowns are eliminated from the Newton system, which sees only `weight` and `pull`: after a
/// change dg, the multiplier changes by pull + weight * dg.
///
/// A hard inequality has no excess. With a linear price the excess is kept above 0 by a barrier of
/// its own; with a purely quadratic one it needs none.
class Inequality {
 public:
  /// Starts with every barrier's product at `barrier`.
  Inequality(const Penalty& penalty, double g, double barrier) : penalty_(penalty) {
    slack_.value = std::max(std::abs(g), 1.0);
    slack_.dual = barrier / slack_.value;
    if (!has_excess_barrier()) return;
    excess_.value = slack_.value;
    excess_.dual = slack_.dual;
  }

  [[nodiscard]] bool is_hard() const { return penalty_.is_hard(); }
  [[nodiscard]] int barriers() const { return has_excess_barrier() ? 2 : 1; }
  [[nodiscard]] double multiplier() const { return slack_.dual; }
  [[nodiscard]] double weight() const { return slack_.ratio() * kept_; }
  [[nodiscard]] double primal_residual() const { return primal_residual_; }
  [[nodiscard]] double dual_residual() const { return dual_residual_; }
  /// The sum of the barriers' products after `length` of the step.
  [[nodiscard]] double complementarity(double length) const {
    return slack_.product(length) + excess_.product(length);
  }

  /// Begins an iteration at the present value of g.
  void linearize(double g) {
    primal_residual_ = g - excess_.value + slack_.value;
    slack_.linearize();
    if (is_hard()) return;
    if (has_excess_barrier()) excess_.linearize();
    dual_residual_ =
        penalty_.linear + penalty_.quadratic * excess_.value - slack_.dual - excess_.dual;
    const double stiffness = penalty_.quadratic + excess_.ratio();
    compliance_ = 1 / (stiffness + slack_.ratio());
    kept_ = stiffness * compliance_;
  }

  /// Aims the products at `target`, less `correction` of the last step's second-order term, and
  /// returns the pull. Until `complete_step`, the steps hold their parts that do not depend on dg.
  double aim(double target, double correction) {
    const double by_slack = slack_.ratio() * primal_residual_ + slack_.drift(target, correction);
    excess_.dual_step = excess_.drift(target, correction);
    const double by_excess = excess_.dual_step - dual_residual_;
    excess_.step = compliance_ * (by_slack + by_excess);
    slack_.dual_step = kept_ * by_slack - slack_.ratio() * compliance_ * by_excess;
    return slack_.dual_step;
  }

  /// Completes the step from its change of g, and shortens `length` to keep the barriers positive.
  void complete_step(double dg, double& length) {
    excess_.step += slack_.ratio() * compliance_ * dg;
    excess_.dual_step -= excess_.ratio() * excess_.step;
    slack_.step = excess_.step - primal_residual_ - dg;
    slack_.dual_step += weight() * dg;
    slack_.shorten(length);
    if (excess_.dual > 0) excess_.shorten(length);
  }

  void advance(double length) {
    slack_.advance(length);
    excess_.advance(length);
  }

 private:
  /// A positive unknown and its multiplier. Without a barrier, all but `value` and `step` stay 0.
  struct Pair {
    double value = 0;
    double dual = 0;
    double step = 0;
    double dual_step = 0;
    double inverse = 0;
    void linearize() { inverse = 1 / value; }
    /// The next step has dual_step = drift - ratio * step.
    [[nodiscard]] double ratio() const { return dual * inverse; }
    [[nodiscard]] double drift(double target, double correction) const {
      return (target - correction * step * dual_step) * inverse - dual;
    }
    void shorten(double& length) const {
      if (value + length * step < 0) length = -value / step;
      if (dual + length * dual_step < 0) length = -dual / dual_step;
    }
    [[nodiscard]] double product(double length) const {
      return (value + length * step) * (dual + length * dual_step);
    }
    void advance(double length) {
      value += length * step;
      dual += length * dual_step;
    }
  };

  [[nodiscard]] bool has_excess_barrier() const { return !is_hard() && penalty_.linear > 0; }

  Penalty penalty_;
  Pair slack_;
  Pair excess_;
  double primal_residual_ = 0;
  double dual_residual_ = 0;
  double compliance_ = 0;
  double kept_ = 1;  ///< The share of the slack's stiffness that the excess does not absorb.
};

}  // namespace overtake
