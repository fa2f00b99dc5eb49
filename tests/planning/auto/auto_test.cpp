#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/control/tracking.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/safety/motion.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/random_scenes.hpp"
#include "overtake/simulation/scene_builder.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

constexpr std::size_t kStatesPerSecond = 20;

struct Result {
  Plan plan;
  Metrics metrics;
  std::vector<State> states;
  std::vector<RoadPoint> places;  ///< With s counted from the ego.

  [[nodiscard]] RoadPoint at(double s) const {
    return *std::ranges::find_if(places, [&](const RoadPoint& place) { return place.s >= s; });
  }
};

Result drive(const Scene& scene, const Method& planner = {"auto"}) {
  const World world(scene);
  const Plan plan = plan_overtake(world, {planner});
  const Run run = track(world, plan.points, {plan.controller});
  Motion motion(world, run.states);
  for (RoadPoint& place : motion.places) place.s -= world.start.s;
  return {plan, evaluate(world, run, plan.points), motion.states, motion.places};
}

void expect_done(const Result& result, Decision decision) {
  EXPECT_TRUE(result.plan.safe && result.metrics.pass && result.metrics.done) << result.plan.reason;
  EXPECT_EQ(name_of(result.plan.decision), name_of(decision)) << result.plan.reason;
}

Scene car_at(double speed, double distance, const std::vector<Arc>& arcs = {{900, 0}}) {
  Scene scene = scene_on("car", arcs, {speed, distance, 0.5});
  scene.ego.speed = speed;
  return scene;
}

TEST(Auto, IsTheDefault) { EXPECT_EQ(plan_overtake(example_scene("parked-car")).planner, "auto"); }

TEST(Auto, SteersGentlyAndBrieflyInTheShuttlePapersCases) {
  for (const char* name : {"shuttle-a", "shuttle-b", "shuttle-c", "shuttle-d"}) {
    SCOPED_TRACE(name);
    const Result ours = drive(example_scene(name));
    expect_done(ours, Decision::kOvertake);
    EXPECT_LE(ours.metrics.peak_steer_rate, 0.2);
    EXPECT_LE(ours.metrics.passing_lane_time,
              drive(example_scene(name), {"sigmoid"}).metrics.passing_lane_time);
  }
}

TEST(Auto, ItsPlanIsDrivableAsItStands) {
  Scene scene = example_scene("bend");
  scene.ego = {0, 0, 0.3, 0.05, 5, -0.04};
  scene.plan = plan_overtake(scene);
  const PlanPoint& first = scene.plan->points.front();
  EXPECT_NEAR(norm(first.position() - scene.ego.position()), 0, 1e-5);
  EXPECT_NEAR(first.yaw, 0.05, 1e-6);
  EXPECT_NEAR(first.speed, 5, 1e-6);
  EXPECT_NEAR(scene.vehicle.steer_for(first.curvature), -0.04, 1e-6);
  // With no run, the plan itself is held to every limit, the steering rate included.
  EXPECT_TRUE(evaluate(scene).pass);
  EXPECT_LT(drive(scene).metrics.peak_tracking_error, 0.02);
}

TEST(Auto, WaitsForOncomingTrafficAndSaysSo) {
  const Result result = drive(example_scene("oncoming"));
  expect_done(result, Decision::kOvertake);
  EXPECT_CONTAINS(result.plan.reason,
                  " s for oncoming-1, then passes van-1 on the left with 0.9 m");
  EXPECT_GT(result.plan.figures["delay"], 3);
}

TEST(Auto, GoesAtOnceIfThereIsTime) {
  Scene scene = example_scene("oncoming");
  scene.obstacles[1].x = 220;
  const Result result = drive(scene);
  expect_done(result, Decision::kOvertake);
  EXPECT_EQ(result.plan.figures["delay"], 0);
}

TEST(Auto, StopsForALongQueueWhereItCanStillPullOut) {
  Scene scene = example_scene("parked-car");
  for (int i = 0; i < 8; ++i)
    add_obstacle(scene, "o" + std::to_string(i), kCarSize, {35 + 20.0 * i, 3}, -6);
  const Result result = drive(scene);
  expect_done(result, Decision::kOvertake);
  // The last of the queue comes by after about 29 s.
  EXPECT_LT(std::abs(result.places[25 * kStatesPerSecond].offset), 0.75);
  EXPECT_LT(result.states[15 * kStatesPerSecond].speed, 0.3);
}

