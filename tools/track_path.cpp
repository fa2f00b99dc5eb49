#include "cli/param_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/control/controller.hpp"
#include "overtake/control/model.hpp"
#include "overtake/control/tracking.hpp"
#include "overtake/core/named.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/study/study.hpp"

namespace {

using namespace overtake;

/// The plan's controller and parameters, with whatever the user changed.
TrackingOptions options_for(const Plan& plan, const std::string& chosen, TrackingOptions options,
                            const cli::ParamFlags& params) {
  if (!plan.controller.name.empty()) options.controller.name = plan.controller.name;
  if (params.file().has_controller_for(plan.planner))
    options.controller.name = params.file().controller;
  if (!chosen.empty()) options.controller.name = chosen;
  const std::vector<Params> given =
      params.values_for({&find_named(controllers(), options.controller.name, "controller"),
                         &find_named(vehicle_models(), options.model.name, "model")});
  if (options.controller.name == plan.controller.name)
    options.controller.params = plan.controller.params;
  options.controller.params.merge(given[0]);
  options.model.params = given[1];
  return options;
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "track-path",
      .summary = "drive a scene's plan in simulation",
      .description = "Adds a run to each scene. With no options it drives exactly what "
                     "plan-overtake rehearsed, so a plan "
                     "called safe is safe. Another controller, model, delay or noise shows how "
                     "much that promise has to spare.",
      .example = "make-scene bend | plan-overtake | track-path --set steer_delay=0.24 | eval-path",
  });
  std::string controller;
  TrackingOptions defaults;
  JsonStyle style = JsonStyle::kOneLine;
  command.choice("--controller", "the controller (default the plan's)", names_of(controllers()),
                 controller);
  command.choice("--model", "the vehicle model", names_of(vehicle_models()), defaults.model.name);
  command.seed(defaults.seed);
  const cli::ParamFlags params(command, known_methods());
  cli::add_pretty_flag(command, style);

  return command.run(argc, argv, [&](cli::Session& session) {
    MethodInfos methods = infos_of(controllers());
    methods.push_back(&find_named(vehicle_models(), defaults.model.name, "model"));
    if (params.list(session, methods)) return;
    cli::for_each_scene(session, [&](Scene& scene) {
      if (!scene.plan)
        throw InputError("the scene has no \"plan\"; pipe it through plan-overtake first");
      scene.run = track(World(scene), scene.plan->points,
                        options_for(*scene.plan, controller, defaults, params));
      scene.metrics.reset();
      session.write(to_json(scene, style));
    });
  });
}
