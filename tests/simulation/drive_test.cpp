#include "overtake/simulation/drive.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/lidar_model.hpp"
#include "overtake/simulation/loop/memory.hpp"
#include "overtake/simulation/scene_builder.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake {
namespace {

struct Result {
  Run run;
  Metrics metrics;

  /// The events of these kinds as "kind value, kind value", with "state" left out.
  [[nodiscard]] std::string story(std::string_view kinds) const {
    std::vector<std::string> items;
    for (const Event& event : run.events) {
      if (kinds.find(event.kind) == std::string_view::npos) continue;
      items.push_back(event.kind == "state" ? event.value : event.kind + " " + event.value);
    }
    return join(items, ", ");
  }
  [[nodiscard]] const Event& event(std::string_view value) const {
    const auto found = std::ranges::find(run.events, value, &Event::value);
    ensure(found != run.events.end(), "the run has that event");
    return *found;
  }
  [[nodiscard]] const State& state_at(double t) const { return run.states.at(std::lround(t * 20)); }
  [[nodiscard]] bool succeeded() const { return metrics.pass && metrics.done; }
};

Result driven(const Scene& scene, const DriveOptions& options) {
  const World world(scene);
  const Run run = drive(world, options);
  return {run, evaluate(world, run, {})};
}

DriveOptions with_truth(const std::string& planner, const Params& loop = {}) {
  return {.planning = {{planner}}, .perception = Perception::kTruth, .loop = loop};
}

DriveOptions with_lidar(const std::string& planner, const Params& loop = {}) {
  return {.planning = {{planner}}, .loop = loop};
}

class ShuttleCases : public testing::TestWithParam<const char*> {};

TEST_P(ShuttleCases, RunInThePapersOrderWithFiveLidars) {
  const Scene scene = example_scene(GetParam());
  DriveOptions options = with_lidar("sigmoid");
  options.rig = shuttle_rig(scene.vehicle);
  const Result result = driven(scene, options);
  EXPECT_TRUE(result.succeeded());
  EXPECT_CONTAINS(result.story("state indicator abort"),
                  "stopping, paused, indicator left, stage I, indicator off, passing, indicator "
                  "right, stage II, indicator off");
  EXPECT_NEAR(result.event("stage I").t - result.event("paused").t, 4, 0.11);
  const Obstacle& last = scene.obstacles.back();
  EXPECT_GT(result.state_at(result.event("stage II").t).x, last.x + last.length / 2);
}

INSTANTIATE_TEST_SUITE_P(Drive, ShuttleCases,
                         testing::Values("shuttle-a", "shuttle-b", "shuttle-c", "shuttle-d"));

TEST(Drive, PassesARowThatWasHiddenAtTheStart) {
  const Scene scene = example_scene("shuttle-d");
  ASSERT_EQ(scene.obstacles.size(), 3U);
  for (const char* planner : {"sigmoid", "auto"}) {
    const Result result = driven(scene, with_lidar(planner));
    EXPECT_TRUE(result.succeeded()) << planner;
    EXPECT_CONTAINS(result.event(planner == std::string("auto") ? "overtake" : "stage I").reason,
                    "passes obstacle-1 on the left");
  }
}

TEST(Drive, TheShuttleResumesWhenTheObstacleDrivesOff) {
  for (const DriveOptions& options : {with_truth("sigmoid"), with_lidar("sigmoid")}) {
    const Result result = driven(example_scene("drives-off"), options);
    EXPECT_TRUE(result.succeeded());
    EXPECT_EQ(result.story("state indicator"), "driving, stopping, paused, driving");
    EXPECT_EQ(result.metrics.passing_lane_time, 0);
  }
}

TEST(Drive, TheShuttleWaitsForOncomingTraffic) {
  const Result result = driven(example_scene("oncoming"), with_truth("sigmoid", {{"pause", 1}}));
  EXPECT_TRUE(result.succeeded());
  EXPECT_CONTAINS(result.story("state"), "paused, waiting, stage I");
  EXPECT_CONTAINS(result.event("waiting").reason, "oncoming-1");
}

TEST(Drive, TheCameraVetoesAReturnThatTheLidarWouldAllow) {
  Scene scene = example_scene("shuttle-a");
  scene.obstacles[0].height = 0.9;
  DriveOptions options = with_lidar("sigmoid");
  // So high up, the lidar sees nothing that low beside the vehicle.
  options.rig = single_lidar(scene.vehicle, 16);
  options.rig[0].vehicle_from_sensor.translation.z = 3;
  const Result vetoed = driven(scene, options);
  options.loop = {{"camera", 0}};
  EXPECT_CONTAINS(vetoed.story("veto"), "camera");
  const Result unaided = driven(scene, options);
  const double box_is_free_at = scene.obstacles[0].x + scene.obstacles[0].length / 2 + 6;
  EXPECT_GT(vetoed.state_at(vetoed.event("stage II").t).x, box_is_free_at - 0.1);
  EXPECT_LT(unaided.state_at(unaided.event("stage II").t).x, box_is_free_at - 0.5);
}

TEST(Drive, AnyPlannerCanFollowTheShuttlesPause) {
  DriveOptions options = with_truth("auto");
  options.logic = Logic::kShuttle;
  const Result result = driven(example_scene("shuttle-a"), options);
  EXPECT_TRUE(result.succeeded());
  EXPECT_EQ(result.state_at(3.9).speed, 0);
}

TEST(Drive, HuangsSecondScenarioGivesUpAndKeepsItsDistance) {
  const Scene scene = example_scene("huang-2");
  const Result result = driven(scene, with_truth("relative-sigmoid"));
  EXPECT_TRUE(result.succeeded());
  EXPECT_TRUE(result.story("replan").starts_with("replan overtake"));
  EXPECT_CONTAINS(result.story("abort state"), "abort follow, following");
  EXPECT_GE(
      *result.metrics.min_clearance + (scene.vehicle.length() + scene.obstacles[0].length) / 2,
      1.0);
}

TEST(Drive, AutoGivesUpWhenTheLeadSetsOff) {
  const Result result = driven(example_scene("drives-off"), with_truth("auto"));
  EXPECT_TRUE(result.succeeded());
  EXPECT_CONTAINS(result.story("state abort"), "driving, passing, abort follow, ");
}

TEST(Drive, AutoDropsBackWhenOncomingTrafficAppears) {
  Scene scene = example_scene("slow-lead");
  scene.task.distance = 380;
  add_obstacle(scene, "oncoming", kCarSize, {200, 3}).trajectory = {{4.5, 200, 3, kPi},
                                                                    {5.5, 185, 3, kPi}};
  const Result result = driven(scene, with_truth("auto"));
  EXPECT_TRUE(result.succeeded());
  EXPECT_CONTAINS(result.story("abort"), "abort");
  // Until it appears, the drive is that of an empty passing lane: no future is seen.
  scene.obstacles.pop_back();
  const Result unaware = driven(scene, with_truth("auto"));
  EXPECT_EQ(result.state_at(4.5), unaware.state_at(4.5));
  EXPECT_EQ(unaware.run.figures["plans"], 1);
}

TEST(Drive, AutoEdgesOutToSeePastATruckAndSteersSmoothly) {
  Scene scene = scene_on("shuttle", {{150, 0}}, {3, 70, 0.5});
  add_obstacle(scene, "truck", {10, 2.6, 3.3}, {36, 0.4});
  const Result result = driven(scene, with_lidar("auto"));
  EXPECT_TRUE(result.succeeded());
  EXPECT_CONTAINS(result.story("state"), "edging out, passing");
  EXPECT_GT(result.state_at(6).y, driven(scene, with_truth("auto")).state_at(6).y + 0.15);
  EXPECT_LT(result.metrics.peak_steer_rate, 0.2);
}

TEST(Drive, TrafficBeyondTheRoadsEndIsExpectedInThePassingLane) {
  Scene scene = scene_on("shuttle", {{70, 0}}, {3, 40, 0.5});
  scene.ego.speed = 3;
  // It comes round a bend that the road does not show, and for now it heads for the ego's lane.
  add_obstacle(scene, "oncoming", kCarSize, {}).trajectory = {
      {0, 130, 12, kPi + 0.15}, {6, 70, 3, kPi}, {7, 60, 3, kPi}};
  const Result result = driven(scene, with_truth("auto"));
  EXPECT_TRUE(result.succeeded());
  EXPECT_EQ(result.story("state"), "driving");
}

TEST(Drive, StopsWhenScansStop) {
  const Result result = driven(example_scene("shuttle-b"), with_truth("auto", {{"scans_end", 3}}));
  EXPECT_TRUE(result.metrics.pass);
  EXPECT_NEAR(result.event("halting").t, 3.6, 0.01);
  EXPECT_EQ(result.state_at(7).speed, 0);
  EXPECT_EQ(result.run.states.back().speed, 0);
}

TEST(Drive, FaultsAreSeededAndSurvived) {
  DriveOptions options = with_lidar("auto", {{"drop_rate", 0.3}, {"scan_delay", 0.2}});
  options.model.params = {{"position_noise", 0.05}, {"yaw_noise", 0.003}};
  const Result result = driven(example_scene("shuttle-a"), options);
  EXPECT_TRUE(result.succeeded());
  EXPECT_NEAR(result.run.figures["dropped_scans"] / (10 * *result.metrics.duration), 0.3, 0.1);
  options.perception = Perception::kTruth;
  const auto first = driven(example_scene("shuttle-a"), options).run;
  EXPECT_EQ(first, driven(example_scene("shuttle-a"), options).run);
  options.planning.seed = 1;
  EXPECT_NE(first.states, driven(example_scene("shuttle-a"), options).run.states);
}

TEST(Drive, EveryPlannerPassesAParkedCarAndStopsForABlockedRoad) {
  for (const Planner& planner : planners()) {
    SCOPED_TRACE(planner.name);
    Scene scene = scene_on("shuttle", {{160, 0}}, {2.78, 90, 0.5});
    scene.ego.speed = 2.78;
    add_obstacle(scene, "car", kCarSize, {40, -0.4});
    EXPECT_TRUE(driven(scene, with_truth(planner.name)).succeeded());
    const Result stopped =
        driven(example_scene("blocked"), with_truth(planner.name, {{"patience", 1}}));
    EXPECT_TRUE(stopped.metrics.pass && !stopped.metrics.done);
  }
}

TEST(Memory, KeepsWhatIsOutOfViewAndForgetsWhatIsGone) {
  const Scene scene = default_scene();
  const World world(scene);
  const Obstacle car{"car", 20, 0, 0, 4, 2, 1.5};
  const auto left_after = [&](Vec2 sensor, const std::vector<Obstacle>& found) {
    loop::Memory memory(world, 4);
    for (int i = 0; i < 5; ++i) memory.add_scan(0.1 * i, {}, {car});
    for (int i = 5; i < 20; ++i) memory.add_scan(0.1 * i, sensor, found);
    return memory.at(2).size() - found.size();
  };
  EXPECT_EQ(left_after({}, {}), 0U);
  EXPECT_EQ(left_after({20, 3}, {}), 1U) << "below the lowest beam";
  EXPECT_EQ(left_after({}, {{"van", 10, 0, 0, 5, 2, 2.4}}), 1U) << "behind a van";
}

TEST(SimDrive, FitsInThePipe) {
  const test::Outcome outcome = test::shell(
      "make-scene shuttle-a | sim-drive --perception truth --comfort gentle | eval-path --format "
      "table");
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_CONTAINS(outcome.out, "pass, task done");
  const test::Outcome misspelt = test::shell("make-scene | sim-drive --set drop_rat=0.1");
  EXPECT_EQ(misspelt.exit_code, 2);
  EXPECT_CONTAINS(misspelt.err, "\"drop_rate\"?");
}

}  // namespace
}  // namespace overtake
