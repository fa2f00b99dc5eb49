// A cycle of the tentacles against a step of the NMPC, and a proposal of bezier-rrt against one of
// the sigmoid planner. Each pair works on the same scene.

#include <benchmark/benchmark.h>

#include <ctime>

#include "overtake/control/simulator.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

/// Microseconds of processor time.
template <class Work>
double time_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// Over a whole drive, for each 100 ms.
double time_per_cycle(const World& world, const Trajectory& plan, const char* name) {
  Method method{name};
  Method model{"kinematic"};
  const auto controller = make_controller(world, plan, method);
  Simulator simulator(world.vehicle, world.scene.ego, model, 0);
  const double time = time_of([&] {
    while (simulator.state().t < plan.back().t)
      simulator.step(controller->step(simulator.observe()));
  });
  return time * 0.1 / plan.back().t;
}

void compare_cycles(benchmark::State& state, const Scene& scene) {
  const World world(scene);
  const Plan plan = plan_overtake(world, {.planner = {"polynomial"}});
  if (plan.decision != Decision::kOvertake) state.SkipWithError(plan.reason.c_str());
  double ours = 0;
  double theirs = 0;
  for ([[maybe_unused]] auto _ : state) {
    ours += time_per_cycle(world, plan.points, "tentacles");
    theirs += time_per_cycle(world, plan.points, "nmpc");
  }
  state.counters["tentacles_us"] = {ours, benchmark::Counter::kAvgIterations};
  state.counters["nmpc_us"] = {theirs, benchmark::Counter::kAvgIterations};
  state.counters["ratio"] = ours / theirs;
}

void tentacle_cycle(benchmark::State& state) { compare_cycles(state, example_scene("chebly")); }

/// With 30 parked cars along one verge, and 8 that come the other way beyond the other.
void tentacle_cycle_in_traffic(benchmark::State& state) {
  Scene scene = example_scene("chebly");
  scene.road.left = {{8.75}};
  for (int i = 0; i < 30; ++i) add_obstacle(scene, "parked", kCarSize, {8.0 * i, -3.5});
  for (int i = 1; i <= 8; ++i) add_obstacle(scene, "oncoming", kCarSize, {40.0 * i, 7}, -10);
  compare_cycles(state, scene);
}

double time_to_propose(const World& world, const char* name) {
  const Planner& planner = planner_named(name);
  Rehearser rehearser(world, {planner.controller});
  Params params = with_defaults(planner.params, {});
  Proposal proposal;
  const double time = time_of([&] { proposal = planner.propose({world, rehearser}, params); });
  return proposal.points.empty() ? std::nan("") : time;
}

/// A parked car at each speed of Table 2 of Skačkauskas et al. 2024. It is the whole proposal: the
/// tree, both curves, and the timed points for a task of 20 s.
void bezier_rrt_proposal(benchmark::State& state) {
  const auto speed = static_cast<double>(state.range(0));
  Scene scene = scene_on("car", {{30 * speed + 100, 0}}, {speed, 20 * speed + 20, 0.5});
  scene.ego.speed = speed;
  add_obstacle(scene, "parked", kCarSize, {8 * speed + 10, 0});
  const World world(scene);
  double ours = 0;
  double theirs = 0;
  for ([[maybe_unused]] auto _ : state) {
    ours += time_to_propose(world, "bezier-rrt");
    theirs += time_to_propose(world, "sigmoid");
  }
  state.counters["bezier_rrt_us"] = {ours, benchmark::Counter::kAvgIterations};
  state.counters["sigmoid_us"] = {theirs, benchmark::Counter::kAvgIterations};
  state.counters["ratio"] = ours / theirs;
}

BENCHMARK(tentacle_cycle)->Unit(benchmark::kMillisecond)->Iterations(5);
BENCHMARK(tentacle_cycle_in_traffic)->Unit(benchmark::kMillisecond)->Iterations(5);
BENCHMARK(bezier_rrt_proposal)
    ->ArgName("speed")
    ->ArgsProduct({{1, 3, 5, 10, 20, 30}})
    ->Unit(benchmark::kMillisecond)
    ->Iterations(200);

}  // namespace
}  // namespace overtake
