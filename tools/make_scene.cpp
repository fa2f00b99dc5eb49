#include <fmt/core.h>

#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/core/named.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/random_scenes.hpp"

int main(int argc, char** argv) {
  using namespace overtake;
  cli::Command command({
      .name = "make-scene",
      .summary = "write an example scene",
      .operands = "[NAME...]",
      .description = "Writes the examples named; parked-car if none is.",
      .example = "make-scene parked-car --vehicle car --speed 20km/h | plan-overtake | plot-path "
                 "-o car.svg",
  });
  bool list = false;
  JsonStyle style = JsonStyle::kOneLine;
  std::string family;
  std::uint64_t count = 1;
  std::uint64_t seed = 0;
  command.flag("--list", "list the examples and the random families", list);
  command.option(
      "--random", "FAMILY", "generate scenes of a family; see --list",
      [&](const std::string& name) { family = find_named(scene_families(), name, "family").name; },
      names_of(scene_families()));
  command.count("--count", {1, 1e9}, "how many to generate", count);
  command.seed(seed);
  cli::add_pretty_flag(command, style);
  const cli::SceneFlags changes(command);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (list) {
      for (const Example& example : examples())
        session.write(fmt::format("{:<24} {}\n", example.name, example.summary));
      for (const SceneFamily& each : scene_families())
        session.write(fmt::format("--random {:<15} {}\n", each.name, each.summary));
      return;
    }
    if (!family.empty()) {
      if (!session.operands().empty()) throw InputError("give --random or names, not both");
      for (std::uint64_t number = 1; number <= count; ++number) {
        Scene scene = random_scene(family, seed, number);
        changes.apply(scene);
        session.write(to_json(scene, style));
      }
      return;
    }
    std::vector<std::string> names = session.operands();
    if (names.empty()) names.push_back(examples().front().name);
    for (const std::string& name : names) {
      session.attempt("", [&] {
        Scene scene = example_scene(name);
        changes.apply(scene);
        session.write(to_json(scene, style));
      });
    }
  });
}
