#include "cli/scene_flags.hpp"
#include "cli/scene_io.hpp"
#include "imports/unit_flags.hpp"
#include "overtake/core/text.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/formats/metrics_text.hpp"
#include "overtake/formats/recorded_drive.hpp"
#include "overtake/formats/scene_json.hpp"

namespace {

using namespace overtake;

struct DriveOptions {
  std::optional<Scene> scene;
  std::optional<Vehicle> vehicle;
  double smoothing = kDefaultSmoothing;
  TrackUnits units;
};

void declare(cli::Command& command, DriveOptions& options) {
  command.section("Recorded drives");
  command.option("--scene", "FILE", "the road, obstacles and plan to score the drive against",
                 [&](const std::string& path) { options.scene = cli::read_scene_file(path); });
  command.option("--vehicle", "NAME|FILE", "what was driven (default the scene's, or car)",
                 [&](const std::string& name) { options.vehicle = cli::vehicle_named(name); });
  command.quantity("--smoothing", "s", {0, 1.5}, "quicker changes count as noise",
                   options.smoothing);
  cli::add_unit_flags(command, options.units);
}

/// A table starts with anything but a bracket, and has a digit. It waits for no more than a line.
bool is_table(ByteStream& bytes) {
  bytes.decode_text();
  std::size_t count = 1;
  while (count < 4096 && trim(bytes.peek(count)).empty()) ++count;
  if (trim(bytes.peek(count)).find_first_of("{[") == 0) return false;
  const std::string_view start = bytes.peek(4096);
  return start.find_first_of("0123456789") != std::string_view::npos &&
         !start.starts_with("# .PCD");
}

Scene scene_of_drive(const cli::Session& session, ByteStream& bytes, const DriveOptions& options) {
  const Vehicle vehicle =
      options.vehicle.value_or(options.scene ? options.scene->vehicle : vehicle_preset("car"));
  std::vector<std::string> notes;
  Run run = run_of_drive(read_track_table(bytes, options.units, notes), vehicle, options.smoothing,
                         notes);
  if (!options.scene && !options.vehicle) {
    notes.emplace_back("judged by the limits of the preset car; --vehicle changes that");
  }
  for (const std::string& note : notes) session.note(bytes.name() + ": " + note);
  Scene scene = options.scene ? *options.scene : scene_around_run(run, vehicle);
  scene.name = bytes.name();
  scene.vehicle = vehicle;
  put_run_in_scene(scene, std::move(run));
  return scene;
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "eval-path",
      .summary = "score a run, a plan or a recorded drive",
      .description =
          "Measures each scene's run, or its plan if it has no run, afresh from the "
          "poses, and trusts no claim in the document. The verdict is about safety: a "
          "safe stop passes, and \"done\" tells whether the task was done. The exit code "
          "is 1 if any verdict is fail.\n"
          "An input that is a table is a recorded drive: CSV with t, x and y, and at will "
          "yaw, speed and steer; or TUM poses.",
      .example = "make-scene parked-car | plan-overtake | track-path | eval-path --format table\n"
                 "eval-path drive.csv --scene street.json --format table",
  });
  std::string format;
  JsonStyle style = JsonStyle::kOneLine;
  DriveOptions drives;
  command.choice("--format", "what to write (default table on a terminal, else json)",
                 {"json", "table", "csv"}, format);
  cli::add_pretty_flag(command, style);
  declare(command, drives);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (format.empty())
      format = session.writes_to_terminal() && style == JsonStyle::kOneLine ? "table" : "json";
    bool first = true;
    const auto score = [&](Scene& scene) {
      scene.metrics = evaluate(scene);
      if (!scene.metrics->pass) session.negative_verdict();
      if (format == "json") session.write(to_json(scene, style));
      if (format == "csv")
        session.write((first ? metrics_csv_header() : "") + metrics_csv_row(scene));
      if (format == "table") session.write((first ? "" : "\n") + metrics_table(scene));
      first = false;
    };
    session.for_each_input([&](ByteStream& bytes) {
      if (is_table(bytes)) {
        Scene scene = scene_of_drive(session, bytes, drives);
        return score(scene);
      }
      if (drives.scene || drives.vehicle) {
        throw InputError("--scene and --vehicle are for a recorded drive, and this is not a table");
      }
      cli::for_each_scene(session, bytes, score);
    });
  });
}
