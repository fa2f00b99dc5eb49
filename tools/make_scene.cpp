#include <fmt/core.h>

#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/simulation/examples.hpp"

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
  command.flag("--list", "list the examples", list);
  cli::add_pretty_flag(command, style);
  const cli::SceneFlags changes(command);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (list) {
      for (const Example& example : examples())
        session.write(fmt::format("{:<24} {}\n", example.name, example.summary));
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
