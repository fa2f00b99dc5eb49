#include "cli/scene_io.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/formats/metrics_text.hpp"
#include "overtake/formats/scene_json.hpp"

int main(int argc, char** argv) {
  using namespace overtake;
  cli::Command command({
      .name = "eval-path",
      .summary = "score a run, or a plan",
      .description = "Measures each scene's run, or its plan if it has no run, afresh from the "
                     "poses, and trusts no claim in "
                     "the document. The verdict is about safety: a safe stop passes, and \"done\" "
                     "tells whether the task was done.\n"
                     "The exit code is 1 if any verdict is fail.",
      .example = "make-scene parked-car | plan-overtake | track-path | eval-path --format table",
  });
  std::string format;
  JsonStyle style = JsonStyle::kOneLine;
  command.choice("--format", "what to write (default table on a terminal, else json)",
                 {"json", "table", "csv"}, format);
  cli::add_pretty_flag(command, style);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (format.empty())
      format = session.writes_to_terminal() && style == JsonStyle::kOneLine ? "table" : "json";
    bool first = true;
    cli::for_each_scene(session, [&](Scene& scene) {
      scene.metrics = evaluate(scene);
      if (!scene.metrics->pass) session.negative_verdict();
      if (format == "json") session.write(to_json(scene, style));
      if (format == "csv")
        session.write((first ? metrics_csv_header() : "") + metrics_csv_row(scene));
      if (format == "table") session.write((first ? "" : "\n") + metrics_table(scene));
      first = false;
    });
  });
}
