// The shuttle paper's own case: planning with its rehearsal, and the three tools as processes.

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <chrono>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "overtake/formats/scene_json.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/examples.hpp"

namespace overtake {
namespace {

/// In milliseconds.
struct Cost {
  double wall = 0;
  double cpu = 0;  ///< Of this process and its children.

  template <class Work>
  void add(const Work& work) {
    const Cost before = now();
    work();
    const Cost after = now();
    wall += after.wall - before.wall;
    cpu += after.cpu - before.cpu;
  }

  static Cost now() {
    rusage children{};
    getrusage(RUSAGE_CHILDREN, &children);
    const auto ms = [](timeval t) {
      return 1e3 * static_cast<double>(t.tv_sec) + 1e-3 * static_cast<double>(t.tv_usec);
    };
    const std::chrono::duration<double, std::milli> clock =
        std::chrono::steady_clock::now().time_since_epoch();
    return {clock.count(), ms(children.ru_utime) + ms(children.ru_stime) +
                               1e3 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC};
  }
};

/// Runs the two in turn, so that both meet the same load. Each returns whether it succeeded.
template <class Ours, class Peer>
void compare(benchmark::State& state, const Ours& ours, const Peer& peer) {
  Cost our_cost;
  Cost peer_cost;
  bool good = true;
  while (state.KeepRunning()) {
    our_cost.add([&] { good = ours() && good; });
    peer_cost.add([&] { good = peer() && good; });
  }
  if (!good) state.SkipWithError("a run failed");
  const auto mean = [](double sum) {
    return benchmark::Counter(sum, benchmark::Counter::kAvgIterations);
  };
  state.counters = {{"wall_ms", mean(our_cost.wall)},
                    {"cpu_ms", mean(our_cost.cpu)},
                    {"peer_wall_ms", mean(peer_cost.wall)},
                    {"peer_cpu_ms", mean(peer_cost.cpu)},
                    {"cpu_ratio", our_cost.cpu / peer_cost.cpu}};
}

/// The peer only parses the planned document.
void sigmoid_beside_nlohmann(benchmark::State& state) {
  Scene scene = example_scene("shuttle-a");
  const PlanOptions options{.planner = {"sigmoid"}};
  scene.plan = plan_overtake(scene, options);
  const std::string document = to_json(scene);
  compare(
      state,
      [&] {
        const Plan plan = plan_overtake(scene, options);
        return plan.safe && plan.decision == Decision::kOvertake;
      },
      [&] { return nlohmann::json::parse(document).contains("plan"); });
}

/// The peer is a pipe of three jq processes, which only copy the planned document.
void pipeline_beside_jq(benchmark::State& state, const std::string& planner) {
  const auto run = [](const std::string& script) {
    return std::system(
               ("cd '" OVERTAKE_BUILD_DIR "/bench' && PATH=../bin:$PATH && " + script).c_str()) ==
           0;
  };
  const std::string plan = "plan-overtake --require overtake --planner " + planner + " scene.json";
  if (!run("make-scene shuttle-a -o scene.json && " + plan + " -o planned.json")) {
    return state.SkipWithError("the pipeline failed");
  }
  compare(
      state, [&] { return run(plan + " | track-path | eval-path >/dev/null"); },
      [&] { return run("jq -c . planned.json | jq -c . | jq -c . >/dev/null"); });
}

BENCHMARK(sigmoid_beside_nlohmann)->Iterations(500)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(pipeline_beside_jq, sigmoid, "sigmoid")
    ->Iterations(30)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(pipeline_beside_jq, auto, "auto") -> Iterations(30)
    -> Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace overtake
