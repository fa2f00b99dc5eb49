#include "overtake/planning/plan_overtake.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "cli/planning_flags.hpp"
#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/formats/scene_json.hpp"

int main(int argc, char** argv) {
  using namespace overtake;
  cli::Command command({
      .name = "plan-overtake",
      .summary = "plan a safe way past the obstacles in a scene",
      .description = "Adds a plan to each scene. The planner proposes; the proposal is then "
                     "rehearsed with the controller "
                     "that track-path will use, and the swept body is checked. If that fails, the "
                     "plan follows or stops "
                     "in lane, and says why.\n"
                     "The exit code is 1 if no plan at all is safe, or --require is not met.",
      .example = "make-scene parked-car | plan-overtake --planner sigmoid --set k=4 | track-path | "
                 "eval-path",
  });
  cli::PlanningFlags planning(command);
  std::vector<std::string> required;
  bool unchecked = false;
  bool sketches = false;
  bool timing = false;
  JsonStyle style = JsonStyle::kOneLine;
  command.choices("--require", "exit with 1 unless the decision is one of",
                  {kDecisionNames.begin(), kDecisionNames.end()}, required);
  command.flag("--unchecked", "emit the proposal even if it is unsafe, with an honest \"safe\"",
               unchecked);
  command.flag("--sketches", "keep the planner's search and cost map, for plot-path", sketches);
  command.flag("--timing", "record the wall-clock planning_time", timing);
  cli::add_pretty_flag(command, style);
  const cli::SceneFlags changes(command);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (planning.list(session)) return;
    PlanOptions options = planning.options();
    options.unchecked = unchecked;
    options.sketches = sketches;
    cli::for_each_scene(session, [&](Scene& scene) {
      changes.apply(scene);
      drop_results(scene);
      const auto start = std::chrono::steady_clock::now();
      Plan plan = plan_overtake(scene, options);
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      if (timing) plan.planning_time = rounded(taken.count());
      const bool unwanted =
          !required.empty() && std::ranges::count(required, name_of(plan.decision)) == 0;
      if (unwanted || (!plan.safe && (!unchecked || !required.empty()))) {
        session.note(fmt::format("{}{}{}: {}", scene.name, scene.name.empty() ? "" : ": ",
                                 name_of(plan.decision), plan.reason));
        session.negative_verdict();
      }
      scene.plan = std::move(plan);
      session.write(to_json(scene, style));
    });
  });
}
