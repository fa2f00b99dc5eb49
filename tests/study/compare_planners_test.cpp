#include <gtest/gtest.h>

#include <algorithm>

#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

/// A folder with three scenes in scenes.jsonl.
class ComparePlanners : public ::testing::Test {
 protected:
  void SetUp() override { output("make-scene parked-car blocked bend -o scenes.jsonl"); }

  Outcome run(const std::string& script) {
    return shell(
        folder,
        "STUDY='compare-planners scenes.jsonl --planner sigmoid,lane-switch --seeds 2'\n" + script);
  }
  /// Of a script whose every command must succeed.
  std::string output(const std::string& script) {
    const Outcome outcome = run("set -e\n" + script);
    EXPECT_EQ(outcome.exit_code, 0) << script << "\n" << outcome.err;
    return outcome.out;
  }
  void expect_refusal(const std::string& script, const std::string& message) {
    const Outcome outcome = run(script);
    EXPECT_EQ(outcome.exit_code, 2) << script;
    EXPECT_CONTAINS(outcome.err, message);
  }

  TempDir folder;
};

TEST_F(ComparePlanners, RanksAndCountsTheReasons) {
  const std::string table = output("compare-planners scenes.jsonl --planner sigmoid");
  EXPECT_CONTAINS(table, "2  67% (21-94)  1  33% (6-79)  0   0% (0-56)");
  EXPECT_CONTAINS(table, "gap 1");
  EXPECT_EQ(table.find("planning"), std::string::npos);
  EXPECT_CONTAINS(output("$STUDY --timing --format markdown"), "| planning ms (95%) |");
  EXPECT_EQ(std::ranges::count(output("$STUDY --format csv"), '\n'), 13);
}

TEST_F(ComparePlanners, AnyNumberOfThreadsGivesTheSameBytes) {
  EXPECT_EQ(output("$STUDY --threads 1 --format jsonl"),
            output("$STUDY --threads 5 --format jsonl"));
}

TEST_F(ComparePlanners, EachCommandReproducesItsCase) {
  EXPECT_EQ(output(R"sh(
    mv scenes.jsonl "it's \$(false).jsonl"
    compare-planners it*.jsonl --planner sigmoid --external plan-overtake --vehicle car --seed 3 \
      --sweep k=2.5 --controller feedback --model dynamic --set steer_delay=0.1 --format jsonl >rows
    jq -r .command rows | { bash || true; } | jq -c .metrics | cmp - <(jq -c .metrics rows)
    jq -r 'select(.metrics) | .vehicle' rows | uniq -c | tr -d ' ')sh"),
            "6car\n");
}

TEST_F(ComparePlanners, AClosedLoopIsThatOfSimDrive) {
  EXPECT_EQ(output(R"sh(
    make-scene -o one.json
    for perception in lidar truth; do
      compare-planners one.json --planner sigmoid --closed-loop --perception $perception \
        --sweep drop_rate=0.1 --seed 2 --format jsonl
    done >rows
    jq -r .command rows | bash | jq -c .metrics | cmp - <(jq -c .metrics rows)
    jq -r .outcome rows)sh"),
            "done\ndone\n");
  expect_refusal("$STUDY --closed-loop --external true", "cannot run in a closed loop");
  expect_refusal("$STUDY --set drop_rate=0.1", "not in use");
}

TEST_F(ComparePlanners, AStudyThatIsKilledAndResumedEqualsThePlainOne) {
  // The external planner hangs at the second scene for as long as the file "hold" is there.
  folder.write("planner.sh",
               "if grep -q blocked && [ -e hold ]; then echo $$ >pid; exec sleep 60; fi; echo {}");
  const std::string resumed = output(R"sh(
    study() { exec $STUDY --external 'sh planner.sh' --threads 1 "$@"; }
    (study --results plain.jsonl >plain.txt)
    touch hold
    study --results killed.jsonl & victim=$!
    while kill -0 $victim && [ ! -s pid ]; do sleep 0.02; done
    kill -KILL $victim; wait $victim || true
    rm hold
    timeout 20 sh -c 'while grep -qs "^State:.[RS]" /proc/$(cat pid)/status; do sleep 0.02; done'
    [ "$(wc -l <killed.jsonl)" = 8 ]
    sed -n 9p plain.jsonl | cut -c1-200 | tr -d '\n' >>killed.jsonl
    (study --results killed.jsonl))sh");
  EXPECT_EQ(resumed, folder.read("plain.txt"));
  EXPECT_EQ(folder.read("killed.jsonl"), folder.read("plain.jsonl"));
}

TEST_F(ComparePlanners, FourShardsMergeIntoThePlainRun) {
  const std::string plain = output("$STUDY --results plain.jsonl --report plain.html");
  output("for k in 1 2 3 4; do $STUDY --shard $k/4 --replays --results shard-$k.jsonl; done");
  EXPECT_EQ(output("compare-planners shard-?.jsonl --report merged.html"), plain);
  EXPECT_TRUE(folder.read("merged.html") == folder.read("plain.html"));
  EXPECT_TRUE(output("cat shard-?.jsonl shard-2.jsonl | tac | compare-planners --format jsonl") ==
              folder.read("plain.jsonl"));
  EXPECT_CONTAINS(run("compare-planners shard-[123].jsonl").err,
                  "3 of the study's 12 cases are missing");
}

