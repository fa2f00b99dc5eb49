// The planner `sqp` beside Ipopt on the same sequence of QPs, and how its time grows with distance.

#include <benchmark/benchmark.h>

#include <ctime>
#include <vector>

#include "optim/ipopt_peer.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/planning/sqp/search.hpp"
#include "overtake/planning/sqp/sqp_planner.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake::sqp {
namespace {

/// Each 100 m has a bend, to the left and the right in turn, and a parked van for the bus to pass.
Scene street(int blocks) {
  std::vector<Arc> arcs;
  for (int block = 0; block < blocks; ++block) {
    arcs.push_back({20, 0});
    arcs.push_back({50, block % 2 == 0 ? 0.02 : -0.02});
    arcs.push_back({30, 0});
  }
  arcs.push_back({50, 0});
  Scene scene = scene_on("bus", arcs, {5, 100.0 * blocks, 0.5});
  scene.road.sweep_left = scene.road.sweep_right = {{0.8}};
  scene.ego.speed = 5;
  for (int block = 0; block < blocks; ++block) {
    add_obstacle(scene, "van-" + std::to_string(block), kVanSize, {45 + 100.0 * block, -0.9});
  }
  return scene;
}

/// In milliseconds of processor time.
template <class Work>
double time_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// The whole of `plan_overtake`, rehearsal included. NaN unless it overtakes.
double planning_time(const World& world) {
  Plan plan;
  const double time = time_of([&] { plan = plan_overtake(world, {.planner = {"sqp"}}); });
  return plan.safe && plan.decision == Decision::kOvertake && !plan.violation ? time : std::nan("");
}

std::vector<Qp> sequence_of_qps(const World& world) {
  Params params = with_defaults(sqp_planner().params, {});
  const Settings settings = settings_of(world, params);
  const Course course(world, world.goal_s(), settings.obstacle_margin, settings);
  const PathProblem problem = course.problem(
      Outlook(world, course.stations).limits(world.scene.ego.speed, world.vehicle.steer_range()));
  std::vector<Qp> qps;
  const auto recording = [&](const Qp::Trajectory& at, Qp& qp) {
    const double cost = problem(at, qp);
    qps.push_back(qp);
    return cost;
  };
  benchmark::DoNotOptimize(solve_sqp<3, 1>(recording, problem.centre_line(), course.options()));
  return qps;
}

void sqp_beside_ipopt(benchmark::State& state) {
  const Scene scene = street(1);
  const World world(scene);
  const std::vector<Qp> qps = sequence_of_qps(world);
  IpoptPeer<3, 1> ipopt(1e-6);
  double ours = 0;
  double theirs = 0;
  for ([[maybe_unused]] auto _ : state) {
    ours += planning_time(world);
    theirs += time_of([&] {
      for (const Qp& qp : qps) {
        if (!ipopt.solve(qp)) state.SkipWithError("Ipopt found no optimum");
      }
    });
  }
  state.counters["qps"] = static_cast<double>(qps.size());
  state.counters["plan_ms"] = {ours, benchmark::Counter::kAvgIterations};
  state.counters["ipopt_ms"] = {theirs, benchmark::Counter::kAvgIterations};
  state.counters["times_faster"] = theirs / ours;
}

void sqp_by_distance(benchmark::State& state) {
  const Scene short_street = street(1);
  const Scene long_street = street(10);
  const World short_world(short_street);
  const World long_world(long_street);
  double near = 0;
  double far = 0;
  for ([[maybe_unused]] auto _ : state) {
    near += planning_time(short_world);
    far += planning_time(long_world);
  }
  state.counters["100m_ms"] = {near, benchmark::Counter::kAvgIterations};
  state.counters["1km_ms"] = {far, benchmark::Counter::kAvgIterations};
  state.counters["ratio"] = far / near;
}

BENCHMARK(sqp_beside_ipopt)->Unit(benchmark::kMillisecond)->Iterations(3);
BENCHMARK(sqp_by_distance)->Unit(benchmark::kMillisecond)->Iterations(10);

}  // namespace
}  // namespace overtake::sqp