TEST(Auto, TucksInBetweenVehiclesToLetTrafficBy) {
  Scene scene = scene_on("shuttle", {{400, 0}}, {3, 90, 0.5});
  scene.ego.speed = 3;
  add_obstacle(scene, "first", kCarSize, {20, -0.3});
  add_obstacle(scene, "second", kCarSize, {62, -0.3});
  for (int i = 0; i < 4; ++i)
    add_obstacle(scene, "o" + std::to_string(i), kCarSize, {175 + 20.0 * i, 3}, -6);
  const Result result = drive(scene);
  expect_done(result, Decision::kOvertake);
  EXPECT_GT(result.places[7 * kStatesPerSecond].offset, 1.5)
      << "it passes the first without waiting";
  EXPECT_LT(result.at(42).offset, 0.75);
}

TEST(Auto, LetsFasterTrafficFromBehindGoFirst) {
  Scene scene = example_scene("slow-lead");
  add_obstacle(scene, "from-behind", kCarSize, {-14, 3}, 16);
  const Result result = drive(scene);
  expect_done(result, Decision::kOvertake);
  EXPECT_GT(result.metrics.min_clearance, 0.8);
}

TEST(Auto, DoesNotChaseALeadThatSpeedsUp) {
  Scene scene = car_at(15, 250);
  add_obstacle(scene, "lead", kCarSize, {50, 0}).trajectory = {
      {0, 50}, {4, 86}, {6, 112}, {8, 146}};
  const Result result = drive(scene);
  EXPECT_TRUE(result.metrics.pass && result.metrics.done);
  EXPECT_EQ(result.metrics.passing_lane_time, 0);
}

TEST(Auto, FollowsWithATimeGapWhereThereIsNoPassingLane) {
  Scene scene = car_at(15, 250);
  scene.road.left = {{1.5}};
  add_obstacle(scene, "lead", kCarSize, {50, 0}, 8);
  const Result result = drive(scene);
  expect_done(result, Decision::kFollow);
  EXPECT_GT(result.metrics.min_clearance, 0.7 * 8);
}

TEST(Auto, FinishesAManoeuvreThatIsUnderWay) {
  Scene scene = car_at(7, 90);
  scene.ego.y = 3;
  add_obstacle(scene, "car", kCarSize, {12, 0});
  // It reaches the ego's starting place only after the ego has finished.
  add_obstacle(scene, "oncoming", kCarSize, {115, 3}, -7);
  const Result result = drive(scene);
  expect_done(result, Decision::kOvertake);
  EXPECT_NEAR(result.metrics.duration.value(), 90.0 / 7, 0.3);
}

TEST(Auto, DropsBackPromptlyBehindALeadThatItNoLongerGainsOn) {
  Scene scene = car_at(14, 400);
  scene.ego.y = 3;
  add_obstacle(scene, "lead", kCarSize, {8, 0}, 14.2);
  const Result result = drive(scene);
  EXPECT_TRUE(result.metrics.pass && result.metrics.done);
  EXPECT_LT(result.metrics.passing_lane_time, 8);
}

TEST(Auto, SwervesWhenItIsTooLateToStop) {
  Scene scene = car_at(22, 200);
  add_obstacle(scene, "car", kCarSize, {38, -0.3});
  ASSERT_GT(scene.vehicle.braking_distance(22), 38);
  expect_done(drive(scene), Decision::kOvertake);
}

TEST(Auto, NamesTheSpeedThatWouldDoWhenNothingIsSafe) {
  Scene scene = car_at(22, 200);
  add_obstacle(scene, "car", kCarSize, {16.1, 0});
  const Plan plan = plan_overtake(scene);
  EXPECT_FALSE(plan.safe);
  EXPECT_CONTAINS(plan.reason, "9.7 m/s or a gap of 51.4 m would do");
  scene.ego.speed = 9.7;
  EXPECT_TRUE(plan_overtake(scene).safe);
}

