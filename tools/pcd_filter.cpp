#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/param_flags.hpp"
#include "overtake/core/named.hpp"
#include "overtake/formats/pcd.hpp"
#include "scans/scan_input.hpp"

namespace overtake::cli {
namespace {

struct Options {
  std::vector<std::string> steps = default_filter_steps();
  std::string ground = "surface";
  std::string encoding = "binary";
  bool verbose = false;
};

std::string summary_of(const Scan& scan) {
  std::string text = fmt::format("{}\n{}\n", scan.place, join(describe_steps(scan.steps), "\n"));
  const PointCloud& cloud = scan.cloud;
  text += fmt::format("  {:<12}x y z {}\n", "fields", printable(join(names_of(cloud.fields), " ")));
  for (const auto& [name, axis] : {std::pair{"x", &Vec3::x}, {"y", &Vec3::y}, {"z", &Vec3::z}}) {
    Range extent;
    for (const Vec3& point : cloud.points) extent.include(point.*axis);
    if (!extent.empty())
      text += fmt::format("  {:<12}{:.2f} to {:.2f} m\n", name, extent.min, extent.max);
  }
  return text;
}

void filter_scans(Session& session, ScanInput& input, Options options,
                  const std::vector<Setting>& settings) {
  if (std::erase(options.steps, "none") > 0 && !options.steps.empty()) {
    throw InputError("--steps", "none stands alone");
  }
  if (input.keep_invalid && !options.steps.empty())
    throw InputError("--keep-invalid needs --steps none");
  input.check_tilt = !options.steps.empty() || input.has_rig();
  const FilterChain chain(options.steps, settings, options.ground);
  const bool summarises = session.writes_to_terminal() && options.encoding != "ascii";
  input.for_each_scan(session, [&](Scan& scan) {
    for (StepReport& step : chain.apply(scan.cloud)) scan.steps.push_back(std::move(step));
    const auto emptied = std::ranges::find(scan.steps, 0U, &StepReport::points);
    if (emptied != scan.steps.end() && scan.cloud.info.ground_points == 0) {
      input.warn_once(
          session, "empty",
          fmt::format("{}: no points are left after the step {}", scan.place, emptied->name));
    }
    if (!options.verbose) {
      for (StepReport& step : scan.steps) step.seconds = 0;
    } else if (!summarises) {
      session.note(scan.place);
      for (const std::string& line : describe_steps(scan.steps)) session.note(line);
    }
    session.write(summarises ? summary_of(scan)
                             : write_pcd(scan.cloud, pcd_encoding(options.encoding)));
  });
  if (summarises && !session.has_errors()) session.note("for the points, add -o FILE or a pipe");
}

int run(int argc, char** argv) {
  Command command({
      .name = "pcd-filter",
      .summary = "remove the ground, noise and surplus points from lidar scans",
      .operands = "[FILE|DIR...]",
      .description =
          "Reads PCD, PLY, KITTI and nuScenes .bin, or text. Writes a PCD frame for each scan, "
          "with "
          "the input's fields and each point's height above the ground. A terminal gets a summary.",
      .example = "pcd-filter scan.pcd | detect-obstacle\n"
                 "pcd-filter --steps crop,voxel --set voxel.size=5cm scan.bin -o small.pcd",
  });
  Options options;
  std::vector<std::string> steps = names_of(filter_methods());
  steps.emplace_back("none");
  command.choices("--steps", "the filters, in order", steps, options.steps);
  command.choice("--ground", "how the ground is found", names_of(ground_methods()), options.ground);
  const ParamFlags params(command, infos_of(filter_methods()));
  command.choice("--encoding", "of the PCD written", {"binary", "ascii", "binary_compressed"},
                 options.encoding);
  command.flag("--verbose", "tell how many points each step kept, and how long it took",
               options.verbose);
  ScanInput input(command);
  command.flag("--keep-invalid",
               "with --steps none, keep NaN and (0, 0, 0) points, and so the rows",
               input.keep_invalid);
  return command.run(argc, argv, [&](Session& session) {
    if (params.list(session, infos_of(filter_methods()))) return;
    filter_scans(session, input, options, params.settings());
  });
}

}  // namespace
}  // namespace overtake::cli

int main(int argc, char** argv) { return overtake::cli::run(argc, argv); }
