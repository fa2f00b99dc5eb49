#include "cli/scene_io.hpp"
#include "overtake/formats/cloud_reader.hpp"
#include "overtake/report/plot.hpp"

int main(int argc, char** argv) {
  using namespace overtake;
  cli::Command command({
      .name = "plot-path",
      .summary = "draw scenes and their results",
      .description = "Draws scenes at any stage: the road, the obstacles, the plan, the swept "
                     "body, the tightest spot, a rejected path, and steering and speed over time. "
                     "Results of the same scene are laid over each other, and different scenes "
                     "follow each other.",
      .example = "make-scene parked-car | plan-overtake | track-path | plot-path -o car.svg",
  });
  std::string cloud_path;
  command.text("--cloud", "FILE", "a scan to draw under the scenes", cloud_path);

  return command.run(argc, argv, [&](cli::Session& session) {
    const PointCloud cloud = cloud_path.empty() ? PointCloud{} : read_cloud_file(cloud_path);
    std::vector<Plot> plots;
    cli::for_each_scene(session, [&](Scene& scene) { add_to_plots(plots, std::move(scene)); });
    if (plots.empty()) return;
    for (Plot& plot : plots) plot.scan = flatten(cloud, plot.results.front());
    session.write(plots_svg(plots));
  });
}