TEST(Auto, PassesWhatItCanAndThenSaysWhyItStops) {
  Scene scene = scene_on("shuttle", {{160, 0}}, {2.78, 100, 0.5});
  add_obstacle(scene, "first", kCarSize, {20, 0});
  add_obstacle(scene, "barrier", {0.3, 4.5, 1}, {80, 0.75});
  const Result result = drive(scene);
  EXPECT_TRUE(result.metrics.pass);
  EXPECT_GT(result.metrics.progress, 50);
  EXPECT_CONTAINS(
      result.plan.reason,
      "as barrier leaves 1.5 m at s = 79.8 m; the shuttle needs 2.0 m; 0.60 m more width would do");
  scene.road.left.values[0] += 0.6;
  expect_done(drive(scene), Decision::kOvertake);
}

TEST(Auto, ThreadsASlalomInWhichItIsNeverLevel) {
  Scene scene = car_at(8, 90);
  const double lane = scene.road.lane_width;
  add_obstacle(scene, "first", kCarSize, {30, 0});
  add_obstacle(scene, "opposite", kCarSize, {43, lane});
  add_obstacle(scene, "third", kCarSize, {56, 0});
  expect_done(drive(scene), Decision::kOvertake);
}

TEST(Auto, NamesBothSidesOfAGapThatIsTooNarrow) {
  Scene scene = car_at(8, 90);
  add_obstacle(scene, "first", kCarSize, {40, 0});
  add_obstacle(scene, "opposite", kCarSize, {41, 3.4});
  EXPECT_CONTAINS(drive(scene).plan.reason, "first and opposite leave 1.4 m");
}

TEST(Auto, PassesALeadThatIsALittleSlowerAndSaysWhyItFollowsOneThatIsHardlySo) {
  Scene scene = car_at(14, 800);
  add_obstacle(scene, "lead", kCarSize, {25, 0});
  scene.obstacles[0].speed = 11.8;
  expect_done(drive(scene), Decision::kOvertake);
  scene.obstacles[0].speed = 13.3;
  EXPECT_CONTAINS(drive(scene).plan.reason, "not worth passing");
}

TEST(Auto, GoingRoundAWrongWayDriverIsAnOvertakeThatNeedsSight) {
  Scene scene = car_at(10, 100);
  add_obstacle(scene, "wrong-way", kCarSize, {90, 0});
  scene.obstacles[0].yaw = kPi;
  scene.obstacles[0].speed = 8;
  const Result result = drive(scene);
  expect_done(result, Decision::kOvertake);
  EXPECT_GT(result.plan.figures["sight_distance"], 50);
}

TEST(Auto, BlamesTheTrafficWhenItLeavesNoGap) {
  Scene scene = car_at(8, 70, {{3000, 0}});
  add_obstacle(scene, "parked", kCarSize, {30, 0});
  for (int i = 1; i < 70; ++i) {
    add_obstacle(scene, "oncoming-" + std::to_string(i), kCarSize,
                 {30.0 * i, scene.road.lane_width});
    scene.obstacles.back().yaw = kPi;
    scene.obstacles.back().speed = 10;
  }
  const Result result = drive(scene);
  EXPECT_TRUE(result.plan.safe);
  EXPECT_CONTAINS(result.plan.reason, "no gap in the traffic was found to pass parked");
}

TEST(Auto, ABusThatEndsOnItsLineThroughABendIsDone) {
  const Scene scene = scene_on("bus", {{30, 0}, {70, 1.0 / 25}, {30, 0}}, {4, 70, 0.5});
  const Result result = drive(scene);
  EXPECT_GT(result.places.back().offset, 0.6);
  EXPECT_TRUE(result.metrics.pass && result.metrics.done) << result.plan.reason;
}

TEST(Auto, LeavesMoreRoomForCyclistsAndATimeGapOnCuttingIn) {
  Scene scene = car_at(12, 250);
  Obstacle& lead = add_obstacle(scene, "lead", kCyclistSize, {50, -0.5}, 5);
  lead.class_name = "trailer";
  const Result plain = drive(scene);
  lead.class_name = "cyclist";
  const Result cyclist = drive(scene);
  EXPECT_GT(plain.metrics.alongside_gap, 0.85);
  EXPECT_GT(cyclist.metrics.alongside_gap, 1.35);
  EXPECT_GT(cyclist.metrics.cut_in_gap, 1.0 * 5);
}