TEST_F(ComparePlanners, GnuParallelRunsTheShards) {
  EXPECT_EQ(output("PARALLEL_HOME=$PWD parallel $STUDY --threads 1 --shard {}/4 --format jsonl ::: "
                   "1 2 3 4 | "
                   "compare-planners --format csv"),
            output("$STUDY --format csv"));
}

TEST_F(ComparePlanners, ResultsOfAnotherStudyAreRefusedAndKept) {
  output(
      "$STUDY --results old.jsonl; printf notes >notes.txt; $STUDY --seed 9 --results other.jsonl");
  const std::string before = folder.read("old.jsonl") + folder.read("scenes.jsonl");
  expect_refusal("$STUDY --set k=3 --results old.jsonl", "name a new file");
  expect_refusal("$STUDY --shard 1/2 --results old.jsonl", "another --shard");
  expect_refusal("$STUDY --results scenes.jsonl", "not a result");
  expect_refusal("$STUDY --results notes.txt", "not a result");
  expect_refusal("$STUDY --results old.jsonl -o ./old.jsonl", "a file of their own");
  expect_refusal("compare-planners old.jsonl other.jsonl", "different studies");
  expect_refusal("compare-planners old.jsonl scenes.jsonl", "mixes scenes and saved results");
  expect_refusal("compare-planners old.jsonl --planner sqp", "do not apply");
  EXPECT_EQ(folder.read("old.jsonl") + folder.read("scenes.jsonl"), before);
  EXPECT_EQ(folder.read("notes.txt"), "notes");
}

TEST_F(ComparePlanners, ACaseThatFailsIsOneRow) {
  const std::string rows = output(R"sh(
    make-scene | compare-planners --planner sigmoid --timeout 3 --format jsonl \
      --external 'exec sleep 60' --external 'kill -KILL $PPID' --external 'echo no map >&2; exit 4' \
      --external 'echo hello' --external true | jq -r '[.outcome, .cause, .reason] | join("|")')sh");
  EXPECT_TRUE(rows.starts_with("done||passes")) << rows;
  EXPECT_CONTAINS(rows, "error|timeout|the case took over 3 s\n");
  EXPECT_CONTAINS(rows, "error|crash|the case died of signal 9");
  EXPECT_CONTAINS(rows, "error|external|the planner exited with 4: no map\n");
  EXPECT_CONTAINS(rows, "error|external|the answer: expected a JSON object");
  EXPECT_CONTAINS(rows, "error|external|the answer: it is empty\n");
}

TEST_F(ComparePlanners, ABadSceneIsReportedAndTheOthersGoOn) {
  const Outcome outcome =
      run(R"(sed -i '2s/.*/{"obstacels": []}/' scenes.jsonl; $STUDY --format csv)");
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_CONTAINS(outcome.err, "scenes.jsonl:2");
  EXPECT_EQ(std::ranges::count(outcome.out, '\n'), 9);
  EXPECT_CONTAINS(outcome.out, "--pick 3 scenes.jsonl");
  EXPECT_EQ(output("compare-planners --pick 3 scenes.jsonl | jq -r .name"), "bend\n");
}

TEST_F(ComparePlanners, AnExternalPlannerIsRehearsedAndJudgedLikeAnyOther) {
  folder.write("ram.json", R"({"points": [{"x": 0, "y": 0}, {"x": 60, "y": 0}]})");
  const std::string study =
      "make-scene | compare-planners --planner external --external 'cat ram.json' --format jsonl "
      "--external '/usr/bin/python3 " +
      source_path("examples/external_planner.py") + "'";
  const std::string outcomes = " | jq -j '.outcome, \" \", .cause, \";\"'";
  EXPECT_EQ(output(study + outcomes), "refused clearance;done ;");
  EXPECT_EQ(output(study + " --unchecked" + outcomes), "unsafe clearance;done ;");
  EXPECT_EQ(output("compare-planners scenes.jsonl --planner sigmoid --external 'plan-overtake "
                   "--planner sigmoid' "
                   "--format jsonl | jq -c '[.outcome, .cause, .metrics]' | uniq | wc -l"),
            "3\n");
}

TEST_F(ComparePlanners, ABaselineFailsOnlyWhenSomethingGotWorse) {
  output("$STUDY --results base.jsonl; $STUDY --baseline base.jsonl");
  const Outcome worse =
      run("jq -c '.task.clearance = 2' scenes.jsonl >new; mv new scenes.jsonl; "
          "$STUDY --baseline base.jsonl -o table.txt");
  EXPECT_EQ(worse.exit_code, 1);
  EXPECT_CONTAINS(worse.err, "worse: parked-car, sigmoid, seed 0: was done, is refused");
  EXPECT_CONTAINS(folder.read("table.txt"), "Outcomes");
  expect_refusal("$STUDY --seed 7 --baseline base.jsonl", "no case in common");
}

TEST_F(ComparePlanners, ANameIsNoFormulaInCsv) {
  EXPECT_CONTAINS(
      output(
          R"sh(echo '{"name": "=SUM(1,2)"}' | compare-planners --planner sigmoid --format csv)sh"),
      ",\"'=SUM(1,2)\",");
}

}  // namespace
}  // namespace overtake::test
