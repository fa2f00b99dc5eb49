// A whole Hybrid A* plan, rehearsal included, beside the time that OMPL's RRT* takes in a Dubins
// space to find a path that is as short. Both use the same whole-body check.

#include <benchmark/benchmark.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <algorithm>
#include <ctime>
#include <numeric>

#include "overtake/core/median.hpp"
#include "overtake/planning/hybrid_astar/corridor.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/examples.hpp"

namespace overtake {
namespace {

namespace ob = ompl::base;

/// RRT* is given up on after this many samples, and then its time is too low.
constexpr unsigned kMostSamples = 3000;

struct Outcome {
  double ms = 0;
  bool is_as_short = false;
};

double cpu_ms() { return 1e3 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// For a straight road along x.
Outcome rrt_star(const World& world, const Trajectory& plan) {
  const double began = cpu_ms();
  const hybrid::Corridor corridor(world, {world.start.s, world.goal_s()}, 0.1);
  const auto space = std::make_shared<ob::DubinsStateSpace>(1 / world.vehicle.max_curvature());
  ob::RealVectorBounds bounds(2);
  bounds.low = {plan.front().x, world.route.edges(0).min};
  bounds.high = {plan.back().x, world.route.edges(0).max};
  space->setBounds(bounds);
  const auto information = std::make_shared<ob::SpaceInformation>(space);
  information->setStateValidityChecker([&](const ob::State* state) {
    const auto* pose = state->as<ob::SE2StateSpace::StateType>();
    return corridor.fits({pose->getX(), pose->getY(), pose->getYaw()},
                         world.start.s + pose->getX());
  });
  information->setStateValidityCheckingResolution(world.vehicle.length() / 3 /
                                                  space->getMaximumExtent());
  information->setup();

  const auto state_of = [&](const PlanPoint& point) {
    ob::ScopedState<> state(space);
    state = std::vector<double>{point.x, point.y, point.yaw};
    return state;
  };
  const auto problem = std::make_shared<ob::ProblemDefinition>(information);
  problem->setStartAndGoalStates(state_of(plan.front()), state_of(plan.back()));
  const auto length = std::make_shared<ob::PathLengthOptimizationObjective>(information);
  length->setCostThreshold(ob::Cost(plan.back().s));
  problem->setOptimizationObjective(length);
  ompl::geometric::RRTstar planner(information);
  planner.setProblemDefinition(problem);
  planner.setup();
  const ob::PlannerStatus status = planner.solve(
      ob::PlannerTerminationCondition([&] { return planner.numIterations() >= kMostSamples; }));
  return {cpu_ms() - began,
          status == ob::PlannerStatus::EXACT_SOLUTION && length->isSatisfied(planner.bestCost())};
}

void hybrid_astar(benchmark::State& state, const char* example) {
  ompl::msg::noOutputHandler();
  ompl::RNG::setSeed(1);
  const Scene scene = example_scene(example);
  double misses = 0;
  std::vector<double> ours;
  std::vector<double> theirs;
  for ([[maybe_unused]] auto _ : state) {
    const double began = cpu_ms();
    const Plan plan = plan_overtake(scene, {{"hybrid-astar"}});
    ours.push_back(cpu_ms() - began);
    if (plan.decision != Decision::kOvertake) return state.SkipWithError(plan.reason.c_str());
    const Outcome peer = rrt_star(World(scene), plan.points);
    theirs.push_back(peer.ms);
    misses += peer.is_as_short ? 0 : 1;
  }
  state.counters["hybrid_ms"] = median(ours);
  state.counters["rrt_star_ms"] = median(theirs);
  state.counters["rrt_star_mean_ms"] =
      std::accumulate(theirs.begin(), theirs.end(), 0.0) / static_cast<double>(theirs.size());
  state.counters["rrt_star_gave_up"] = misses;
  state.counters["times_faster"] = median(theirs) / median(ours);
}

BENCHMARK_CAPTURE(hybrid_astar, a, "shuttle-a")->Unit(benchmark::kMillisecond)->Iterations(15);
BENCHMARK_CAPTURE(hybrid_astar, b, "shuttle-b")->Unit(benchmark::kMillisecond)->Iterations(15);
BENCHMARK_CAPTURE(hybrid_astar, c, "shuttle-c")->Unit(benchmark::kMillisecond)->Iterations(15);
BENCHMARK_CAPTURE(hybrid_astar, d, "shuttle-d")->Unit(benchmark::kMillisecond)->Iterations(15);
BENCHMARK_CAPTURE(hybrid_astar, 75m, "parked-row")->Unit(benchmark::kMillisecond)->Iterations(15);

}  // namespace
}  // namespace overtake
