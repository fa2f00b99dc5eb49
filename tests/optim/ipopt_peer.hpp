#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "overtake/optim/sqp.hpp"

namespace overtake {

/// Ipopt on the problems of optim/, as an oracle and as a peer. It gets the same derivatives as
/// solve_sqp. Each stage must have the same rows at every point. Built for 3x1 and 5x2.
template <std::size_t NX, std::size_t NU>
class IpoptPeer {
 public:
  using Trajectory = typename StageQp<NX, NU>::Trajectory;

  /// With kWarm, a solve starts from the multipliers of the one before and with a small barrier.
  enum class Start { kCold, kWarm };

  explicit IpoptPeer(double tolerance, Start start = Start::kCold);
  ~IpoptPeer();

  /// Empty unless Ipopt reports an optimum.
  std::optional<Trajectory> solve(const StageProblem<NX, NU>& problem, const Trajectory& guess);
  std::optional<Trajectory> solve(const StageQp<NX, NU>& qp);

 private:
  struct Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace overtake
