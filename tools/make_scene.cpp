#include <fmt/core.h>

#include "cli/scene_io.hpp"
#include "imports/scene_source.hpp"
#include "overtake/core/named.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/random_scenes.hpp"

namespace {

using namespace overtake;

struct Options {
  bool list = false;
  JsonStyle style = JsonStyle::kOneLine;
  std::string family;
  std::uint64_t count = 1;
  std::uint64_t seed = 0;
};

void declare(cli::Command& command, Options& options) {
  command.flag("--list", "list the examples and the random families, or a file's lanelets",
               options.list);
  command.option(
      "--random", "FAMILY", "generate scenes of a family; see --list",
      [&](const std::string& name) {
        options.family = find_named(scene_families(), name, "family").name;
      },
      names_of(scene_families()));
  command.count("--count", {1, 1e9}, "how many to generate", options.count);
  command.seed(options.seed);
  cli::add_pretty_flag(command, options.style);
}

void list(cli::Session& session, const cli::SceneSource& source) {
  if (!session.operands().empty()) {
    return session.for_each_input(
        [&](ByteStream& bytes) { session.write(source.lanelets(bytes)); });
  }
  for (const Example& example : examples())
    session.write(fmt::format("{:<24} {}\n", example.name, example.summary));
  for (const SceneFamily& each : scene_families())
    session.write(fmt::format("--random {:<15} {}\n", each.name, each.summary));
}

void make(cli::Session& session, const cli::SceneSource& source, const Options& options) {
  const auto write = [&](const Scene& scene) { session.write(to_json(scene, options.style)); };
  std::vector<std::string> names = session.operands();
  if (!options.family.empty()) {
    if (!names.empty()) throw InputError("give --random or names, not both");
    for (std::uint64_t number = 1; number <= options.count; ++number) {
      write(source.adapted(random_scene(options.family, options.seed, number)));
    }
    return;
  }
  if (options.count != 1) throw InputError("--count needs --random");
  if (names.empty()) names.push_back(examples().front().name);
  for (const std::string& name : names) {
    if (cli::SceneSource::is_path(name)) {
      session.read_input(name, [&](ByteStream& bytes) { write(source.imported(session, bytes)); });
    } else {
      session.attempt("", [&] { write(source.adapted(example_scene(name))); });
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "make-scene",
      .summary = "make a scene from an example, a scenario, a route or a map",
      .operands = "[NAME|FILE...]",
      .description =
          "Writes the examples named; parked-car if none is. A file, or - for stdin, may "
          "be a CommonRoad scenario, a Lanelet2 map, waypoints as CSV, or KITTI or TUM "
          "poses. What was assumed or dropped is told on stderr.",
      .example = "make-scene parked-car --vehicle car --speed 20km/h | plan-overtake | plot-path "
                 "-o car.svg\n"
                 "make-scene route.csv --obstacle van@30,offset=-0.4 | plan-overtake",
  });
  Options options;
  declare(command, options);
  const cli::SceneSource source(command);
  return command.run(argc, argv, [&](cli::Session& session) {
    options.list ? list(session, source) : make(session, source, options);
  });
}
