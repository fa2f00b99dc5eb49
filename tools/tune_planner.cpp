#include <fmt/core.h>

#include <algorithm>
#include <csignal>

#include "cli/planning_flags.hpp"
#include "cli/progress.hpp"
#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/control/controller.hpp"
#include "overtake/control/model.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/evaluation/tuning.hpp"

namespace {

using namespace overtake;

constexpr std::size_t kMaxScenes = 10'000;

/// Set by the first Ctrl-C, since a signal handler can be given nothing. The second one kills.
std::atomic<bool> interrupted = false;

void stop_on_interrupt() {
  std::signal(SIGINT, [](int signal) {
    interrupted = true;
    std::signal(signal, SIG_DFL);
  });
}

struct Flags {
  std::vector<std::string> knobs;
  std::vector<std::string> metrics;
  std::string model = "kinematic";
  std::uint64_t runs = GeneticOptions{}.evaluations;
  std::uint64_t population = GeneticOptions{}.population;
  std::uint64_t threads = 0;
};

std::vector<Knob> knobs_for(const std::vector<std::string>& lists, const PlanOptions& planning) {
  const MethodInfos methods{&planner_named(planning.planner.name),
                            &find_named(controllers(), planning.controller.name, "controller")};
  std::vector<Knob> knobs;
  for (const std::string& list : lists) {
    for (const std::string_view text : split(list, ',')) {
      const Knob knob = at_place("--tune", [&] { return parse_knob(text, methods); });
      std::erase_if(knobs, [&](const Knob& other) { return other.name() == knob.name(); });
      knobs.push_back(knob);
    }
  }
  if (!knobs.empty()) return knobs;
  knobs = default_knobs(*methods[0], planning.planner.params);
  for (const Knob& knob : default_knobs(*methods[1], planning.controller.params)) {
    knobs.push_back(knob);
  }
  if (knobs.empty()) throw InputError("every parameter is set; name those to tune with --tune");
  return knobs;
}

TuningOptions options_for(const Flags& flags, const cli::PlanningFlags& planning) {
  std::vector<Params> model_params;
  TuningOptions options{
      planning.options({&find_named(vehicle_models(), flags.model, "model")}, &model_params)};
  options.model = {flags.model, model_params.front()};
  options.knobs = knobs_for(flags.knobs, options.planning);
  const std::string metrics =
      flags.metrics.empty() ? "rms_tracking_error" : join(flags.metrics, ",");
  for (const std::string_view text : split(metrics, ',')) {
    options.cost.push_back(at_place("--metric", [&] { return parse_cost_term(text); }));
  }
  options.search = {flags.runs, flags.population, options.planning.seed,
                    static_cast<unsigned>(flags.threads)};
  options.stop = &interrupted;
  return options;
}

std::vector<Scene> read_scenes(cli::Session& session, const cli::SceneFlags& changes) {
  std::vector<Scene> scenes;
  cli::for_each_scene(session, [&](Scene& scene) {
    if (scenes.size() == kMaxScenes) {
      throw cli::FatalError(fmt::format("there are more than {} scenes", kMaxScenes));
    }
    changes.apply(scene);
    drop_results(scene);
    const World checked(scene);
    scenes.push_back(scene);
  });
  return scenes;
}

void write_trial(JsonWriter& json, const Trial& trial, const std::vector<CostTerm>& cost) {
  json.row_object().key("cost").number(rounded(trial.cost));
  json.key("unsafe")
      .literal(std::to_string(trial.unsafe.size()))
      .key("unfinished")
      .literal(std::to_string(trial.unfinished.size()));
  for (std::size_t i = 0; i < cost.size(); ++i) {
    const Metrics::Figure& mean = trial.means[i];
    json.key(cost[i].metric->name).number(mean ? rounded(*mean) : mean);
  }
  json.end();
}

/// How the file came about.
std::string meta_json(const Tuning& tuning, const TuningOptions& options, std::size_t scenes) {
  JsonWriter json;
  json.object()
      .key("scenes")
      .literal(std::to_string(scenes))
      .key("runs")
      .literal(std::to_string(tuning.runs));
  json.key("seed").literal(std::to_string(options.search.seed));
  json.key("model").object().key("name").text(options.model.name).key("params").object();
  for (const auto& [name, value] : options.model.params) json.key(name).number(value);
  json.end().end().key("weights").object();
  for (const CostTerm& term : options.cost) json.key(term.metric->name).number(term.weight);
  json.end().key("ranges").object();
  for (const Knob& knob : options.knobs) {
    json.key(knob.name()).array().number(knob.range.min).number(knob.range.max).end();
  }
  write_trial(json.end().key("start"), tuning.start, options.cost);
  write_trial(json.key("best"), *tuning.best, options.cost);
  return json.end().take();
}

/// "scene 3 (bend) and 2 more".
std::string name_some(const std::vector<std::size_t>& some, const std::vector<Scene>& scenes) {
  const std::string& name = scenes[some.front()].name;
  return fmt::format("scene {}{}{}", some.front() + 1, name.empty() ? "" : " (" + name + ")",
                     some.size() > 1 ? fmt::format(" and {} more", some.size() - 1) : "");
}

void report(const cli::Session& session, const Tuning& tuning, const TuningOptions& options,
            const std::vector<Scene>& scenes) {
  const Trial& best = *tuning.best;
  session.note(fmt::format("{}cost {:.4g} after {} runs, from {:.4g} at the start",
                           interrupted ? "interrupted; " : "", best.cost, tuning.runs,
                           tuning.start.cost));
  if (!best.unfinished.empty()) {
    session.warn("the best still stops or follows in " + name_some(best.unfinished, scenes));
  }
  if (tuning.start.fitness() < best.fitness()) {
    session.warn("the starting values do better; try more --runs, or other ranges with --tune");
  }
  for (std::size_t i = 0; i < best.means.size(); ++i) {
    if (best.means[i]) continue;
    session.warn(fmt::format("no scene has a {}", options.cost[i].metric->name));
  }
}

void tune_and_write(cli::Session& session, const std::vector<Scene>& scenes,
                    TuningOptions options) {
  cli::Progress progress("runs", options.search.evaluations);
  options.search.on_progress = [&](const Evolution& so_far) {
    progress.update(so_far.evaluations, fmt::format("cost {:.4g}", so_far.best->fitness.cost));
  };
  stop_on_interrupt();
  const Tuning tuning = tune(scenes, options);
  if (!tuning.best) return session.give_up("interrupted before the first run was over");
  if (!tuning.best->unsafe.empty()) {
    return session.give_up(fmt::format("none of {} runs was safe; the best fails in {}",
                                       tuning.runs, name_some(tuning.best->unsafe, scenes)));
  }
  report(session, tuning, options, scenes);
  session.write(param_file_json(tuning.best->planner, tuning.best->controller,
                                meta_json(tuning, options, scenes.size())));
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "tune-planner",
      .summary = "tune a planner and its controller with a genetic algorithm",
      .description =
          "Each run plans, tracks and scores all the scenes with one set of parameters. Safe runs "
          "beat unsafe ones, then those that finish the task beat those that stop, and then the "
          "lower cost wins. The result is a file for --params. Ctrl-C keeps the best so far.\n"
          "The exit code is 1, and nothing is written, if no run was safe.",
      .example =
          "make-scene shuttle-a | tune-planner --metric peak_tracking_error -o tuned.json\n"
          "make-scene shuttle-d | plan-overtake --params tuned.json | track-path | eval-path",
  });
  Flags flags;
  const cli::PlanningFlags planning(command);
  command.section("Tuning");
  command.texts("--tune", "NAME[=MIN:MAX],...",
                "the parameters to tune (default all that have a range for it and are not set)",
                flags.knobs);
  command.texts("--metric", "NAME[=WEIGHT],...",
                "the metrics of eval-path whose weighted means make the cost (default "
                "rms_tracking_error)",
                flags.metrics);
  command.choice("--model", "the vehicle model", names_of(vehicle_models()), flags.model);
  command.count("--runs", {1, 1e7}, "how many sets of parameters to try", flags.runs);
  command.count("--population", {2, 1e4}, "how many make a generation", flags.population);
  command.threads(flags.threads);
  const cli::SceneFlags changes(command);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (planning.list(session)) return;
    const TuningOptions options = options_for(flags, planning);
    const std::vector<Scene> scenes = read_scenes(session, changes);
    if (!session.has_errors()) tune_and_write(session, scenes, options);
  });
}
