#include "overtake/study/play.hpp"

#include <chrono>

#include "overtake/control/tracking.hpp"
#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/drive.hpp"
#include "overtake/study/external_plan.hpp"

namespace overtake {
namespace {

Plan settled(const World& world, const Study& study, const Contestant& contestant,
             std::string text) {
  ExternalAnswer answer =
      at_place("the answer", [&] { return read_external_answer(world, std::move(text)); });
  Method controller = contestant.controller;
  if (answer.controller.name == controller.name) {
    answer.controller.params.merge(controller.params);
    controller = answer.controller;
  } else if (!contestant.controller_chosen && !answer.controller.name.empty()) {
    controller = answer.controller;
  }
  Rehearser rehearser(world, controller);
  Plan plan = settle(world, std::move(answer.proposal), rehearser, study.unchecked);
  plan.planner = contestant.planner.name;
  return plan;
}

Plan plan_of(const World& world, const Study& study, const Contestant& contestant,
             std::uint64_t seed, const AskExternal& ask) {
  const auto start = std::chrono::steady_clock::now();
  Plan plan =
      contestant.external.empty()
          ? plan_overtake(world, {contestant.planner, contestant.controller, seed, study.unchecked})
          : settled(world, study, contestant, ask(contestant.external, to_json(world.scene), seed));
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  if (study.timing) plan.planning_time = rounded(taken.count());
  return plan;
}

}  // namespace

void play(Scene& scene, const Study& study, const Contestant& contestant, std::uint64_t seed,
          const AskExternal& ask) {
  drop_results(scene);
  const World world(scene);
  if (contestant.loop.name.empty()) {
    scene.plan = plan_of(world, study, contestant, seed, ask);
    scene.run = track(world, scene.plan->points, {scene.plan->controller, contestant.model, seed});
  } else {
    scene.run =
        drive(world, {.planning = {contestant.planner, contestant.controller, seed},
                      .model = contestant.model,
                      .perception = study.true_perception ? Perception::kTruth : Perception::kLidar,
                      .loop = contestant.loop.params});
  }
  scene.metrics = evaluate(world);
}

}  // namespace overtake
