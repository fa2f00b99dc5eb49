#include "cli/planning_flags.hpp"
#include "cli/rig_flags.hpp"
#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/control/model.hpp"
#include "overtake/core/named.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/simulation/drive.hpp"

int main(int argc, char** argv) {
  using namespace overtake;
  cli::Command command({
      .name = "sim-drive",
      .summary = "drive a scene in a closed loop: sense, decide, plan and track",
      .description = "Plays each scene as the true world and adds a run, with its events. The "
                     "vehicle thinks at 10 Hz and never "
                     "sees an obstacle's future. The parameters of the loop, which --list shows, "
                     "include its faults: drop_rate, "
                     "scan_delay and scans_end.",
      .example = "make-scene shuttle-d | sim-drive --planner sigmoid --rig shuttle | eval-path\n"
                 "make-scene oncoming | sim-drive --set drop_rate=0.2 | plot-path -o drive.svg",
  });
  MethodInfos others = infos_of(vehicle_models());
  others.push_back(&loop_info());
  const cli::PlanningFlags planning(command, others);
  DriveOptions options;
  std::string perception = "lidar";
  std::string logic;
  JsonStyle style = JsonStyle::kOneLine;
  command.choice("--model", "the vehicle model", names_of(vehicle_models()), options.model.name);
  command.choice("--logic", "when to plan (default shuttle with sigmoid, else continuous)",
                 {"shuttle", "continuous"}, logic);
  cli::add_pretty_flag(command, style);
  command.section("Sensing");
  command.choice("--perception", "simulated scans, or present poses and speeds", {"lidar", "truth"},
                 perception);
  const cli::RigFlags rig(command);
  const cli::SceneFlags changes(command);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (planning.list(session)) return;
    rig.check();
    std::vector<Params> values;
    options.planning = planning.options(
        {&find_named(vehicle_models(), options.model.name, "model"), &loop_info()}, &values);
    options.model.params = values[0];
    options.loop = values[1];
    options.perception = perception == "lidar" ? Perception::kLidar : Perception::kTruth;
    if (!logic.empty()) options.logic = logic == "shuttle" ? Logic::kShuttle : Logic::kContinuous;
    cli::for_each_scene(session, [&](Scene& scene) {
      changes.apply(scene);
      drop_results(scene);
      options.rig = rig.rig_for(scene.vehicle);
      scene.run = drive(World(scene), options);
      session.write(to_json(scene, style));
    });
  });
}
