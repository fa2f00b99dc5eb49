#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/formats/scene_json.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

constexpr const char* kStreet =
    R"({"ego": {"speed": 3}, "obstacles": [{"x": 18, "y": 0, "length": 4.4, "width": 1.8, "height": 1.5}]})";

/// Runs in a folder that has street.json and the project's data/.
Outcome run(const std::string& command) {
  const TempDir folder;
  folder.write("street.json", kStreet);
  return shell(folder, fmt::format("ln -s '{}' data && {}", source_path("data"), command));
}

std::vector<Scene> scenes_of(const Outcome& outcome) {
  std::vector<Scene> scenes;
  for (const std::string_view line : split(outcome.out, '\n')) {
    if (!line.empty()) scenes.push_back(parse_scene(line));
  }
  return scenes;
}

Scene scene_of(const std::string& command) {
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.err, "");
  return scenes_of(outcome).at(0);
}

void expect_only_the_car(const Scene& scene) {
  ASSERT_EQ(scene.obstacles.size(), 1);
  const Obstacle& car = scene.obstacles[0];
  EXPECT_NEAR(car.x - car.length / 2, 15.8, 0.15);
  EXPECT_NEAR(car.y, 0, 0.15);
  EXPECT_EQ(car.class_name, "car");
}

TEST(LidarTools, ARawScanGivesWhatAFilteredOneDoes) {
  const Scene raw = scene_of("sim-lidar street.json | detect-obstacle");
  expect_only_the_car(raw);
  expect_only_the_car(scene_of(
      "sim-lidar street.json | pcd-filter --encoding binary_compressed | detect-obstacle"));
  EXPECT_TRUE(raw.road.assumed);
  EXPECT_TRUE(raw.obstacles.at(0).length_assumed);
  EXPECT_EQ(raw.ego.speed, 0);
  EXPECT_EQ(raw.task.distance, 40);
}

TEST(LidarTools, TheShippedScanIsOvertaken) {
  const Scene scene = scene_of("pcd-filter data/parked-car.pcd | detect-obstacle | plan-overtake");
  EXPECT_EQ(scene.plan->decision, Decision::kOvertake);
}

TEST(LidarTools, ABoxThatFramesACarsRoofNamesTheWholeCar) {
  const Scene plain = scene_of("detect-obstacle data/parked-car.pcd");
  const Scene named = scene_of(
      "sed 's/^2/7/' data/parked-car.yolo.txt > boxes.txt && "
      "detect-obstacle data/parked-car.pcd --detections boxes.txt --calibration data/camera.json");
  ASSERT_EQ(named.obstacles.size(), plain.obstacles.size());
  const auto truck = std::ranges::find(named.obstacles, "truck", &Obstacle::class_name);
  ASSERT_NE(truck, named.obstacles.end());
  EXPECT_NEAR(truck->x - truck->length / 2, 15.8, 0.15);
  EXPECT_NEAR(truck->length, 12, 0.01);
}

