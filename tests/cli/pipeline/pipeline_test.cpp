// What all tools share, through the real plan-overtake, track-path and eval-path.

#include <gtest/gtest.h>

#include <algorithm>

#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake {
namespace {

using test::Outcome;
using test::shell;

constexpr const char* kCrash = R"({"name": "crash", "ego": {"speed": 4},
    "obstacles": [{"id": "wall", "x": 5, "y": 0, "length": 1, "width": 12}]})";

/// The output of a command that must succeed in silence.
std::string output_of(const std::string& command, std::string_view input = {}) {
  const Outcome outcome = shell(command, input);
  EXPECT_EQ(outcome.exit_code, 0) << command;
  EXPECT_EQ(outcome.err, "") << command;
  return outcome.out;
}

void expect_refused(const std::string& command, const std::string& message,
                    std::string_view input = {}) {
  const Outcome outcome = shell(command, input);
  EXPECT_EQ(outcome.exit_code, 2) << command;
  EXPECT_EQ(outcome.out, "") << command;
  EXPECT_CONTAINS(outcome.err, message);
  EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
}

/// Starts `tool` on a pipe that stays open as descriptor 3, and leaves its process id in $pid.
std::string started(const std::string& tool) {
  return "mkfifo in; env --default-signal " + tool + " <in & pid=$!; exec 3>in\n";
}

class JsonTool : public ::testing::TestWithParam<std::string> {
 protected:
  /// Writes a.json, which each of the tools accepts.
  static std::string with_input(const std::string& script) {
    return R"(echo '{"name": "é"}' | plan-overtake --planner sigmoid --pretty >a.json; tool=)" +
           GetParam() + "\n" + script;
  }
};
INSTANTIATE_TEST_SUITE_P(, JsonTool, ::testing::Values("plan-overtake", "track-path", "eval-path"),
                         [](const auto& tool) {
                           return tool.param.substr(0, tool.param.find('-'));
                         });

TEST_P(JsonTool, RefusesWhatIsNoScene) {
  const std::string& tool = GetParam();
  expect_refused(tool, tool + ": stdin: the input is empty; the stage before may have failed");
  expect_refused(tool, "nothing but white space", " \n");
  expect_refused(tool + " <'" + test::source_path("data/parked-car.pcd") + "'",
                 "a PCD point cloud");
  expect_refused(tool, "this is a JSON array", "[{}, {}]");
  expect_refused(tool, "the document is cut off", R"({"ego": {"x": 1)");
  expect_refused(tool + " absent.json", "absent.json: No such file");
  expect_refused(tool + " .", "is a folder");
  expect_refused(tool + " --prety", R"(did you mean "--pretty"?)");
}

TEST_P(JsonTool, AnswersHelpAndVersion) {
  EXPECT_CONTAINS(output_of(GetParam() + " --help | tail -n 3"), "make-scene");
  EXPECT_TRUE(output_of(GetParam() + " --version").starts_with(GetParam() + " "));
}

