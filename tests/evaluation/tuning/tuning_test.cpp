#include "overtake/evaluation/tuning.hpp"

#include <gtest/gtest.h>

#include "overtake/control/controller.hpp"
#include "overtake/simulation/examples.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake {
namespace {

using test::error_of;
using test::Outcome;
using test::shell;

MethodInfos paper_methods() { return {&planner_named("sigmoid"), &controllers().front()}; }

TuningOptions tuning_of(const std::vector<std::string>& knobs, const std::string& metric,
                        std::size_t runs) {
  TuningOptions options{.planning = {{"sigmoid"}, {"pure-pursuit"}},
                        .cost = {parse_cost_term(metric)},
                        .search = {.evaluations = runs}};
  for (const std::string& knob : knobs) options.knobs.push_back(parse_knob(knob, paper_methods()));
  return options;
}

/// Rastrigin's function, which has a dip at every whole number, moved to 1.3.
std::optional<Fitness> bumpy(const Genes& genes) {
  double cost = 0;
  for (const double gene : genes) cost += square(gene - 1.3) + 1 - std::cos(2 * kPi * (gene - 1.3));
  return Fitness{.cost = cost};
}

TEST(Genetic, FindsTheDeepestOfManyDipsAlikeOnAnyNumberOfThreads) {
  const std::vector<Range> box(3, {-5, 5});
  int found = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Evolution one = evolve(box, bumpy, {2010, 40, seed, 1});
    EXPECT_EQ(one.evaluations, 2010);
    EXPECT_EQ(evolve(box, bumpy, {2010, 40, seed, 3}).best->genes, one.best->genes);
    found += one.best->fitness.cost < 0.01 ? 1 : 0;
  }
  EXPECT_GE(found, 9);
}

TEST(Genetic, LetsNoCostMakeUpForAFault) {
  const auto cliff = [](const Genes& genes) {
    return Fitness{genes[0] < 0.5 ? 1U : 0U, 0, 1e9 * genes[0]};
  };
  const Individual best = *evolve({{0, 1}}, cliff).best;
  EXPECT_GE(best.genes[0], 0.5);
  EXPECT_LT(best.genes[0], 0.501);
}

TEST(Genetic, EndsWithTheBestSoFar) {
  std::size_t calls = 0;
  double least = kInfinity;
  const auto tiring = [&](const Genes& genes) -> std::optional<Fitness> {
    if (++calls > 33) return std::nullopt;
    least = std::min(least, genes[0]);
    return Fitness{.cost = genes[0]};
  };
  const Evolution evolution = evolve({{0, 1}}, tiring, {.threads = 1});
  EXPECT_EQ(evolution.evaluations, 33);
  EXPECT_EQ(evolution.best->fitness.cost, least);
}

TEST(Tuning, BeatsThePapersOptimumWithinItsRangesAnd500Runs) {
  for (const char* metric : {"peak_tracking_error", "rms_tracking_error"}) {
    const Tuning tuning =
        tune({example_scene("shuttle-a")},
             tuning_of({"obstacle_distance=8:15", "safe_distance=3:5", "return_distance=5:15",
                        "settle_distance=5:15", "k=3:8", "lookahead=3:8"},
                       metric, 500));
    EXPECT_EQ(tuning.runs, 500);
    EXPECT_TRUE(tuning.best->unsafe.empty() && tuning.best->unfinished.empty());
    EXPECT_LT(tuning.best->cost, tuning.start.cost) << metric;
  }
}

TEST(Tuning, DoesNotTakeARefusalForPerfectTracking) {
  // Most of this range is too near to pull out, and a stop in lane has no tracking error at all.
  const Tuning tuning = tune({example_scene("shuttle-a"), example_scene("blocked")},
                             tuning_of({"obstacle_distance=1:12"}, "peak_tracking_error", 60));
  EXPECT_EQ(tuning.best->unfinished, std::vector<std::size_t>{1});
  EXPECT_GT(tuning.best->cost, 0.01);
}

TEST(Tuning, RaisesAMetricOfWhichMoreIsBetter) {
  const Tuning tuning =
      tune({example_scene("shuttle-a")}, tuning_of({"safe_offset=1.4:2"}, "min_clearance=2", 60));
  EXPECT_GT(tuning.best->planner.params["safe_offset"], 1.98);
  EXPECT_EQ(tuning.best->cost, -2 * *tuning.best->means[0]);
}

TEST(Tuning, NamesWhatIsWrongWithAKnobOrAMetric) {
  const auto knob = [](const char* text) {
    return error_of([&] { return parse_knob(text, paper_methods()); });
  };
  EXPECT_EQ(parse_knob("pure-pursuit.lookahead=250cm:8m", paper_methods()).range.min, 2.5);
  EXPECT_CONTAINS(knob("lookahed"), "did you mean \"lookahead\"");
  EXPECT_CONTAINS(knob("k=8:3"), "MIN below MAX");
  EXPECT_CONTAINS(knob("k=3"), "NAME=MIN:MAX");
  EXPECT_CONTAINS(knob("k=3:300"), "0.5 to 30");
  EXPECT_CONTAINS(knob("safe_offset"), "has no range for tuning");
  EXPECT_CONTAINS(error_of([] { return parse_cost_term("min_clearance_t"); }), "neither better");
  EXPECT_CONTAINS(error_of([] { return parse_cost_term("length=-1"); }), "the weight of length");
}

TEST(TunePlanner, WritesAFileThatGivesTheScoreItClaimsOnAnyNumberOfThreads) {
  const test::TempDir folder;
  const Outcome outcome = shell(folder, R"(set -e
    make-scene shuttle-b > scene.json
    tune="tune-planner scene.json --planner guided-hybrid-astar --runs 40 --metric peak_steer"
    $tune --set safe_distance=4 --threads 1 -o one.json
    $tune --set safe_distance=4 --threads 4 | cmp one.json
    plan-overtake --params one.json scene.json | track-path | eval-path |
      jq -c --slurpfile tuned one.json \
        '[.metrics.peak_steer == $tuned[0].meta.best.peak_steer, .plan.params.safe_distance]')");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_EQ(outcome.out, "[true,4]\n");
  EXPECT_CONTAINS(outcome.err, "after 40 runs");
}

TEST(TunePlanner, LeavesItsFileAloneIfNoRunIsSafe) {
  const test::TempDir folder;
  folder.write("tuned.json", "earlier");
  const Outcome outcome =
      shell(folder, "tune-planner --planner sigmoid --runs 10 -o tuned.json",
            R"({"ego": {"speed": 4}, "obstacles": [{"x": 5.6, "y": 0, "length": 4, "width": 9}]})");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_CONTAINS(outcome.err, "none of 10 runs was safe; the best fails in scene 1");
  EXPECT_EQ(folder.read("tuned.json"), "earlier");
}

TEST(TunePlanner, KeepsTheBestSoFarOnCtrlC) {
  const Outcome outcome = shell(R"(set -e
    make-scene shuttle-a > scene.json
    timeout --foreground --preserve-status -s INT 1.5 \
      tune-planner scene.json --planner sigmoid --runs 10000000 --threads 1 -o tuned.json
    plan-overtake --params tuned.json scene.json | jq -r .plan.decision)");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_CONTAINS(outcome.err, "interrupted; cost");
  EXPECT_EQ(outcome.out, "overtake\n");
}

}  // namespace
}  // namespace overtake
