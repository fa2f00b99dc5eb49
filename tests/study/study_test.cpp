#include "overtake/study/study.hpp"

#include <gtest/gtest.h>

#include "overtake/evaluation/evaluate.hpp"
#include "overtake/study/baseline.hpp"
#include "overtake/study/external_plan.hpp"
#include "overtake/study/judge.hpp"
#include "overtake/study/pipeline.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake {
namespace {

using test::error_of;

std::vector<std::string> labels_of(const Lineup& lineup) {
  std::vector<std::string> labels;
  for (const Contestant& contestant : contestants_of(lineup)) labels.push_back(contestant.label);
  return labels;
}

CaseResult result_of(std::uint64_t scene, const std::string& contestant, Outcome outcome,
                     double clearance = 1) {
  return {.scene_number = scene,
          .contestant = contestant,
          .outcome = outcome,
          .cause = outcome == Outcome::kDone ? "" : "gap",
          .metrics = Metrics{.min_clearance = clearance}};
}

Summary summary_of(const std::vector<CaseResult>& results, const Grouping& grouping = {}) {
  return summarise(
      [&](const auto& visit) {
        for (const CaseResult& result : results) visit(result);
      },
      grouping);
}

/// The shuttle drives straight on at `speed` for `duration`.
CaseResult judged(Scene scene, double speed, double duration) {
  scene.ego.speed = speed;
  scene.run = Run{};
  for (int i = 0; i <= 10 * duration; ++i)
    scene.run->states.push_back({0.1 * i, 0.1 * i * speed, 0, 0, speed, 0});
  scene.metrics = evaluate(scene);
  CaseResult result;
  judge(scene, result);
  return result;
}

TEST(Lineup, ASweepMultipliesOnlyThoseThatHaveItsParameter) {
  const Lineup lineup{.planners = {"sigmoid", "sqp"}, .sweeps = {{"sigmoid.k", "2:3:0.5"}}};
  EXPECT_EQ(labels_of(lineup),
            (std::vector<std::string>{"sigmoid sigmoid.k=2", "sigmoid sigmoid.k=2.5",
                                      "sigmoid sigmoid.k=3", "sqp"}));
  EXPECT_EQ(contestants_of(lineup)[1].planner.params["k"], 2.5);
}

TEST(Lineup, LabelsNameOnlyWhatVaries) {
  EXPECT_EQ(labels_of({.planners = {"sigmoid"},
                       .controllers = {"feedback", "nmpc"},
                       .vehicles = {{"bus", vehicle_preset("bus")}}}),
            (std::vector<std::string>{"sigmoid feedback", "sigmoid nmpc"}));
}

TEST(Lineup, RefusesWhatCannotBeMeant) {
  const auto error = [](const Lineup& lineup) {
    return error_of([&] { return contestants_of(lineup); });
  };
  EXPECT_CONTAINS(error({.planners = {"sigmod"}}), "did you mean \"sigmoid\"");
  EXPECT_CONTAINS(error({.planners = {"sqp", "sqp"}}), "twice");
  EXPECT_CONTAINS(error({.externals = {{"sqp", "true"}}}), "already a planner");
  EXPECT_CONTAINS(error({.planners = {"sqp"}, .sweeps = {{"sigmoid.k", "1,2"}}}), "not in use");
  EXPECT_CONTAINS(error({.sweeps = {{"sigmoid.k", "3:2:1"}}}), "must rise");
  EXPECT_CONTAINS(error({.sweeps = {{"sigmoid.k", "2:3:1e-9"}}}), "limit of 10000");
}

TEST(Shard, EachCaseIsInOneShardAndEachShardGetsEveryPlanner) {
  constexpr std::uint64_t kCount = 3;
  std::array<std::array<int, kCount>, kCount> dealt{};
  for (std::uint64_t number = 1; number <= 900; ++number) {
    int holders = 0;
    for (std::uint64_t k = 1; k <= kCount; ++k) {
      if (!Shard{k, kCount}.holds(number)) continue;
      ++holders;
      ++dealt[k - 1][number % kCount];
    }
    ASSERT_EQ(holders, 1) << number;
  }
  for (const auto& shard : dealt) {
    EXPECT_EQ(shard[0] + shard[1] + shard[2], 300);
    for (const int count : shard) EXPECT_NEAR(count, 100, 25);
  }
  for (const char* bad : {"0/4", "5/4", "2", "1.5/3", "nan/2", "1/2/3"})
    EXPECT_CONTAINS(error_of([&] { return parse_shard(bad); }), "must be K/N") << bad;
}

TEST(Statistics, WilsonIntervalsAreThoseOfNewcombe1998) {
  const Range usual = wilson_interval(81.0 / 263, 263);
  EXPECT_NEAR(usual.min, 0.2553, 1e-4);
  EXPECT_NEAR(usual.max, 0.3662, 1e-4);
  EXPECT_NEAR(wilson_interval(0, 20).min, 0, 1e-12);
  EXPECT_NEAR(wilson_interval(0, 20).max, 0.1611, 1e-4);
}

TEST(Statistics, QuantilesAreGoodToATenthOfAPercent) {
  Distribution spread;
  for (int i = 0; i <= 1000; ++i) spread.add(i);
  EXPECT_NEAR(spread.median(), 500, 0.5);
  EXPECT_NEAR(spread.quantile(0.95), 950, 1);
  EXPECT_NEAR(spread.quantile(0), 0, 1e-8);
}

TEST(Ranking, SafetyComesFirstAndFiguresUseOnlySharedScenes) {
  using enum Outcome;
  const Summary summary =
      summary_of({result_of(1, "bold", kDone, 3), result_of(1, "calm", kDone, 2),
                  result_of(2, "bold", kDone, 50), result_of(2, "calm", kRefused),
                  result_of(3, "bold", kUnsafe), result_of(3, "calm", kRefused)});
  const std::vector<Standing>& standings = summary.rankings.at(0).standings;
  EXPECT_EQ(standings.at(0).label, "calm");
  EXPECT_EQ((standings[0].causes.at({kRefused, "gap"})), 2U);
  EXPECT_EQ(standings.at(1).shared, 1U);
  EXPECT_EQ(standings[1].qualities[0].own.median(), 3);
  EXPECT_EQ(standings[1].qualities[0].change(), 0.5);
  EXPECT_CONTAINS(summary_table(summary), "3.00 (+50%)");
}

TEST(Ranking, MoreSeedsOfOneSceneDoNotNarrowTheInterval) {
  std::vector<CaseResult> results(50, result_of(1, "a", Outcome::kDone));
  for (std::size_t i = 0; i < results.size(); ++i) results[i].seed = i;
  EXPECT_EQ(summary_of(results).rankings[0].standings[0].interval(Outcome::kDone).min,
            wilson_interval(1, 1).min);
}

TEST(Ranking, GroupsByAFieldOfMetaAndKeepsItAsText) {
  std::vector<CaseResult> results{result_of(1, "a", Outcome::kDone),
                                  result_of(2, "a", Outcome::kDone)};
  results[0].meta = R"({"site":{"town":"=A1|<b>\u001b"}})";
  const Summary summary = summary_of(results, {.group_by = {"meta.site.town"}});
  EXPECT_EQ(summary.rankings.at(1).group, "(none)");
  EXPECT_CONTAINS(summary_markdown(summary), R"(| =A1\|\<b\>)");
  EXPECT_CONTAINS(summary_csv(summary), "\n'=A1");
  EXPECT_EQ(summary_table(summary).find('\x1b'), std::string::npos);
  EXPECT_CONTAINS(error_of([] { check_field("vehicel"); }), "did you mean \"vehicle\"");
}

TEST(Judge, FollowingASlowerVehicleToTheGoalIsARefusal) {
  Scene scene = default_scene();
  EXPECT_EQ(judged(scene, 2.78, 15).outcome, Outcome::kDone);
  EXPECT_EQ(judged(scene, 0, 1).cause, "stop");
  scene.obstacles = {{.id = "slow", .x = 10, .length = 4, .width = 2, .speed = 1}};
  EXPECT_EQ(judged(scene, 1, 41).outcome, Outcome::kRefused);
  EXPECT_EQ(judged(scene, 1, 41).cause, "follow");
  EXPECT_EQ(judged(scene, 2.78, 15).outcome, Outcome::kUnsafe);
  scene.obstacles[0].speed = 2.78;
  EXPECT_EQ(judged(scene, 2.78, 15).outcome, Outcome::kDone);
}

TEST(Baseline, ReportsWorseOutcomesAndFiguresPastTheTolerance) {
  using enum Outcome;
  Baseline baseline(0.1);
  for (std::uint64_t scene = 1; scene <= 4; ++scene) baseline.add(result_of(scene, "a", kDone, 2));
  baseline.add(result_of(5, "a", kRefused));
  EXPECT_EQ(baseline.regression(result_of(1, "a", kDone, 1.9)), "");
  EXPECT_EQ(baseline.regression(result_of(2, "a", kDone, 1.7)),
            "min_clearance was 2.00, is 1.70 m");
  EXPECT_CONTAINS(baseline.regression(result_of(3, "a", kRefused)), "was done, is refused");
  EXPECT_EQ(baseline.regression(result_of(5, "a", kDone, 0.5)), "");
  EXPECT_EQ(baseline.regression(result_of(4, "b", kUnsafe)), "");
  EXPECT_EQ(baseline.unmatched(), 1U);
}

TEST(ExternalAnswer, PlacesGetSpeedsAndMistakesAreNamed) {
  const Scene scene = default_scene();
  const World world(scene);
  const auto read = [&](const char* text) { return read_external_answer(world, text).proposal; };
  const Trajectory points =
      read(R"({"points": [{"x": 0, "y": 0}, {"x": 0, "y": 0}, {"x": 45, "y": 0}]})").points;
  EXPECT_NEAR(points.back().x, 45, 1e-6);
  EXPECT_NEAR(points.back().speed, scene.task.speed, 1e-3);
  EXPECT_FALSE(read("{}").refusal);
  EXPECT_EQ(read(R"({"plan": {"reason": "too dark"}})").refusal->message, "too dark");
  EXPECT_CONTAINS(error_of([&] { return read(R"({"pionts": []})"); }), "did you mean \"points\"");
  EXPECT_CONTAINS(error_of([&] { return read(R"({"points": [{"x": 1, "y": 0}]})"); }),
                  "two different");
}

TEST(ShellWord, TheShellReadsAnyTextBack) {
  for (const std::string text :
       {"plain", "", "it's $(echo no) `x` \"*\"", "a\nb\x1b[31m'\\", "Straße\xff"})
    EXPECT_EQ(test::shell("printf '[%s]' " + shell_word(text)).out, "[" + text + "]");
}

}  // namespace
}  // namespace overtake
