#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "optim/ipopt_peer.hpp"
#include "overtake/core/random.hpp"
#include "overtake/optim/sqp.hpp"
#include "overtake/optim/stage_qp.hpp"

namespace overtake {
namespace {

template <class Trajectory>
double largest_difference(const Trajectory& a, const Trajectory& b) {
  double largest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t i = 0; i < a[k].size(); ++i) {
      largest = std::max(largest, std::abs(a[k][i] - b[k][i]));
    }
  }
  return largest;
}

template <class Array>
Array random_array(Random& random, double deviation) {
  Array array;
  for (double& value : array) value = random.normal(deviation);
  return array;
}

/// Feasible, because the hard rows are laid round one trajectory. The soft rows lie anywhere.
template <std::size_t NX, std::size_t NU>
StageQp<NX, NU> random_qp(Random random) {
  using Qp = StageQp<NX, NU>;
  using Variables = typename Qp::Variables;
  Qp qp;
  auto state = qp.start = random_array<typename Qp::State>(random, 1);
  qp.stages.resize(2 + random.index(25));
  for (auto& stage : qp.stages) {
    Variables z = &stage == &qp.stages.back() ? Variables{} : random_array<Variables>(random, 1);
    std::copy(state.begin(), state.end(), z.begin());
    for (std::size_t i = 0; i < NX + NU + 1; ++i) {
      // One draw a statement, since compilers evaluate arguments in different orders.
      const auto terms = random_array<Variables>(random, 1);
      const double target = random.normal(3);
      stage.add_square(terms, target, random.uniform());
    }
    for (std::size_t i = 0; i < NX; ++i) {
      stage.dynamics[i] = random_array<Variables>(random, 0.2);
      stage.dynamics[i][i] += 0.8;
      stage.offset[i] = random.normal(0.3);
      state[i] = typename Qp::Row{stage.dynamics[i]}.value(z) + stage.offset[i];
    }
    for (std::size_t count = random.index(6); count > 0; --count) {
      typename Qp::Row row{random_array<Variables>(random, 1)};
      const Penalty penalties[] = {{}, {}, {5, 0}, {0, 30}, {200, 10}};
      row.penalty = penalties[random.index(5)];
      const double middle = row.value(z) + (row.penalty.is_hard() ? 0 : random.normal(1));
      if (random.chance(0.8)) row.lower = middle - random.uniform(0.01, 1);
      if (random.chance(0.8)) row.upper = middle + random.uniform(0.01, 1);
      stage.rows.push_back(row);
    }
  }
  return qp;
}

template <std::size_t NX, std::size_t NU>
void expect_ipopts_optimum_on_random_qps() {
  IpoptPeer<NX, NU> ipopt(1e-11);
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const auto qp = random_qp<NX, NU>(Random(seed));
    const auto ours = solve_qp(qp, {.tolerance = 1e-11});
    const auto theirs = ipopt.solve(qp);
    ASSERT_TRUE(theirs) << "seed " << seed;
    ASSERT_EQ(ours.status, QpStatus::kSolved) << "seed " << seed;
    EXPECT_LT(largest_difference(ours.variables, *theirs), 1e-5) << "seed " << seed;
  }
}

TEST(StageQp, ReachesIpoptsOptimumWithOneInput) { expect_ipopts_optimum_on_random_qps<3, 1>(); }
TEST(StageQp, ReachesIpoptsOptimumWithTwoInputs) { expect_ipopts_optimum_on_random_qps<5, 2>(); }

TEST(StageQp, SolvesEveryFeasibleProblemOfASweep) {
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    EXPECT_EQ(solve_qp(random_qp<2, 1>(Random(seed))).status, QpStatus::kSolved) << seed;
    EXPECT_EQ(solve_qp(random_qp<4, 1>(Random(seed))).status, QpStatus::kSolved) << seed;
    EXPECT_EQ(solve_qp(random_qp<4, 2>(Random(seed))).status, QpStatus::kSolved) << seed;
  }
}

TEST(StageQp, FindsTheContradictionPlantedInEachProblemOfASweep) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    auto qp = random_qp<4, 2>(Random(seed));
    auto& stage = qp.stages[qp.stages.size() / 2];
    stage.add_bounds(1, {0.501, kInfinity});
    stage.add_bounds(1, {-kInfinity, 0.5});
    EXPECT_EQ(solve_qp(qp).status, QpStatus::kInfeasible) << "seed " << seed;
  }
}

/// From rest, with steps of 1 s and at most 1 m/s^2, so that n steps reach n^2 / 2 metres.
StageQp<2, 1> cart(std::size_t steps) {
  StageQp<2, 1> qp;
  qp.stages.resize(steps + 1);
  for (auto& stage : qp.stages) {
    stage.dynamics = {{{1, 1, 0.5}, {0, 1, 1}}};
    stage.add_square({0, 0, 1}, 0, 1);
    stage.add_bounds(2, {-1, 1});
  }
  return qp;
}

TEST(StageQp, PricesASoftBound) {
  // u^2 / 2 + 0.4 v + 2 v^2 / 2 with v = 0.5 - u / 2 is least at u = 7 / 15.
  auto qp = cart(1);
  qp.stages[1].add_bounds(0, {0.5, kInfinity}, {.linear = 0.4, .quadratic = 2});
  const auto solution = solve_qp(qp);
  EXPECT_NEAR(solution.variables[0][2], 7.0 / 15, 1e-7);
  EXPECT_NEAR(solution.worst_soft.amount, 4.0 / 15, 1e-7);
  EXPECT_NEAR(solution.cost, 49.0 / 450 + 1.6 / 15 + 16.0 / 225, 1e-7);
}

