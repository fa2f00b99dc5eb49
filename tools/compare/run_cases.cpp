#include "compare/run_cases.hpp"

#include <fmt/core.h>

#include <map>

#include "cli/progress.hpp"
#include "cli/scene_flags.hpp"
#include "compare/external_process.hpp"
#include "compare/journal.hpp"
#include "compare/workers.hpp"
#include "overtake/core/parallel.hpp"
#include "overtake/core/version.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/report/replay.hpp"
#include "overtake/report/study_page.hpp"
#include "overtake/study/judge.hpp"
#include "overtake/study/pipeline.hpp"
#include "overtake/study/play.hpp"

namespace overtake::cli {
namespace {

constexpr double kDefaultTimeout = 120;
constexpr std::uint64_t kMaxCases = 1'000'000'000;
/// How many results may wait for a slow case before them.
constexpr std::size_t kMaxWaiting = 2048;

std::string study_id(const Study& study, const SceneList& scenes) {
  Fingerprint print = scenes.fingerprint();
  print.add(version()).add(std::to_string(study.seeds));
  for (const Contestant& contestant : study.contestants) {
    print.add(contestant.label).add(pipeline_of(study, contestant, study.first_seed));
    if (contestant.vehicle) print.add(to_json(default_scene(contestant.vehicle->vehicle)));
  }
  return fmt::format("{:016x}", print.value());
}

/// The result's line, and after it the scene's if that is wanted.
std::string played(Scene scene, const Study& study, const Contestant& contestant, CaseResult result,
                   const CompareOptions& options) {
  try {
    if (contestant.vehicle) SceneFlags(contestant.vehicle->vehicle).apply(scene);
    play(scene, study, contestant, result.seed, ask_external);
    judge(scene, result);
    if ((options.replays || !options.report.empty()) && is_worth_a_replay(result))
      result.replay = replay_of(scene);
    return to_json(result) + (options.format == "scenes" ? to_json(scene) : "");
  } catch (const InputError& error) {
    result.cause = contestant.external.empty() ? "bad_input" : "external";
    result.reason = error.what();
  } catch (const std::exception& error) {
    result.cause = "crash";
    result.reason = fmt::format("internal error: {}", error.what());
  }
  result.outcome = Outcome::kError;
  return to_json(result);
}

/// Keeps the workers busy, and puts what they finish back in order.
class Queue {
 public:
  Queue(const CompareOptions& options, std::uint64_t total, ResultSink sink)
      : workers_(options.timeout.value_or(kDefaultTimeout)),
        jobs_(options.threads > 0 ? options.threads : available_cores()),
        progress_("cases", total),
        sink_(std::move(sink)) {}

  /// `blank` tells which case it is, should `job` fail to.
  void add(const CaseResult& blank, const std::function<std::string()>& job) {
    while (workers_.busy() >= jobs_ || waiting_.size() >= kMaxWaiting + jobs_) collect();
    waiting_[blank.number].result = blank;
    workers_.start(blank.number, job);
  }

  void finish() {
    while (workers_.busy() > 0) collect();
  }

 private:
  struct Waiting {
    CaseResult result;
    std::string scene;
    bool ready = false;
  };

  void collect() {
    const Finished finished = workers_.wait();
    Waiting& waiting = waiting_.at(finished.id);
    if (finished.cause.empty()) {
      const std::size_t end = finished.output.find('\n');
      waiting.result = case_result_from_json(parse_json(finished.output.substr(0, end)));
      waiting.scene = finished.output.substr(end + 1);
    } else {
      waiting.result.cause = finished.cause;
      waiting.result.reason = finished.reason;
    }
    waiting.ready = true;
    progress_.update(++finished_);
    for (auto next = waiting_.begin(); next != waiting_.end() && next->second.ready;
         next = waiting_.erase(next))
      sink_(next->second.result, next->second.scene);
  }

  Workers workers_;
  std::size_t jobs_;
  Progress progress_;
  ResultSink sink_;
  std::map<std::uint64_t, Waiting> waiting_;
  std::size_t finished_ = 0;
};

/// Returns the number of the last case that the journal holds, or 0.
std::uint64_t resume(const Journal& journal, const std::string& id, const Shard& shard,
                     const ResultSink& sink) {
  std::uint64_t last = 0;
  journal.resume([&](const CaseResult& result) {
    if (result.study != id)
      throw InputError(
          "this is a result of other scenes, flags or version; name a new file for a new study");
    while (!shard.holds(++last)) {
    }
    if (result.number != last) {
      throw InputError(fmt::format("expected case {} but found case {}; is it of another --shard?",
                                   last, result.number));
    }
    sink(result, "");
  });
  return last;
}

void describe(CaseResult& blank, const Scene& scene, const Contestant& contestant) {
  blank.scene = scene.name;
  blank.meta = scene.meta;
  blank.contestant = contestant.label;
  blank.planner = contestant.planner.name;
  blank.controller = contestant.controller.name;
  blank.model = contestant.model.name;
  blank.vehicle = contestant.vehicle ? contestant.vehicle->vehicle.name : scene.vehicle.name;
  blank.swept = contestant.swept;
}

}  // namespace

void run_cases(const Session& session, const CompareOptions& options, const Study& study,
               const SceneList& scenes, const ResultSink& sink) {
  const std::uint64_t per_scene = study.seeds * study.contestants.size();
  if (per_scene > kMaxCases / scenes.count())
    throw InputError(fmt::format("a study may have at most {} cases", kMaxCases));
  CaseResult blank{.study = study_id(study, scenes), .cases = scenes.count() * per_scene};
  std::optional<Journal> journal;
  if (!options.results.empty()) journal.emplace(options.results);
  const std::uint64_t last = journal ? resume(*journal, blank.study, options.shard, sink) : 0;
  const std::uint64_t left = (blank.cases - last + options.shard.count - 1) / options.shard.count;
  if (last > 0)
    session.note(
        fmt::format("{}: resuming after case {} of {}", options.results, last, blank.cases));

  Queue queue(options, left, [&](const CaseResult& result, std::string_view scene) {
    if (journal) journal->append(to_json(result));
    sink(result, scene);
  });
  scenes.for_each([&](const Scene& scene, const std::string& source) {
    ++blank.scene_number;
    for (blank.seed = study.first_seed; blank.seed < study.first_seed + study.seeds; ++blank.seed) {
      for (const Contestant& contestant : study.contestants) {
        if (++blank.number <= last || !options.shard.holds(blank.number)) continue;
        describe(blank, scene, contestant);
        blank.command = source + " | " + pipeline_of(study, contestant, blank.seed);
        queue.add(blank, [&] { return played(scene, study, contestant, blank, options); });
      }
    }
  });
  queue.finish();
}

}  // namespace overtake::cli
