#include <gtest/gtest.h>

#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

/// $D is the project's data, $F the fixtures and $R the real roads.
Outcome run(const std::string& command) {
  return shell("D='" + source_path("data") + "'; F='" + source_path("tests/import/fixtures") +
               "'; R='" + real_data_path("roads") + "'; " + command);
}

const std::string kDrive = " | plan-overtake | track-path | eval-path";
const std::string kResult =
    kDrive + " | jq -j '.plan.decision, \" \", .metrics.verdict, \" \", .metrics.done, \";\"'";

TEST(BagToPcd, ListsTopics) {
  const Outcome outcome = run("bag-to-pcd $F/folder --list");
  EXPECT_EQ(outcome.out,
            "SQLite, 0.58 s from 1699999999.900\n"
            "TOPIC       TYPE                     MESSAGES\n"
            "/points     sensor_msgs/PointCloud2         5\n"
            "/tf         tf2_msgs/TFMessage             11\n"
            "/tf_static  tf2_msgs/TFMessage              1\n");
  EXPECT_EQ(outcome.err, "");
}

TEST(BagToPcd, APipeAFileAndAFolderGiveTheSameBytes) {
  const Outcome outcome = run(
      "bag-to-pcd $F/plain.db3 -o all.pcd && cat $F/plain.db3 | bag-to-pcd | cmp - all.pcd && "
      "bag-to-pcd $F/zstd.mcap --folder out && cat out/* | cmp - all.pcd && ls out | tail -1 && "
      "bag-to-pcd $F/zstd.mcap --folder out");
  EXPECT_EQ(outcome.out, "000004.pcd\n");
  EXPECT_CONTAINS(outcome.err, "out/000000.pcd: is there already");
  EXPECT_EQ(outcome.exit_code, 2);
}

TEST(BagToPcd, ARecordingThatIsCutOffIsNoFailure) {
  const Outcome outcome = run("head -c 5000 $F/plain.mcap | bag-to-pcd | grep -ac '^POINTS 40'");
  EXPECT_EQ(outcome.out, "3\n");
  EXPECT_CONTAINS(outcome.err, "warning: stdin is cut off");
  EXPECT_EQ(outcome.exit_code, 0);
}

TEST(BagToPcd, ObstaclesEndUpInTheMap) {
  const Outcome outcome =
      run("make-scene $D/route.csv -o route.json; bag-to-pcd $D/drive.bag | pcd-filter | "
          "detect-obstacle --scene route.json | plan-overtake | tail -1 | "
          "jq -j '.plan.decision, \" \", (.ego.x | floor), \" \", .scan.time'");
  EXPECT_EQ(outcome.out, "stop 1218 1700000000.2");
}

TEST(MakeScene, OneCommandParksAVanOnAnyRoad) {
  const Outcome outcome =
      run("make-scene $D/route.csv $D/lanelet2.osm --obstacle van@30" + kResult);
  EXPECT_EQ(outcome.out, "overtake pass true;overtake pass true;");
  EXPECT_CONTAINS(outcome.err, "route: the road is assumed to reach 4.5 m to the left");
}

TEST(MakeScene, FlagsBeatTheFile) {
  EXPECT_EQ(run("make-scene - <$D/route.csv --vehicle car --speed 18km/h --distance 70 "
                "--passing-side right "
                "--right 6 | jq -c '[.vehicle.name, .task.speed, .task.distance, .road.left, "
                ".road.right]'")
                .out,
            "[\"car\",5,70,1.5,6]\n");
  EXPECT_EQ(run("make-scene $D/commonroad.xml --vehicle shuttle | jq .ego.x").out, "8.725\n");
}

TEST(MakeScene, ABadFileIsNamedAndTheOthersGoOn) {
  const Outcome outcome =
      run("echo 1,1 >dot.csv; make-scene dot.csv gone.xml $D/route.csv | wc -l");
  EXPECT_EQ(outcome.out, "1\n");
  EXPECT_CONTAINS(outcome.err, "dot.csv: the route's length");
  EXPECT_CONTAINS(outcome.err, "gone.xml: No such file");
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_CONTAINS(run("make-scene $D/route.csv --from 3").err, "are for Lanelet2 maps");
  EXPECT_CONTAINS(run("make-scene --list $D/lanelet2.osm").out,
                  "\n101,0.00,0.00,60.00,0.00,60.0,102\n");
}

TEST(ExportPath, RefusesAPlanThatIsNotSafe) {
  const std::string plan =
      "make-scene $D/route.csv --ego-speed 4 --obstacle box@4.5 | plan-overtake >plan.json; ";
  const Outcome refused = run(plan + "export-path plan.json");
  EXPECT_EQ(refused.out, "");
  EXPECT_CONTAINS(refused.err, "--unchecked exports it");
  EXPECT_EQ(refused.exit_code, 2);
  EXPECT_EQ(run(plan + "export-path plan.json --unchecked | sed -n 1p").out,
            "t,x,y,yaw,speed,steer\n");
  EXPECT_CONTAINS(run("make-scene | export-path").err, "pipe it through plan-overtake");
}