TEST(StageQp, SaysWhichRowCannotBeMetAndByHowMuch) {
  auto qp = cart(4);
  qp.stages[4].rows.push_back({.weights = {0.1, 0, 0}, .lower = 0.9});
  const auto solution = solve_qp(qp);
  ASSERT_EQ(solution.status, QpStatus::kInfeasible);
  EXPECT_EQ(solution.worst_hard.stage, 4U);
  EXPECT_EQ(solution.worst_hard.row, 1U);
  EXPECT_NEAR(solution.worst_hard.amount, 0.1, 1e-6);
}

TEST(StageQp, TellsJustFeasibleFromJustInfeasible) {
  for (const double beyond : {-1e-4, 0.0, 1e-4}) {
    auto qp = cart(4);
    qp.stages[4].add_bounds(0, {8 + beyond, kInfinity});
    EXPECT_EQ(solve_qp(qp).status, beyond > 0 ? QpStatus::kInfeasible : QpStatus::kSolved);
  }
}

TEST(StageQp, MeetsEqualitiesAtTheEndOfALongHorizon) {
  auto qp = cart(2000);
  qp.stages.back().add_bounds(0, {5000, 5000});
  qp.stages.back().add_bounds(1, {0, 0});
  const auto solution = solve_qp(qp);
  ASSERT_EQ(solution.status, QpStatus::kSolved);
  EXPECT_NEAR(solution.variables[1000][0], 2500, 1e-4);
}

TEST(StageQp, SolvesALinearProgramme) {
  auto qp = cart(4);
  for (auto& stage : qp.stages) stage.hessian = {};
  qp.stages[4].gradient[0] = -1;
  const auto solution = solve_qp(qp);
  ASSERT_EQ(solution.status, QpStatus::kSolved);
  EXPECT_NEAR(solution.cost, -8, 1e-6);
}

TEST(StageQp, ClaimsNothingForDataThatIsNotFinite) {
  auto qp = cart(4);
  qp.stages[2].gradient[0] = std::nan("");
  EXPECT_EQ(solve_qp(qp).status, QpStatus::kNotConverged);
}

using Unicycle = StageQp<3, 1>;

/// At unit speed along y = `lane`, turning at no more than 1 rad/s and keeping out of a disc.
StageProblem<3, 1> unicycle(double lane, double disc_y, const Penalty& disc_penalty) {
  return [=](const Unicycle::Trajectory& at, Unicycle& qp) {
    constexpr double kStep = 0.25;
    double cost = 0;
    for (std::size_t k = 0; k < at.size(); ++k) {
      const auto [x, y, yaw, turn] = at[k];
      auto& stage = qp.stages[k];
      stage.add_square({0, 1, 0, 0}, lane - y, 1);
      stage.add_square({0, 0, 0, 1}, -turn, 2);
      cost += (y - lane) * (y - lane) / 2 + turn * turn;
      stage.add_bounds(3, {-1 - turn, 1 - turn});
      const double reach = std::hypot(x - 3, y - disc_y);
      stage.rows.push_back(
          {{(x - 3) / reach, (y - disc_y) / reach, 0, 0}, 1 - reach, kInfinity, disc_penalty});
      if (k + 1 == at.size()) break;
      const double dx = kStep * std::cos(yaw);
      const double dy = kStep * std::sin(yaw);
      stage.dynamics = {{{1, 0, -dy, 0}, {0, 1, dx, 0}, {0, 0, 1, kStep}}};
      stage.offset = {x + dx - at[k + 1][0], y + dy - at[k + 1][1],
                      yaw + kStep * turn - at[k + 1][2]};
    }
    return cost;
  };
}

Unicycle::Trajectory straight_ahead() {
  Unicycle::Trajectory guess(25);
  for (std::size_t k = 0; k < guess.size(); ++k) guess[k][0] = 0.25 * static_cast<double>(k);
  return guess;
}

TEST(Sqp, ReachesIpoptsOptimumOnRandomProblems) {
  IpoptPeer<3, 1> ipopt(1e-10);
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const double lane = random.uniform(-0.3, 1.5);
    const auto problem =
        unicycle(lane, random.uniform(-0.9, -0.4), seed % 2 == 0 ? Penalty{} : Penalty{1, 20});
    auto guess = straight_ahead();
    guess[0][2] = random.uniform(-0.2, 0.5);
    const auto ours =
        solve_sqp<3, 1>(problem, guess, {.tolerance = 1e-7, .qp = {.tolerance = 1e-10}});
    const auto theirs = ipopt.solve(problem, guess);
    ASSERT_TRUE(theirs) << "seed " << seed;
    ASSERT_EQ(ours.status, SqpStatus::kConverged) << "seed " << seed;
    EXPECT_LT(largest_difference(ours.variables, *theirs), 1e-5) << "seed " << seed;
  }
}

TEST(Sqp, ReportsAStartFromWhichTheDiscCannotBeAvoided) {
  auto guess = straight_ahead();
  for (auto& z : guess) z[0] += 1.8;
  const auto solution = solve_sqp<3, 1>(unicycle(0, -0.1, {}), guess);
  EXPECT_EQ(solution.status, SqpStatus::kInfeasible);
  EXPECT_GT(solution.worst_hard.amount, 0.05);
}

}  // namespace
}  // namespace overtake
