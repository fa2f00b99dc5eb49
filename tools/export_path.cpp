#include <fmt/core.h>

#include "cli/scene_io.hpp"
#include "overtake/core/text.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/formats/maps/commonroad.hpp"
#include "overtake/formats/path_export.hpp"
#include "overtake/scene/trajectory.hpp"

namespace {

using namespace overtake;

struct Options {
  std::string format;
  std::string of;
  double spacing = 1;
  double z = 0;
  double start_time = 0;
  std::string scenario;
  std::string problem;
  bool unchecked = false;
};

void declare(cli::Command& command, Options& options) {
  command.choice("--format", "what to write (default csv, unless -o ends in .tum or .xml)",
                 {"csv", "autoware", "tum", "commonroad"}, options.format);
  command.choice("--of", "what to export (default the run, if there is one)", {"plan", "run"},
                 options.of);
  command.flag("--unchecked", "export a plan that is not safe, or a run that failed",
               options.unchecked);
  command.quantity("--spacing", "m", {0.01, 100}, "between Autoware's waypoints", options.spacing);
  command.quantity("--z", "m", {-1e4, 1e4}, "the height of waypoints and TUM poses", options.z);
  command.quantity("--start-time", "s", {0, 1e10}, "added to the times of CSV and TUM",
                   options.start_time);
  command.text("--scenario", "FILE", "the CommonRoad scenario that is solved", options.scenario);
  command.text("--problem", "ID", "its planning problem, if not the first", options.problem);
}

std::string format_for(const std::string& output) {
  const std::string name = lower_case(output);
  return name.ends_with(".tum") ? "tum" : (name.ends_with(".xml") ? "commonroad" : "csv");
}

/// Leaves the scene a run only if that is what is exported.
void choose(Scene& scene, const Options& options) {
  if (options.of == "plan") scene.run.reset();
  if (options.of == "run" && !scene.run)
    throw InputError("the scene has no \"run\"; pipe it through track-path first");
  if (!scene.run && !scene.plan)
    throw InputError("the scene has no \"plan\"; pipe it through plan-overtake first");
}

/// None of the formats can carry the verdict, and a vehicle may be given the file to drive.
std::optional<std::string> objection_to(const Scene& scene) {
  if (scene.plan && !scene.plan->safe)
    return fmt::format("the plan is not safe ({})", scene.plan->reason);
  // A safe plan's own points may not be: its controller may have steered round something.
  const Metrics metrics = evaluate(scene);
  if (metrics.pass) return std::nullopt;
  return fmt::format("the {} is not safe ({})", scene.run ? "run" : "plan's own path",
                     metrics.violations.front().message);
}

CommonRoadProblem problem_of(const cli::Session& session, const Scene& scene,
                             const Options& options) {
  if (options.scenario.empty()) {
    session.warn(
        "with no --scenario, this solves planning problem 1 of a 2020a scenario in steps of 0.1 s");
    return {scene.name.empty() ? "ZAM_Unnamed-1_1" : scene.name};
  }
  ByteStream bytes = ByteStream::open(options.scenario);
  return at_place(std::string(bytes.name()), [&] {
    return commonroad::read_problem(XmlDocument(bytes).root(), options.problem);
  });
}

std::string exported(const cli::Session& session, const Scene& scene, const Options& options) {
  const std::vector<State> states =
      scene.run ? scene.run->states : states_of(scene.plan->points, scene.vehicle);
  if (options.format == "csv") return states_csv(states, options.start_time);
  if (options.format == "tum") return tum_poses(states, options.start_time, options.z);
  if (options.format == "autoware") return autoware_waypoints(states, options.spacing, options.z);
  return commonroad_solution(states, scene.vehicle, problem_of(session, scene, options));
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "export-path",
      .summary = "write a plan or a run for other tools",
      .operands = "[FILE]",
      .description =
          "Writes one scene's run, or else its plan, as CSV, as Autoware's waypoints, as TUM poses "
          "for evo, or as a CommonRoad solution. What is not safe is refused.",
      .example =
          "make-scene parked-car | plan-overtake | export-path --format autoware -o pass.csv",
  });
  Options options;
  declare(command, options);
  return command.run(argc, argv, [&](cli::Session& session) {
    if (options.format.empty()) options.format = format_for(session.output_name());
    std::size_t scenes = 0;
    cli::for_each_scene(session, [&](Scene& scene) {
      if (++scenes > 1)
        throw InputError("a file holds one path; pick a scene with head, tail or jq");
      choose(scene, options);
      if (const std::optional<std::string> objection = objection_to(scene)) {
        if (!options.unchecked)
          throw InputError(*objection + "; --unchecked exports it all the same");
        session.warn(*objection);
      }
      session.write(exported(session, scene, options));
    });
  });
}