TEST(LidarTools, AnEmptyRoadIsNotABlindSensor) {
  const Scene clear = scene_of("echo {} | sim-lidar | pcd-filter | detect-obstacle");
  EXPECT_TRUE(clear.obstacles.empty());
  EXPECT_GT(clear.scan->points, 10'000);
  for (const char* steps : {"crop,ground", "ground,crop"}) {
    const Outcome blind = run(fmt::format(
        "sim-lidar street.json | pcd-filter --steps {} --set x_min=500 | detect-obstacle", steps));
    EXPECT_EQ(blind.exit_code, 0);
    EXPECT_CONTAINS(blind.err, "no points are left after the step crop");
    EXPECT_CONTAINS(blind.err, "saw nothing");
    EXPECT_EQ(scenes_of(blind).at(0).scan->points, 0);
  }
}

TEST(LidarTools, ASensorUpsideDownDrawsAWarningThatItsPoseEnds) {
  const std::string scan =
      "sim-lidar street.json --frame sensor --sensor-pose 0,0,1.8,180deg,0,0 | ";
  const Outcome outcome = run(scan + "pcd-filter >/dev/null");
  EXPECT_CONTAINS(outcome.err, "upside down");
  EXPECT_CONTAINS(outcome.err, "--sensor-pose");
  expect_only_the_car(scene_of(scan + "detect-obstacle --sensor-pose 0,0,1.8,180deg,0,0"));
}

TEST(LidarTools, ARigMergesItsSensorsFrames) {
  const std::string scans = "sim-lidar street.json --rig data/shuttle-rig.json --frame sensor | ";
  expect_only_the_car(scene_of(scans + "pcd-filter --rig data/shuttle-rig.json | detect-obstacle"));
  const Outcome few = run("pcd-filter --rig data/shuttle-rig.json data/parked-car.pcd");
  EXPECT_EQ(few.exit_code, 2);
  EXPECT_CONTAINS(few.err, "the rig has 5 sensors, but frame 1 has scans of only 1");
}

TEST(LidarTools, ARealRigsMissingTiltIsFound) {
  SKIP_WITHOUT_REAL_DATA();
  const Outcome outcome = shell(
      fmt::format("cd '{}' && pcd-filter --rig initial_extrinsic.txt top.pcd left.pcd right.pcd",
                  real_data_path("lidar/sensors/opencalib-3lidar")));
  EXPECT_CONTAINS(outcome.err, "left.pcd: the ground is tilted by 4");
  EXPECT_CONTAINS(outcome.err, "right.pcd: the ground is tilted by 4");
  EXPECT_EQ(outcome.err.find("top.pcd"), std::string::npos);
}

TEST(LidarTools, OneCoreAndAllCoresGiveTheSameBytes) {
  const Outcome outcome = run(R"(
    sim-lidar street.json --beams 64 -o scan.pcd
    filter="pcd-filter --steps statistical,radius,isolated scan.pcd"
    first_core=$(taskset -cp $$ | grep -oP ': \K\d+')
    $filter >all.pcd && taskset -c "$first_core" $filter | cmp - all.pcd && test -s all.pcd)");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.out << outcome.err;
}

TEST(LidarTools, ARouteMayComeDownAPipe) {
  const std::string detect = "sim-lidar street.json --beams 16 | detect-obstacle --route ";
  EXPECT_EQ(scene_of(detect + R"(<(echo '{"road": {"lane_width": 3.7}}'))").road.lane_width, 3.7);
  const Scene driven = scene_of(detect + R"(<(printf 'x,y,yaw\n0,2,0\n30,2,0\n'))");
  EXPECT_NEAR(driven.road.centerline.back().y, 2, 1e-6);
}

TEST(LidarTools, AFolderWithPosesIsTrackedAlongItsOwnRoute) {
  // The frames lose their own poses and times, and their names sort wrongly as text.
  const Outcome outcome =
      run("mkdir scans && echo t,x,y,yaw > poses.csv && for i in 8 9 10 11; do "
          "  sim-lidar street.json --beams 16 --start $((i - 8)) --encoding ascii | grep -v '^#' > "
          "scans/$i.pcd;"
          "  echo $i,100,$((3 * i)),1.5707963 >> poses.csv; done && "
          "detect-obstacle scans --poses poses.csv --route poses.csv --vehicle car");
  const std::vector<Scene> scenes = scenes_of(outcome);
  ASSERT_EQ(scenes.size(), 4) << outcome.err;
  for (const Scene& scene : scenes) {
    const Obstacle& car = scene.obstacles.at(0);
    EXPECT_EQ(car.id, "obstacle-1");
    EXPECT_EQ(car.speed, 0);
    EXPECT_NEAR(car.y - car.length / 2, 24 + 15.8, 0.15);
    EXPECT_NEAR(scene.road.centerline.back().x, 100, 0.01);
  }
  EXPECT_NEAR(scenes[3].ego.speed, 3, 1e-6);
  EXPECT_EQ(scenes[3].scan->time, 11);
  EXPECT_EQ(scenes[3].vehicle.name, "car");
}

TEST(LidarTools, EachSceneComesOutBeforeTheNextFrameGoesIn) {
  const Outcome outcome =
      run("mkfifo seen && (cat data/parked-car.pcd; timeout 20 cat seen >&2) | pcd-filter | "
          "detect-obstacle | "
          "(read -r scene && echo in time > seen)");
  EXPECT_EQ(outcome.err, "in time\n");
}

TEST(LidarTools, BadInputGivesOneLineAndNoFile) {
  for (const auto& [command, message] : std::vector<std::pair<std::string, std::string>>{
           {"head -c 5000 data/parked-car.pcd | pcd-filter", "cut short"},
           {"pcd-filter </dev/null", "stdin: is empty"},
           {"pcd-filter missing.pcd", "missing.pcd"},
           {"detect-obstacle street.json", "is JSON, not a point cloud"},
           {"pcd-filter data/parked-car.pcd --steps none,voxel", "none stands alone"},
           {"pcd-filter data/parked-car.pcd --set voxel.size=-1", "size"},
           {"detect-obstacle data/parked-car.pcd --detections a.txt", "--calibration"},
           {"sim-lidar street.json --beams 17", "17"}}) {
    const Outcome outcome = run(command + " -o out; code=$?; ls out 2>/dev/null; exit $code");
    EXPECT_EQ(outcome.exit_code, 2) << command;
    EXPECT_EQ(outcome.out, "") << command;
    EXPECT_CONTAINS(outcome.err, message);
    EXPECT_EQ(split(trim(outcome.err), '\n').size(), 1) << outcome.err;
  }
}

TEST(LidarTools, AHugeHeaderTakesNoMemory) {
  const Outcome outcome = run(
      R"(ulimit -v 200000; printf 'FIELDS x y z\nPOINTS 49000000\nDATA binary\nabc' | pcd-filter)");
  EXPECT_CONTAINS(outcome.err, "promises 588000000 bytes of points, but 3 follow");
}

TEST(LidarTools, VerboseTellsEachStep) {
  const Outcome outcome = run(
      "pcd-filter --verbose --steps voxel,radius data/parked-car.pcd | detect-obstacle --verbose");
  for (const char* part :
       {"read", "voxel", "radius", "ground", "body", "clusters", " points", " ms"}) {
    EXPECT_CONTAINS(outcome.err, part);
  }
}

}  // namespace
}  // namespace overtake::test
