// One NMPC step by the product's SQP and by warm-started Ipopt, on the problems of the same drive.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <ctime>
#include <vector>

#include "control/nmpc/lane_shift.hpp"
#include "optim/ipopt_peer.hpp"
#include "overtake/control/nmpc.hpp"
#include "overtake/control/simulator.hpp"

namespace overtake::nmpc {
namespace {

struct Sample {
  Problem problem;
  Qp::Trajectory guess;
};

std::vector<Sample> record(const Scene& scene, const Trajectory& plan) {
  std::vector<Sample> samples;
  const Solver recording = [&](const Problem& problem, const Qp::Trajectory& guess) {
    samples.push_back({problem, guess});
    return sqp_solver(30)(problem, guess);
  };
  const World world(scene);
  Method method{"nmpc"};
  Method model{"kinematic"};
  const auto standard = make_controller(world, plan, method);
  const auto controller = make_with(recording, world, plan, method.params);
  Simulator simulator(scene.vehicle, scene.ego, model, 0);
  while (simulator.state().t < plan.back().t) simulator.step(controller->step(simulator.observe()));
  return samples;
}

/// Microseconds of processor time for each step, or NaN if one fails.
double time_per_step(const Solver& solver, const std::vector<Sample>& samples) {
  const std::clock_t start = std::clock();
  for (const Sample& sample : samples) {
    if (!solver(sample.problem, sample.guess)) return std::nan("");
  }
  return 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
         static_cast<double>(samples.size());
}

void compare(benchmark::State& state, const std::vector<Sample>& samples) {
  // Ipopt stops at about the accuracy that the SQP's step tolerance gives.
  IpoptPeer<5, 2> ipopt(1e-4, IpoptPeer<5, 2>::Start::kWarm);
  const Solver peer = [&](const Problem& problem, const Qp::Trajectory& guess) {
    return ipopt.solve(std::cref(problem), guess);
  };
  double ours = 0;
  double theirs = 0;
  for ([[maybe_unused]] auto _ : state) {
    ours += time_per_step(sqp_solver(30), samples);
    theirs += time_per_step(peer, samples);
  }
  state.counters["sqp_us"] = {ours, benchmark::Counter::kAvgIterations};
  state.counters["ipopt_us"] = {theirs, benchmark::Counter::kAvgIterations};
  state.counters["times_faster"] = theirs / ours;
}

/// The vehicle, speed and lane of the first scenario of Huang et al. 2019.
void nmpc_lane_change(benchmark::State& state) {
  compare(state, record(scene_at_speed("model-car", 0.6), lane_shift(0.6, 0.45, 1.8, 1.5)));
}

/// From 2 m off the path at full lock, so that the bounds bind.
void nmpc_recovery(benchmark::State& state) {
  Scene scene = scene_at_speed("car", 4);
  scene.ego.y = 2;
  scene.ego.steer = scene.vehicle.max_steer;
  compare(state, record(scene, lane_shift(4, 0, 10, 20)));
}

BENCHMARK(nmpc_lane_change)->Unit(benchmark::kMillisecond)->Iterations(5);
BENCHMARK(nmpc_recovery)->Unit(benchmark::kMillisecond)->Iterations(5);

}  // namespace
}  // namespace overtake::nmpc
