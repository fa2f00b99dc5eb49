#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "overtake/optim/stage_qp.hpp"

namespace overtake {

/// Solves linear-quadratic problems that have the dynamics matrices of one StageQp, no rows, and
/// a first state of 0. One factorisation serves many gradients and offsets.
template <std::size_t NX, std::size_t NU>
class Riccati {
 public:
  using Qp = StageQp<NX, NU>;

  /// One stage of the problem and of its solution.
  struct Stage {
    typename Qp::Hessian hessian{};
    typename Qp::Variables gradient{};
    typename Qp::State offset{};
    typename Qp::Variables solution{};
    typename Qp::State costate{};  ///< The multiplier of the dynamics that lead to this stage.
  };

  /// `qp` must outlive this.
  explicit Riccati(const Qp& qp) : qp_(qp), stages_(qp.stages.size()), factors_(stages_.size()) {}

  Stage& operator[](std::size_t stage) { return stages_[stage]; }

  /// Reads each `hessian`.
  void factorize();
  /// Reads each `gradient` and `offset`, and writes each `solution` and `costate`.
  void solve();

 private:
  /// The cost to go is x' curvature x / 2 + slope' x. The inputs are eliminated one at a time, so
  /// the best value of input i is feedforward[i] - gains[i]' (the variables before it).
  struct Factor {
    std::array<double, NX * NX> curvature{};
    std::array<typename Qp::Variables, NU> gains{};
    std::array<double, NU> inverse_pivots{};
    std::array<double, NX> slope{};
    std::array<double, NU> feedforward{};
  };

  const Qp& qp_;
  std::vector<Stage> stages_;
  std::vector<Factor> factors_;
};

}  // namespace overtake
