#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "compare/run_cases.hpp"
#include "overtake/report/study_page.hpp"
#include "overtake/study/baseline.hpp"

namespace {

using namespace overtake;

void write_case(cli::Session& session, const std::string& format, const CaseResult& result,
                std::string_view scene, bool first) {
  if (format == "csv") session.write((first ? results_csv_header() : "") + to_csv(result));
  if (format == "jsonl") session.write(to_json(result));
  if (format != "scenes") return;
  session.write(scene);
  if (scene.empty())
    session.warn(fmt::format("{}, {}: {}", result.scene_label(), result.contestant, result.reason));
}

void write_summary(cli::Session& session, const std::string& format, const Summary& summary) {
  if (format == "table") session.write(summary_table(summary));
  if (format == "markdown") session.write(summary_markdown(summary));
  if (format == "summary-csv") session.write(summary_csv(summary));
}

void list_regressions(cli::Session& session, Baseline& baseline, const ResultSource& results) {
  std::size_t worse = 0;
  results([&](const CaseResult& result) {
    const std::string regression = baseline.regression(result);
    if (regression.empty()) return;
    ++worse;
    session.note(fmt::format("worse: {}, {}, seed {}: {}", result.scene_label(), result.contestant,
                             result.seed, regression));
    session.note("  " + result.command);
  });
  if (baseline.matched() == 0)
    throw InputError("--baseline", "it has no case in common with this study");
  if (baseline.unmatched() > 0)
    session.warn(fmt::format("{} cases of the baseline were not run", baseline.unmatched()));
  session.note(fmt::format("{} of {} cases got worse", worse, baseline.matched()));
  if (worse > 0) session.negative_verdict();
}

/// Runs the scenes, or merges the saved results.
cli::Spool gather(cli::Session& session, const cli::CompareOptions& options, const Study& study) {
  cli::Inputs inputs = cli::read_inputs(session);
  cli::Spool spool;
  std::uint64_t cases = 0;
  const auto keep = [&](const CaseResult& result, std::string_view scene) {
    write_case(session, options.format, result, scene, spool.count() == 0);
    spool.add(to_json(result));
    cases = result.cases;
  };
  if (inputs.scenes.count() > 0) cli::run_cases(session, options, study, inputs.scenes, keep);
  if (inputs.saved.empty()) return spool;
  if (options.asks_to_run())
    throw InputError(
        "the input is saved results, so the options that say what to run do not apply");
  inputs.saved.for_each([&](const CaseResult& result) { keep(result, ""); });
  if (spool.count() < cases)
    session.warn(
        fmt::format("{} of the study's {} cases are missing", cases - spool.count(), cases));
  return spool;
}

void require_different_files(const std::vector<std::string>& paths) {
  std::set<std::filesystem::path> seen;
  for (const std::string& path : paths) {
    std::error_code error;
    const auto file =
        std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    if (!path.empty() && !error && !seen.insert(file).second)
      throw InputError(path, "--results, --report and -o each need a file of their own");
  }
}

void compare(cli::Session& session, const cli::CompareOptions& options) {
  // Whatever can be refused is refused before the long work.
  const Study study = options.study();
  require_different_files({options.results, options.report, session.output_name()});
  Baseline baseline(options.tolerance);
  if (!options.baseline.empty())
    cli::read_results(options.baseline, [&](const CaseResult& result) { baseline.add(result); });
  std::optional<cli::Output> report;
  if (!options.report.empty()) report.emplace(options.report);

  const cli::Spool spool = gather(session, options, study);
  if (spool.count() == 0) return;
  const ResultSource results = [&](const auto& visit) {
    spool.for_each(
        [&](const std::string& line) { visit(case_result_from_json(parse_json(line))); });
  };
  const bool lists_cases =
      options.format == "csv" || options.format == "jsonl" || options.format == "scenes";
  const Summary summary = lists_cases && !report ? Summary{} : summarise(results, options.grouping);
  write_summary(session, options.format, summary);
  if (report) {
    write_study_page(summary, results, [&](std::string_view text) { report->write(text); });
    report->commit();
  }
  if (!options.baseline.empty()) list_regressions(session, baseline, results);
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "compare-planners",
      .summary = "run planners on many scenes, and rank them",
      .description = "Runs every planner, controller, vehicle, swept value and seed on each scene, "
                     "scores all with one judge, and ranks them. Given saved results, it merges "
                     "and ranks those.\n"
                     "The exit code is 1 if anything got worse since --baseline.",
      .example =
          "make-scene parked-car bend oncoming | compare-planners --timing --report study.html",
  });
  cli::CompareOptions options(command);

  return command.run(argc, argv, [&](cli::Session& session) {
    if (options.list(session)) return;
    options.pick > 0 ? cli::pick_scene(session, options.pick) : compare(session, options);
  });
}
