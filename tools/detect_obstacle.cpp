#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/param_flags.hpp"
#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/perception/perceiver.hpp"
#include "scans/camera_input.hpp"
#include "scans/frame_placer.hpp"

namespace overtake::cli {
namespace {

/// The road of a scene, or two lanes along the poses of a drive.
void take_route(Scene& scene, const Session& session, const std::string& path) {
  ByteStream bytes = ByteStream::open(path);
  bytes.decode_text();
  if (trim(bytes.peek(64)).starts_with('{')) {
    scene.road = read_scene(bytes).road;
    return;
  }
  const Road usual = default_scene(scene.vehicle).road;
  scene.road = usual;
  scene.road.centerline = driven_centerline(read_pose_file(session, bytes),
                                            -usual.centerline.front().x, usual.centerline.back().x);
}

Scene setting_of(const Session& session, const SceneFlags& flags, const std::string& scene_path,
                 const std::string& route_path) {
  Scene scene = scene_path.empty() ? flags.new_scene() : read_scene_file(scene_path);
  if (!route_path.empty()) take_route(scene, session, route_path);
  flags.apply(scene);
  return scene;
}

void tell_steps(const Session& session, const Scan& scan, const Perceiver& perceiver,
                const Scene& scene) {
  session.note(fmt::format("{}: {} obstacles", scan.place, scene.obstacles.size()));
  for (const std::string& line : describe_steps(scan.steps)) session.note(line);
  for (const std::string& line : describe_steps(perceiver.steps())) session.note(line);
}

int run(int argc, char** argv) {
  Command command({
      .name = "detect-obstacle",
      .summary = "find the obstacles in lidar scans",
      .operands = "[FILE|DIR...]",
      .description = "Writes a scene for each scan. A raw scan first gets pcd-filter's default "
                     "steps. Unless told "
                     "otherwise, the scan's origin is above the rear axle with x ahead, the ego is "
                     "at rest, and the road "
                     "is assumed to be two straight lanes.",
      .example = "pcd-filter scan.pcd | detect-obstacle | plan-overtake\n"
                 "detect-obstacle velodyne/ --poses poses.txt --route poses.txt > scenes.jsonl",
  });
  std::string scene_path;
  std::string route_path;
  JsonStyle style = JsonStyle::kOneLine;
  bool verbose = false;
  command.text("--scene", "FILE", "take the road, vehicle, ego and task from this scene",
               scene_path);
  command.text("--route", "FILE", "take the road from a scene, or from a file of poses",
               route_path);
  const MethodInfos methods{&detector_info(), &tracker_info()};
  const ParamFlags params(command, methods);
  add_pretty_flag(command, style);
  command.flag("--verbose", "tell how many points each step kept, and how long it took", verbose);
  ScanInput input(command);
  FramePlacer placer(command);
  CameraInput camera(command);
  const SceneFlags flags(command);

  return command.run(argc, argv, [&](Session& session) {
    if (params.list(session, methods)) return;
    const std::vector<Params> values = params.values_for(methods);
    const Scene setting = setting_of(session, flags, scene_path, route_path);
    Perceiver perceiver(setting, {FilterChain(), values[0], values[1]});
    placer.open(session, setting.ego.pose());
    camera.open();
    input.for_each_scan(session, [&](Scan& scan) {
      placer.place(scan);
      const std::optional<CameraFrame> image = camera.frame_for(scan);
      Scene scene = perceiver.observe(std::move(scan.cloud), image ? &*image : nullptr);
      if (scan.source != "stdin") scene.scan->source = valid_utf8(scan.source);
      if (scene.scan->points == 0) {
        session.warn(scan.place +
                     ": saw nothing: the scan has no points, so the road is not known to be clear");
      }
      if (verbose) tell_steps(session, scan, perceiver, scene);
      session.write(to_json(scene, style));
    });
  });
}

}  // namespace
}  // namespace overtake::cli

int main(int argc, char** argv) { return overtake::cli::run(argc, argv); }
