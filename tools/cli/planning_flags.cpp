#include "cli/planning_flags.hpp"

#include <algorithm>

#include "overtake/control/controller.hpp"
#include "overtake/core/named.hpp"
#include "overtake/study/study.hpp"

namespace overtake::cli {
namespace {

MethodInfos joined(MethodInfos first, const MethodInfos& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

PlanningFlags::PlanningFlags(Command& command, const MethodInfos& others)
    : others_(others), params_(declare(command), known_methods()) {}

Command& PlanningFlags::declare(Command& command) {
  command.choice("--planner", "the planner (default " + planners().front().name + ")",
                 names_of(planners()), planner_);
  command.choice("--controller", "the controller (default the planner's own)",
                 names_of(controllers()), controller_);
  const std::vector<std::string> comforts{"gentle", "normal", "brisk"};
  command.option(
      "--comfort", "NAME",
      "for auto: gentle, which suits standing passengers; normal (the default); brisk",
      [this, comforts](const std::string& name) {
        const auto found = std::ranges::find(comforts, name);
        if (found == comforts.end()) throw InputError(unknown_name("value", name, comforts));
        shorthands_.push_back({"comfort", std::to_string(found - comforts.begin()), "--comfort"});
      },
      comforts);
  command.option("--sight-distance", "LENGTH",
                 "for auto: start no pass that needs more of the passing lane in sight",
                 [this](const std::string& text) {
                   shorthands_.push_back({"sight_distance", text, "--sight-distance"});
                 });
  command.seed(seed_);
  return command;
}

bool PlanningFlags::list(Session& session) const {
  MethodInfos chosen;
  if (!planner_.empty()) chosen.push_back(&planner_named(planner_));
  if (!controller_.empty()) chosen.push_back(&find_named(controllers(), controller_, "controller"));
  if (chosen.empty()) chosen = joined(infos_of(planners()), infos_of(controllers()));
  return params_.list(session, joined(chosen, others_));
}

PlanOptions PlanningFlags::options(const MethodInfos& others,
                                   std::vector<Params>* other_values) const {
  const ParamFile& file = params_.file();
  at_place("--params", [&] {
    if (!file.planner.empty()) static_cast<void>(planner_named(file.planner));
    if (!file.controller.empty())
      static_cast<void>(find_named(controllers(), file.controller, "controller"));
  });
  const std::string& planner_name = planner_.empty() ? file.planner : planner_;
  const Planner& planner = planner_name.empty() ? planners().front() : planner_named(planner_name);
  const bool file_fits = file.has_controller_for(planner.name);
  const ControllerType& controller = find_named(
      controllers(),
      !controller_.empty() ? controller_ : (file_fits ? file.controller : planner.controller),
      "controller");
  const std::vector<Params> values =
      params_.values_for(joined({&planner, &controller}, others), shorthands_);
  if (other_values != nullptr) other_values->assign(values.begin() + 2, values.end());
  return {{planner.name, values[0]}, {controller.name, values[1]}, seed_};
}

}  // namespace overtake::cli