TEST_P(JsonTool, GoesOnPastABadDocument) {
  const Outcome outcome = shell(with_input(R"(
    { jq -c . a.json; echo '{"task": {"speed": -1}}'; jq -c . a.json; } >many.jsonl
    $tool many.jsonl - <a.json | jq -j .name)"));
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_EQ(outcome.out, "ééé");
  EXPECT_EQ(outcome.err,
            GetParam() + ": many.jsonl:2: task.speed: -1 must be from 0.05 to 100 m/s\n");
}

TEST_P(JsonTool, WritesAFileWholeOrNotAtAll) {
  const Outcome outcome = shell(with_input(R"(
    echo old >kept; echo '{' | $tool a.json - -o kept; echo '{' | $tool a.json - -o new
    $tool a.json >expected; $tool a.json -o a.json; cmp a.json expected; cat kept; ls -A)"));
  EXPECT_EQ(outcome.out, "old\na.json\nexpected\nkept\n");
}

TEST_P(JsonTool, ReadsFilesAsWindowsSavesThem) {
  EXPECT_EQ(output_of(with_input(R"(set -e; $tool a.json >expected
    { printf '\xef\xbb\xbf'; cat a.json; } | $tool | cmp - expected
    sed 's/$/\r/' a.json | $tool | cmp - expected
    for code in UTF-16 UTF-16LE UTF-16BE; do iconv -f UTF-8 -t $code a.json | $tool | cmp - expected; done)")),
            "");
}

TEST_P(JsonTool, ReportsAFullDisk) {
  expect_refused(with_input("$tool a.json >/dev/full"),
                 "cannot write stdout: No space left on device");
  const Outcome outcome =
      shell(with_input("(ulimit -f 1; $tool a.json -o b.json); echo $?; ls -A"));
  EXPECT_EQ(outcome.out, "2\na.json\n");
  EXPECT_CONTAINS(outcome.err, "cannot write b.json");
}

TEST_P(JsonTool, EndsQuietlyOnAClosedPipe) {
  EXPECT_EQ(output_of(with_input(R"sh(trap '' PIPE
    yes "$(cat a.json)" 2>/dev/null | timeout 60 $tool | head -c 1; echo ${PIPESTATUS[1]})sh")),
            "{141\n");
}

TEST_P(JsonTool, LeavesNoFileAfterCtrlC) {
  // The documents are more than a pipe holds, so the tool has written by the time they are in.
  EXPECT_EQ(output_of(with_input(started("$tool -o out.json") + R"(
    for i in {1..20}; do cat a.json; done >&3
    kill -INT $pid; wait $pid; echo $?; ls -A)")),
            "130\na.json\nin\n");
}

TEST_P(JsonTool, FlushesAResultBeforeTheNextDocumentComes) {
  EXPECT_EQ(output_of(with_input("mkfifo out; exec 4<>out\n" + started("$tool >out") + R"sh(
    printf %s "$(cat a.json)" >&3; timeout 60 head -n 1 <&4 | jq -j .name; exec 3>&-; wait $pid)sh")),
            "é");
}

TEST(Pipeline, PassesAParkedCarAndGivesTheSameBytesTwice) {
  EXPECT_EQ(
      output_of(R"(run() { make-scene parked-car bend | plan-overtake | track-path | eval-path; }
    run >a; run | cmp - a; jq -j '.plan.decision, " ", .metrics.verdict, " ", .metrics.done, "\n"' a)"),
      "overtake pass true\novertake pass true\n");
}

TEST(Pipeline, IgnoresADecimalCommaLocale) {
  const Outcome outcome = shell(R"(
    localedef -i de_DE -f ISO-8859-1 ./de_DE || exit 77
    run() { make-scene | plan-overtake --speed 2.5 | track-path | eval-path --format $1; }
    for format in json csv table; do run $format; done >expected
    export LOCPATH=$PWD LC_ALL=de_DE; env printf '%.1f' 1
    for format in json csv table; do run $format; done | cmp - expected)");
  if (outcome.exit_code == 77) GTEST_SKIP() << "the package locales is not installed";
  EXPECT_EQ(outcome.out, "1,0");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
}

TEST(Pipeline, ARewrittenSectionDropsThoseThatDependedOnIt) {
  EXPECT_EQ(output_of(R"(echo {} | plan-overtake | track-path | eval-path >a
    { track-path a; plan-overtake a; } | jq -c '[has("plan", "run", "metrics")]')"),
            "[true,true,false]\n[true,false,false]\n");
}

TEST(Pipeline, AStageThatWasLeftOutIsNamed) {
  expect_refused("track-path", R"(no "plan"; pipe it through plan-overtake first)", "{}");
  expect_refused("eval-path", "pipe it through plan-overtake first", "{}");
}

TEST(Pipeline, ANegativeVerdictExitsWithOneAndStillWrites) {
  const Outcome crash =
      shell("plan-overtake | track-path | eval-path --format table; echo ${PIPESTATUS[@]}", kCrash);
  EXPECT_CONTAINS(crash.err, "crash: stop: not safe: wall is hit");
  EXPECT_CONTAINS(crash.out, "FAIL");
  EXPECT_TRUE(crash.out.ends_with("1 0 1\n"));
  EXPECT_EQ(output_of("plan-overtake --unchecked | jq .plan.safe", kCrash), "false\n");
  EXPECT_EQ(shell("make-scene blocked | plan-overtake | track-path | eval-path").exit_code, 0);
  EXPECT_EQ(shell("make-scene blocked | plan-overtake --require overtake,keep").exit_code, 1);
  EXPECT_EQ(shell("make-scene | plan-overtake --require overtake,keep").exit_code, 0);
}

TEST(Pipeline, APlansKinkIsExcusedOnlyIfItsControllerRoundsItOff) {
  const std::string plan = "make-scene parked-car | plan-overtake --planner sigmoid --set k=2 | ";
  const std::string score = "eval-path | jq -c '.metrics | [.verdict, .excused[0].kind]'";
  EXPECT_EQ(output_of(plan + score), "[\"pass\",\"max_lateral_accel\"]\n");
  const std::string fails = "[\"fail\",null]\n";
  EXPECT_EQ(shell(plan + "jq 'del(.plan.controller)' | " + score).out, fails);
  EXPECT_EQ(shell(plan + "jq '.vehicle.max_lateral_accel = 0.05' | " + score).out, fails);
}

TEST(Pipeline, DegreesAndMisspeltPresetsAreRefused) {
  const auto plan = [](const std::string& scene) { return "echo '" + scene + "' | plan-overtake"; };
  expect_refused(plan(R"({"obstacles": [{"x": 40, "y": 3, "length": 4, "width": 2, "yaw": 90}]})"),
                 "obstacles[0].yaw: 90 looks like degrees; in radians it is 1.5708");
  expect_refused(plan(R"({"ego": {"yaw": -45}})"), "looks like degrees");
  expect_refused(plan(R"({"vehicle": {"name": "buss"}})"), R"(did you mean "bus"?)");
  expect_refused(plan(R"({"vehicle": {"name": "Bus", "width": 2.6}})"), R"(did you mean "bus"?)");
  EXPECT_EQ(
      output_of(plan(R"({"vehicle": {"name": "pod", "width": 1.2}})") + " | jq .vehicle.width"),
      "1.2\n");
}

TEST(Pipeline, CsvHasOneHeaderAndARowForEachScene) {
  EXPECT_EQ(
      output_of("make-scene parked-car blocked | plan-overtake --planner sigmoid | track-path |"
                "eval-path --format csv | cut -d, -f1-6"),
      "scene,planner,controller,decision,verdict,done\n"
      "parked-car,sigmoid,pure-pursuit,overtake,pass,true\n"
      "blocked,sigmoid,pure-pursuit,stop,pass,false\n");
}

TEST(Parameters, FlagsBeatFilesWhichBeatDefaults) {
  EXPECT_EQ(output_of(R"(
    echo '{"planner": "sigmoid", "k": 5, "safe_distance": "400cm", "pure-pursuit.lookahead": 3}' >p.json
    make-scene | plan-overtake --set k=6 --params p.json --speed 9km/h | track-path --set steer_lag=100ms |
      jq -c '[(.plan.params | .k, .safe_distance, .return_distance), .task.speed,
              .run.controller.params.lookahead, .run.model.params.steer_lag]')"),
            "[6,4,13.04,2.5,3,0.1]\n");
}

TEST(Parameters, OneFileServesEveryStage) {
  // Its controller is the sigmoid's, so auto's plan is driven as it was rehearsed.
  EXPECT_EQ(output_of(R"(
    echo '{"planner": "sigmoid", "controller": "pure-pursuit", "drop_rate": 0.1}' >p.json
    make-scene | plan-overtake --planner auto --params p.json | track-path --params p.json |
      jq -c '[.plan.controller.name, .run.controller.name]')"),
            "[\"feedback\",\"feedback\"]\n");
}

TEST(Parameters, ABadOneIsRefusedBeforeAnyInputIsRead) {
  expect_refused("make-scene parked-car --count 5", "--count needs --random");
  const std::string plan = "plan-overtake --planner sigmoid ";
  expect_refused(plan + "--set k=99", "k: 99 is out of range; it must be from 0.5 to 30");
  expect_refused(plan + "--set k=3,5", "write decimals with a point");
  expect_refused(plan + "--set k", "must be NAME=VALUE");
  expect_refused(plan + "--set safe_distanse=3", R"(did you mean "safe_distance"?)");
  expect_refused(plan + "--set settling_time=1", "a parameter of feedback, which is not in use");
  expect_refused(R"(echo '{"k": 99}' >p.json; )" + plan + "--params p.json", "p.json: k: 99");
  expect_refused("plan-overtake --planner sigmod", R"(did you mean "sigmoid"?)");
  expect_refused(R"(echo '{"planner": "x"}' >p.json; plan-overtake --params p.json)",
                 R"(--params: unknown planner "x")");
  expect_refused("plan-overtake --speed 3deg", "has the wrong unit");
}

TEST(Parameters, ListGivesDefaultsAndRanges) {
  EXPECT_EQ(output_of("plan-overtake --planner sigmoid --list | grep '^  k ' | tr -s ' '"),
            " k 3.62 0.5 to 30 steepness of both curves; tuned from 3 to 8\n");
  EXPECT_CONTAINS(output_of("track-path --list"), "steer_delay");
}

}  // namespace
}  // namespace overtake