TEST(ExportPath, RefusesAPathThatOnlyItsControllerMadeSafe) {
  const std::string plan =
      R"(echo '{"vehicle": "car", "ego": {"speed": 20}, "road": {"lane_width": 3.5},
      "task": {"speed": 20, "distance": 120}, "obstacles": [{"x": 45, "y": 0, "length": 4.5, "width": 1.8}]}' |
      plan-overtake --planner polynomial | )";
  EXPECT_CONTAINS(run(plan + "jq -r .plan.reason").out, "the tentacles controller steers");
  EXPECT_CONTAINS(run(plan + "export-path").err, "the plan's own path is not safe");
  EXPECT_EQ(run(plan + "track-path | export-path --of plan").exit_code, 2);
  EXPECT_EQ(run(plan + "track-path | export-path -o run.tum && head -c 9 run.tum").out,
            "0.000000 ");
}

TEST(MakeScene, TheOtherPassingSideMirrorsAnExampleAndInventsNoLane) {
  EXPECT_CONTAINS(run("make-scene oncoming --passing-side right | plan-overtake").out,
                  "van-1 on the right");
  EXPECT_CONTAINS(run("make-scene | plan-overtake --passing-side right").err,
                  "no lane on the right");
}

TEST(MakeScene, SaysWhichToolTakesASceneOrARecording) {
  EXPECT_CONTAINS(run("make-scene $D/street.json").err, "goes straight to plan-overtake");
  EXPECT_CONTAINS(run("make-scene $D/drive.bag").err, "which bag-to-pcd reads");
}

TEST(ExportPath, RefusesARunThatFailsThoughNobodyHasScoredIt) {
  const Outcome refused =
      run("make-scene | plan-overtake | track-path | jq '.obstacles[0].y = 2' | export-path");
  EXPECT_EQ(refused.out, "");
  EXPECT_CONTAINS(refused.err, "the run is not safe");
  EXPECT_EQ(refused.exit_code, 2);
}

TEST(EvalPath, ARecordedDriveScoresLikeTheRunThatItWas) {
  const Outcome outcome =
      run("make-scene $D/commonroad.xml" + kDrive +
          " >run.json && export-path run.json >drive.csv && "
          "eval-path drive.csv --scene run.json | jq --slurpfile run run.json "
          "'(.metrics.min_clearance - $run[0].metrics.min_clearance | fabs) < 0.02 and "
          ".metrics.done' && "
          "cut -d, -f1-3 drive.csv | eval-path | jq --slurpfile run run.json "
          "'(.metrics.peak_lateral_accel / $run[0].metrics.peak_lateral_accel - 1 | fabs) < 0.05'");
  EXPECT_EQ(outcome.out, "true\ntrue\n");
  EXPECT_CONTAINS(outcome.err, "derived from the smoothed motion: yaw, speed, steering");
  EXPECT_EQ(outcome.exit_code, 0);
}

TEST(EvalPath, ADriveThroughAnObstacleFails) {
  const Outcome outcome =
      run("make-scene parked-car -o scene.json; (echo t,x,y; seq 0 20 | awk '{print "
          "$1\",\"2*$1\",0\"}') | "
          "eval-path --scene scene.json | jq -j '.metrics.verdict, .metrics.min_clearance'");
  EXPECT_EQ(outcome.out, "fail0");
}

TEST(RealRoads, TheOvertakingScenariosAreOvertaken) {
  SKIP_WITHOUT_REAL_DATA();
  EXPECT_EQ(
      run("cd $R/commonroad; make-scene */{ZAM_Over-1_1,DEU_Test-1_1_T-1,ZAM_Tutorial_Urban-3_2,"
          "C-DEU_B471-1_4_T-1}.xml" +
          kResult)
          .out,
      "overtake pass true;overtake pass true;overtake pass true;overtake pass true;");
}

TEST(RealRoads, AllImportAndNoSafePlanFails) {
  SKIP_WITHOUT_REAL_DATA();
  const Outcome outcome = run(
      "cd $R; make-scene commonroad/20*/*.xml $(find . -name '*.csv' -o -name '*.osm')" + kDrive +
      " | jq -sc '[length, map(select(.plan.safe and .metrics.verdict != \"pass\").name)]'");
  EXPECT_EQ(outcome.out, "[29,[]]\n") << outcome.err;
}

TEST(RealRoads, AParkedCarIsOvertakenAtSuzukasCrossingAndOnRecordedRoutes) {
  SKIP_WITHOUT_REAL_DATA();
  EXPECT_EQ(run("(for s in 2494 4873; do make-scene $R/racetracks-tumftm/Suzuka.csv --vehicle car "
                "--speed 10 --ego-at $s "
                "--obstacle car@50; done; make-scene $R/autoware-waypoints/ver3/*.csv --obstacle "
                "car@30)" +
                kResult)
                .out,
            "overtake pass true;overtake pass true;overtake pass true;");
}

TEST(RealRoads, ASolutionIsValidAgainstItsSchema) {
  SKIP_WITHOUT_REAL_DATA();
  const Outcome outcome =
      run("S=$R/commonroad/2018b/ZAM_Over-1_1.xml; make-scene $S" + kDrive +
          " | export-path --format commonroad "
          "--scenario $S | xmllint --schema $R/commonroad/schema/CommonRoadSolution_schema.xsd -");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_CONTAINS(outcome.out, "KS2:SM1:ZAM_Over-1_1:2018b");
  EXPECT_CONTAINS(outcome.out, "<x>29.994800</x><y>-1.150100</y>");
}

}  // namespace
}  // namespace overtake::test
