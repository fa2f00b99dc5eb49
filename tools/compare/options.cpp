#include "compare/options.hpp"

#include "cli/scene_flags.hpp"
#include "overtake/control/controller.hpp"
#include "overtake/control/model.hpp"
#include "overtake/core/named.hpp"
#include "overtake/planning/planner.hpp"

namespace overtake::cli {
namespace {

/// An option whose values have commas between them, and add up if it is given again.
void add_list(Command& command, std::string name, const std::string& help,
              const std::vector<std::string>& choices, std::vector<std::string>& target) {
  command.option(
      std::move(name), "A,B,...", help + ": " + join(choices, ", "),
      [&target](const std::string& text) {
        for (const std::string_view item : split(text, ',')) target.emplace_back(item);
      },
      choices);
}

void add_fields(Command& command, std::string name, std::string help,
                std::vector<std::string>& target) {
  command.option(std::move(name), "FIELD,...", std::move(help), [&target](const std::string& text) {
    target.clear();
    for (const std::string_view field : split(text, ',')) check_field(target.emplace_back(field));
  });
}

}  // namespace

CompareOptions::CompareOptions(Command& command) {
  declare_lineup(command);
  declare_running(command);
  declare_output(command);
}

void CompareOptions::declare_lineup(Command& command) {
  command.section("What to compare");
  add_list(command, "--planner", "the planners (default all)", names_of(planners()),
           lineup_.planners);
  add_list(command, "--controller", "the controllers (default each planner's own)",
           names_of(controllers()), lineup_.controllers);
  add_list(command, "--model", "the vehicle models (default the first)", names_of(vehicle_models()),
           lineup_.models);
  command.option(
      "--vehicle", "A,B,...", "presets or JSON files (default each scene's own)",
      [this](const std::string& text) {
        for (const std::string_view item : split(text, ','))
          lineup_.vehicles.push_back({std::string(item), vehicle_named(std::string(item))});
      });
  command.option("--external", "COMMAND", "add a planner that reads a scene and writes a plan",
                 [this](const std::string& text) {
                   if (trim(text).empty()) throw InputError("the command is empty");
                   const std::size_t count = lineup_.externals.size();
                   lineup_.externals.push_back(
                       {count == 0 ? "external" : "external-" + std::to_string(count + 1), text});
                 });
  command.option("--external-name", "NAME", "what to call the --external before it",
                 [this](const std::string& text) {
                   if (lineup_.externals.empty())
                     throw InputError("it must come after an --external");
                   if (text.empty() || text != trim(text) || text.find(',') != std::string::npos)
                     throw InputError(in_quotes(text) + " must be a name with no comma");
                   lineup_.externals.back().name = text;
                 });
  command.option("--sweep", "NAME=VALUES", "try a parameter at A,B,... or FROM:TO:STEP",
                 [this](const std::string& text) {
                   const std::size_t equals = text.find('=');
                   if (equals == std::string::npos)
                     throw InputError(in_quotes(text) + " must be NAME=VALUES");
                   lineup_.sweeps.push_back(
                       {std::string(trim(text.substr(0, equals))), text.substr(equals + 1)});
                 });
  params_.emplace(command, known_methods());
  command.seed(study_.first_seed);
  command.count("--seeds", {1, 1e6}, "how many seeds to try, from --seed on", study_.seeds);
  command.flag("--unchecked", "drive each proposal even if it fails its rehearsal",
               study_.unchecked);
}

void CompareOptions::declare_running(Command& command) {
  command.section("How to run");
  command.flag("--closed-loop", "drive each case as sim-drive does", lineup_.closed_loop);
  command.choice("--perception", "what a closed loop sees (default lidar)", {"lidar", "truth"},
                 perception_);
  command.text("--results", "FILE", "append each result there, and resume from what it holds",
               results);
  command.option("--shard", "K/N", "run only the Kth of N parts",
                 [this](const std::string& text) { shard = parse_shard(text); });
  command.threads(threads);
  command.quantity("--timeout", "s", {0.001, 1e6},
                   "the longest that a case may take (default 120 s)", timeout);
  command.flag("--timing", "measure the wall-clock planning time", study_.timing);
  command.flag("--replays", "keep replays in the results, for a later --report", replays);
}

void CompareOptions::declare_output(Command& command) {
  command.section("What to write");
  command.choice("--format", "a ranking (the first three), or each case",
                 {"table", "markdown", "summary-csv", "csv", "jsonl", "scenes"}, format);
  add_fields(command, "--group-by", "one ranking for each value, as of vehicle or meta.family",
             grouping.group_by);
  add_fields(command, "--rank", "what a line of a ranking is (default contestant)", grouping.rank);
  command.text("--report", "FILE", "also write an HTML report with replays", report);
  command.text("--baseline", "FILE", "list what got worse since those results, and exit with 1",
               baseline);
  command.quantity("--tolerance", "", {0, 1e3}, "the share by which a figure may get worse",
                   tolerance);
  command.count("--pick", {1, 1e12}, "only print the Nth scene of the input", pick);
}

bool CompareOptions::list(Session& session) const {
  return params_->list(session, known_methods());
}

Study CompareOptions::study() const {
  if (format == "scenes" && !results.empty())
    throw InputError("--format scenes cannot go with --results, which keeps no runs");
  if (!perception_.empty() && !lineup_.closed_loop)
    throw InputError("--perception needs --closed-loop");
  if (lineup_.closed_loop && (study_.unchecked || study_.timing))
    throw InputError(
        "--unchecked and --timing are about a single plan, which --closed-loop does not have");
  Lineup lineup = lineup_;
  lineup.settings = params_->settings();
  const ParamFile& file = params_->file();
  if (lineup.planners.empty() && !file.planner.empty()) lineup.planners = {file.planner};
  if (lineup.controllers.empty() &&
      file.has_controller_for(lineup.planners.size() == 1 ? lineup.planners[0] : ""))
    lineup.controllers = {file.controller};
  Study study = study_;
  study.true_perception = perception_ == "truth";
  study.contestants = contestants_of(lineup);
  return study;
}

bool CompareOptions::asks_to_run() const {
  return !lineup_.planners.empty() || !lineup_.externals.empty() || !lineup_.controllers.empty() ||
         !lineup_.models.empty() || !lineup_.vehicles.empty() || !lineup_.sweeps.empty() ||
         !params_->settings().empty() || study_.first_seed != 0 || study_.seeds != 1 ||
         study_.unchecked || lineup_.closed_loop || !results.empty() || shard.count > 1 ||
         format == "scenes";
}

}  // namespace overtake::cli
