// pcd-filter | detect-obstacle beside a stock PCL program, as whole processes. The scan is the
// KITTI .bin file that $OVERTAKE_BENCH_SCAN names, or else a simulated street of 64 beams.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <fstream>

#include "overtake/core/error.hpp"
#include "overtake/core/random.hpp"
#include "overtake/formats/cloud_reader.hpp"
#include "overtake/perception/perceiver.hpp"
#include "overtake/simulation/lidar.hpp"

namespace overtake {
namespace {

constexpr const char* kSameSteps = "--steps crop,ground,voxel,statistical,radius --ground plane";

/// Parked cars, house fronts and bushes on both sides.
Scene street() {
  Scene scene = default_scene();
  Random random(1);
  for (int i = -10; i < 10; ++i) {
    const double x = 7.0 * i;
    for (const double side : {-1.0, 1.0}) {
      const auto add = [&](double dx, double offset, double length, double width, double height) {
        scene.obstacles.push_back({.x = x + dx,
                                   .y = 1.5 + side * offset,
                                   .length = length,
                                   .width = width,
                                   .height = height});
      };
      if (random.chance(0.6)) add(0, 4.2, 4.4, 1.8, 1.5);
      add(0, random.uniform(14, 20), 6.5, 8, 7);
      for (int k = 0; k < 12; ++k)
        add(random.uniform(0, 7), random.uniform(7, 10), 0.3, 0.3, random.uniform(0.5, 2));
    }
  }
  return scene;
}

std::string simulated_scan_file() {
  const Scene scene = street();
  const World world(scene);
  std::string path = OVERTAKE_BUILD_DIR "/bench/street.bin";
  std::ofstream file(path, std::ios::binary);
  const std::vector<PointCloud> scans =
      LidarSimulator(world, single_lidar({}, 64), {.kerb = 0.12}).scan_each({}, 0);
  for (const Vec3& p : scans.front().points) {
    const std::array record{static_cast<float>(p.x), static_cast<float>(p.y),
                            static_cast<float>(p.z), 0.5F};
    file.write(reinterpret_cast<const char*>(record.data()), sizeof record);
  }
  return path;
}

const std::string& scan_file() {
  static const char* const named = std::getenv("OVERTAKE_BENCH_SCAN");
  static const std::string path = named != nullptr ? named : simulated_scan_file();
  return path;
}

struct Cost {
  double wall = kInfinity;
  double cpu = kInfinity;
  double megabytes = 0;  ///< Of the largest process.
};

/// Of a shell command, in which $1 is the scan and $2 the build folder.
Cost cost_of(const std::string& command) {
  const std::string script = fmt::format("{} >/dev/null", command);
  std::array<const char*, 9> arguments{
      "bash",         "-o",   "pipefail",          "-c",
      script.c_str(), "bash", scan_file().c_str(), OVERTAKE_BUILD_DIR,
      nullptr};
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  int status = ::posix_spawnp(&child, "bash", nullptr, nullptr,
                              const_cast<char**>(arguments.data()), environ);
  rusage usage{};
  if (status == 0) ::wait4(child, &status, 0, &usage);
  ensure(status == 0, "the command succeeds");
  const auto seconds = [](const timeval& time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          seconds(usage.ru_utime) + seconds(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

std::string pipeline(std::string_view flags, std::string_view scans = R"("$1")") {
  return fmt::format(R"("$2/bin/pcd-filter" {} {} | "$2/bin/detect-obstacle")", flags, scans);
}

/// The two take turns, and the best time of each counts.
void beside_pcl(benchmark::State& state, const char* flags, const char* peer) {
  if (::access(fmt::format(OVERTAKE_BUILD_DIR "/bench/{}", peer).c_str(), X_OK) != 0) {
    state.SetLabel(fmt::format("skipped: build the target {} first", peer));
    for ([[maybe_unused]] auto _ : state) state.SetIterationTime(0);
    return;
  }
  const auto keep_best = [](Cost& best, const Cost& cost) {
    best = {std::min(best.wall, cost.wall), std::min(best.cpu, cost.cpu)};
  };
  Cost ours;
  Cost theirs;
  for ([[maybe_unused]] auto _ : state) {
    keep_best(theirs, cost_of(fmt::format(R"("$2/bench/{}" "$1")", peer)));
    const Cost cost = cost_of(pipeline(flags));
    keep_best(ours, cost);
    state.SetIterationTime(cost.wall);
  }
  state.counters["ours_ms"] = 1000 * ours.wall;
  state.counters["pcl_ms"] = 1000 * theirs.wall;
  state.counters["ratio"] = theirs.wall / ours.wall;
  state.counters["cpu_ratio"] = theirs.cpu / ours.cpu;
}
BENCHMARK_CAPTURE(beside_pcl, same_steps, kSameSteps, "pcl_chain")
    ->UseManualTime()
    ->Iterations(7)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(beside_pcl, defaults, "", "pcl_chain")
    ->UseManualTime()
    ->Iterations(7)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(beside_pcl, no_precompile, kSameSteps, "pcl_chain_no_precompile")
    ->UseManualTime()
    ->Iterations(7)
    ->Unit(benchmark::kMillisecond);

void stream_with_tracking(benchmark::State& state) {
  constexpr int kScans = 100;
  std::string scans;
  for (int i = 0; i < kScans; ++i) scans += R"("$1" )";
  for ([[maybe_unused]] auto _ : state) {
    const Cost cost = cost_of(fmt::format("{} --stationary", pipeline("", scans)));
    state.SetIterationTime(cost.wall);
    state.counters["scans_per_s"] = kScans / cost.wall;
    state.counters["scans_per_cpu_s"] = kScans / cost.cpu;
    state.counters["peak_MB"] = cost.megabytes;
  }
}
BENCHMARK(stream_with_tracking)->UseManualTime()->Iterations(1)->Unit(benchmark::kMillisecond);

/// In memory, on so many copies of the scan, each turned a little further.
void perceive_copies(benchmark::State& state) {
  PointCloud scan = read_cloud_file(scan_file());
  PointCloud all = scan;
  for (int i = 1; i < state.range(0); ++i) {
    transform_cloud(scan, transform_from_pose({0, 0, 0.004}));
    append_cloud(all, scan);
  }
  Perceiver perceiver(default_scene());
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(perceiver.observe(all));
  state.counters["points"] = static_cast<double>(all.size());
}
BENCHMARK(perceive_copies)->Arg(1)->Arg(10)->Unit(benchmark::kMillisecond);

/// One step of a closed loop without its planner: cast, filter, detect and track.
void cast_and_perceive(benchmark::State& state, const Rig& rig) {
  const Scene scene = street();
  const World world(scene);
  const LidarSimulator lidar(world, rig, {.kerb = 0.12});
  Perceiver perceiver(scene);
  double t = 0;
  for ([[maybe_unused]] auto _ : state)
    benchmark::DoNotOptimize(perceiver.observe(lidar.scan({}, t += 0.1)));
}
BENCHMARK_CAPTURE(cast_and_perceive, 32_beams, single_lidar({}))->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(cast_and_perceive, shuttle_rig, shuttle_rig({}))->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace overtake