TEST(Auto, LeavesAFreeLaneAloneInABendWithOncomingTraffic) {
  Scene scene = scene_on("bus", {{10, 0}, {150, 0.02}}, {6, 90, 0.5});
  make_two_lanes(scene.road, 3.6, Side::kLeft);
  scene.road.sweep_right = {{1}};
  scene.ego.speed = 6;
  add_obstacle(scene, "oncoming", kCarSize, {150, 3.6}, -12);
  const Result result = drive(scene);
  expect_done(result, Decision::kKeep);
  for (const RoadPoint& place : result.places) ASSERT_LT(std::abs(place.offset), 0.53);
  EXPECT_LT(result.metrics.peak_steer_rate, 0.09);
}

TEST(Auto, NeverSpeedsToKeepAheadOfTrafficPastThePlansEnd) {
  Scene scene = car_at(26, 520, {{565, 0}});
  add_obstacle(scene, "lead", kTruckSize, {110, 0}, 15);
  for (const State& state : drive(scene, {"auto", {{"comfort", 0}}}).states)
    ASSERT_LT(state.speed, 26.1);
}

TEST(Auto, GentleSuitsStandingPassengersAndBriskIsShorter) {
  const auto at_comfort = [](double comfort) {
    return drive(example_scene("cyclist"), {"auto", {{"comfort", comfort}}}).metrics;
  };
  const Metrics gentle = at_comfort(0);
  EXPECT_LT(gentle.peak_lateral_accel, 0.57);
  EXPECT_LT(gentle.peak_lateral_jerk, 0.57);
  EXPECT_GT(gentle.passing_lane_time, at_comfort(1).passing_lane_time);
  EXPECT_GT(at_comfort(1).passing_lane_time, at_comfort(2).passing_lane_time);
}

TEST(Auto, ReportsTheSightThatItNeedsAndHeedsALimit) {
  Scene scene = example_scene("parked-car");
  scene.road.speed_limit = 10;
  const Result free = drive(scene);
  const double needed = free.plan.figures["sight_distance"];
  EXPECT_NEAR(needed,
              *free.metrics.passing_lane_distance + 10 * (*free.metrics.passing_lane_time + 1.5),
              2.5);
  expect_done(drive(scene, {"auto", {{"sight_distance", needed + 1}}}), Decision::kOvertake);
  const Plan refused = drive(scene, {"auto", {{"sight_distance", needed - 1}}}).plan;
  EXPECT_EQ(refused.decision, Decision::kStop);
  EXPECT_EQ(refused.violation.value().kind, "sight_distance");
}

TEST(RandomScenes, DependOnTheSeedAndNumberAlone) {
  EXPECT_EQ(random_scene("any", 3, 7), random_scene("any", 3, 7));
  EXPECT_NE(random_scene("parked", 3, 7).obstacles, random_scene("parked", 4, 7).obstacles);
  EXPECT_CONTAINS(test::error_of([] { return random_scene("parkd", 0, 1); }), "\"parked\"?");
}

TEST(RandomScenes, NoPlanCalledSafeFailsAndWhatCanBeDoneIs) {
  for (const SceneFamily& family : scene_families()) {
    const bool may_be_hopeless =
        family.name == "clutter" || family.name == "mid-manoeuvre" || family.name == "any";
    for (std::uint64_t number = 1; number <= (may_be_hopeless ? 40 : 15); ++number) {
      const Scene scene = random_scene(family.name, 11, number);
      SCOPED_TRACE(scene.name);
      const Result result = drive(scene);
      ASSERT_EQ(result.plan.safe, result.metrics.pass) << result.plan.reason;
      ASSERT_TRUE(may_be_hopeless || result.metrics.done == (family.name != "blocked"))
          << result.plan.reason;
      ASSERT_TRUE(result.metrics.done || result.plan.violation ||
                  result.plan.decision == Decision::kStop)
          << result.plan.reason;
    }
  }
}

}  // namespace
}  // namespace overtake
