#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/rig_flags.hpp"
#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/formats/pcd.hpp"
#include "overtake/simulation/lidar.hpp"

namespace overtake::cli {
namespace {

struct Options {
  LidarSettings lidar;
  double start = 0;
  std::uint64_t count = 1;
  double rate = 10;
  std::string frame = "vehicle";
  std::string encoding = "binary";
};

void write_scans(Session& session, const Scene& scene, const Rig& rig, const Options& options) {
  const World world(scene);
  const LidarSimulator lidar(world, rig, options.lidar);
  const PcdEncoding encoding = pcd_encoding(options.encoding);
  for (std::uint64_t i = 0; i < options.count; ++i) {
    const double t = options.start + static_cast<double>(i) / options.rate;
    const Pose ego = ego_pose_at(world, t);
    const std::vector<PointCloud> scans =
        options.frame == "sensor" ? lidar.scan_each(ego, t) : std::vector{lidar.scan(ego, t)};
    for (const PointCloud& scan : scans) {
      if (session.writes_to_terminal() && encoding != PcdEncoding::kAscii) {
        session.write(fmt::format("t = {:g} s: {} points; for the points, add -o FILE or a pipe\n",
                                  t, scan.size()));
      } else {
        session.write(write_pcd(scan, encoding));
      }
    }
  }
}

int run(int argc, char** argv) {
  Command command({
      .name = "sim-lidar",
      .summary = "cast the lidar scans that a vehicle would record in a scene",
      .description =
          "Writes PCD frames that carry their time and the vehicle's pose. The ego follows the "
          "scene's run, or else its plan, or else the road at its starting speed.",
      .example = "make-scene parked-car | sim-lidar --beams 16 --kerb 0.12 -o scan.pcd\n"
                 "sim-lidar --count 20 scene.json | detect-obstacle --scene scene.json",
  });
  Options options;
  LidarSettings& lidar = options.lidar;
  const RigFlags rig(command);
  command.quantity("--range-noise", "m", {0, 1}, "the standard deviation of a range",
                   lidar.range_noise);
  command.quantity("--dropout", "", {0, 1}, "the share of returns that are lost", lidar.dropout);
  command.quantity("--range", "m", {1, 300}, "the greatest range, if less than the lidar's",
                   lidar.max_range);
  command.seed(lidar.seed);
  command.section("Ground");
  command.quantity("--slope", "", {-0.5, 0.5}, "rise over run, along the ego's heading",
                   lidar.slope);
  command.quantity("--slope-start", "m", {-1e4, 1e4}, "how far ahead the slope begins",
                   lidar.slope_start);
  command.quantity("--kerb", "m", {0, 0.4}, "the height of kerbs at the road's edges", lidar.kerb);
  command.section("Output");
  command.quantity("--start", "s", {0, kMaxDuration}, "the time of the first scan", options.start);
  command.count("--count", {1, 1e6}, "how many scans of each scene", options.count);
  command.quantity("--rate", "Hz", {0.1, 1000}, "scans per second", options.rate);
  command.choice("--frame", "one merged cloud, or each lidar's own in turn", {"vehicle", "sensor"},
                 options.frame);
  command.choice("--encoding", "of the PCD written", {"binary", "ascii", "binary_compressed"},
                 options.encoding);
  const SceneFlags flags(command);
  return command.run(argc, argv, [&](Session& session) {
    rig.check();
    for_each_scene(session, [&](Scene& scene) {
      flags.apply(scene);
      write_scans(session, scene, rig.rig_for(scene.vehicle), options);
    });
  });
}

}  // namespace
}  // namespace overtake::cli

int main(int argc, char** argv) { return overtake::cli::run(argc, argv); }
