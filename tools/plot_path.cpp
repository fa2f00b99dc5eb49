#include "cli/scene_io.hpp"
#include "overtake/core/text.hpp"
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
      .example = "make-scene parked-car | plan-overtake | track-path | plot-path -o car.svg\n"
                 "make-scene oncoming | compare-planners --format scenes | plot-path -o all.html",
  });
  std::string format;
  std::string cloud_path;
  command.choice("--format", "a picture, or a page that replays (default by -o's ending, else svg)",
                 {"svg", "html"}, format);
  command.text("--cloud", "FILE", "a scan to draw under the scenes", cloud_path);

  return command.run(argc, argv, [&](cli::Session& session) {
    const std::string output = lower_case(session.output_name());
    if (format.empty())
      format = output.ends_with(".html") || output.ends_with(".htm") ? "html" : "svg";
    if (output.ends_with(".png") || output.ends_with(".pdf"))
      throw InputError("plot-path writes SVG or HTML; rsvg-convert makes PNG or PDF of the SVG");
    const PointCloud cloud = cloud_path.empty() ? PointCloud{} : read_cloud_file(cloud_path);
    std::vector<Plot> plots;
    cli::for_each_scene(session, [&](Scene& scene) { add_to_plots(plots, std::move(scene)); });
    if (plots.empty()) return;
    for (Plot& plot : plots) plot.scan = flatten(cloud, plot.results.front());
    session.write(format == "html" ? plots_html(plots) : plots_svg(plots));
  });
}
