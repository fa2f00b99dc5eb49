// `auto` with its rehearsal beside the other planners on the same scenes, and the closed loop
// beside real time. The scenes are generated, or those of the file that $OVERTAKE_SCENES names.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>

#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/simulation/drive.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/random_scenes.hpp"

namespace overtake {
namespace {

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

std::vector<Scene> scenes() {
  std::vector<Scene> all;
  if (const char* path = std::getenv("OVERTAKE_SCENES")) {
    ByteStream bytes = ByteStream::open(path);
    JsonStream stream(bytes);
    while (const std::optional<Json> json = stream.next()) all.push_back(scene_from_json(*json));
    return all;
  }
  for (std::uint64_t number = 1; number <= 260; ++number)
    all.push_back(random_scene("any", 0, number));
  return all;
}

/// In milliseconds, in order.
std::vector<double> planning_times(const std::vector<Scene>& all, const std::string& planner) {
  std::vector<double> times;
  for (const Scene& scene : all) {
    const double start = cpu_seconds();
    benchmark::DoNotOptimize(plan_overtake(scene, {{planner}}));
    times.push_back(1e3 * (cpu_seconds() - start));
  }
  std::ranges::sort(times);
  return times;
}

void auto_beside_others(benchmark::State& state) {
  const std::vector<Scene> all = scenes();
  std::vector<double> times;
  while (state.KeepRunning()) times = planning_times(all, "auto");
  const double median = times[all.size() / 2];
  state.counters["median_ms"] = median;
  state.counters["p95_ms"] = times[all.size() * 95 / 100];
  for (const std::string peer : {"sigmoid", "sqp"}) {
    state.counters["times_" + peer] = median / planning_times(all, peer)[all.size() / 2];
  }
}

void lidar_loop(benchmark::State& state, const char* example) {
  const Scene scene = example_scene(example);
  const World world(scene);
  const double start = cpu_seconds();
  double driven = 0;
  while (state.KeepRunning()) driven += drive(world).states.back().t;
  state.counters["times_real_time"] = driven / (cpu_seconds() - start);
}

BENCHMARK(auto_beside_others)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(lidar_loop, shuttle_d, "shuttle-d")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(lidar_loop, slow_lead, "slow-lead")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace overtake
