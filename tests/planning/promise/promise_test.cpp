// A plan called safe is safe, and a refusal says why. `driven` checks both for every scene.

#include <algorithm>

#include "overtake/planning/speed_profile.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/random_scenes.hpp"
#include "overtake/simulation/scene_builder.hpp"
#include "planning/promise/driven.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

using test::driven;

class Promise : public test::WithEachPlanner {};
INSTANTIATE_WITH_EACH_PLANNER(Promise);

/// What the shared step does when the planner proposes nothing.
Plan in_lane(std::string_view json) {
  const Scene scene = parse_scene(json);
  const World world(scene);
  Rehearser rehearser(world, {"feedback"});
  return settle(world, {}, rehearser);
}

TEST_P(Promise, HoldsInRandomScenes) {
  int done = 0;
  for (const char* family : {"any", "clutter"}) {
    for (std::uint64_t number = 1; number <= 15; ++number) {
      SCOPED_TRACE(family + std::to_string(number));
      done += drive(random_scene(family, 7, number)).metrics->done ? 1 : 0;
    }
  }
  EXPECT_GE(done, 8);
}

TEST(SharedStep, HoldsForEveryPlannerInOddScenes) {
  const std::string car = R"("obstacles": [{"x": 20, "y": 0, "length": 4, "width": 2}]})";
  for (const Planner& planner : planners()) {
    for (const char* odd : {
             R"({"road": {"centerline": [[-9, 5], [99, 5]]},)",
             R"({"road": {"centerline": [[99, 0], [-99, 0]]}, "ego": {"speed": 4},)",
             R"({"road": {"centerline": [[-40, 0], [-10, 0]]},)",
             R"({"road": {"centerline": [[0, 0], [0.3, 0]]},)",
             R"({"road": {"centerline": [[-5, 0], [30, 0], [-5, 0]]},)",
             R"({"road": {"left": 0, "right": 0},)",
             R"({"ego": {"speed": 4, "steer": 0.5},)",
             R"({"ego": {"x": 19},)",
             R"({"task": {"distance": 0.1, "clearance": 0},)",
             R"({"task": {"clearance": 20},)",
             R"({"vehicle": {"max_steer": 0.01, "max_steer_rate": 0.01, "max_accel": 0.05},)",
         }) {
      SCOPED_TRACE(planner.name + ": " + odd);
      driven(parse_scene(odd + car), planner.name);
    }
  }
}

TEST(SharedStep, AProposalThatEndsBehindTrafficGetsItsCause) {
  const Scene scene = parse_scene(R"({"ego": {"speed": 2},
      "obstacles": [{"id": "van", "x": 20, "y": 0, "length": 4, "width": 2, "speed": 0.01}]})");
  const World world(scene);
  Rehearser rehearser(world, {"feedback"});
  const Plan plan = settle(
      world, {{{0, 0, 0, 0, 0, 0, 2}, {10, 10, 10, 0, 0, 0, 0}}, Decision::kFollow, "follows"},
      rehearser);
  EXPECT_EQ(plan.reason, "follows, but van does not clear the lane");
  EXPECT_NEAR(plan.violation.value().available.value(), 10, 0.05);
}

TEST_P(Promise, AModelCarPassesAModelCar) {
  const Scene result = drive(
      R"({"vehicle": "model-car", "obstacles": [{"x": 3, "y": 0, "length": 0.5, "width": 0.22}]})");
  EXPECT_TRUE(result.metrics->done);
  EXPECT_GE(result.metrics->min_clearance, 0.055);
}

TEST_P(Promise, AStartWithinTheClearanceDoesNotForbidMoving) {
  const Scene result = drive(R"({"obstacles": [{"x": 0, "y": -1.45, "length": 4, "width": 1}]})");
  EXPECT_TRUE(result.metrics->pass && result.metrics->done) << result.plan->reason;
  EXPECT_GE(result.metrics->min_clearance, 0.19);
}

TEST_P(Promise, IfNothingIsSafeItBrakesAsHardAsItCan) {
  const Scene result = drive(R"({"vehicle": "car", "ego": {"speed": 20},
      "obstacles": [{"id": "wall", "x": 20, "y": 0, "length": 1, "width": 12}]})");
  EXPECT_FALSE(result.plan->safe);
  EXPECT_TRUE(result.plan->reason.starts_with("not safe: wall is hit")) << result.plan->reason;
  EXPECT_NEAR(result.run->states.back().x, 20 * 20 / (2 * 5.0), 0.1);
}

TEST_P(Promise, AnEmptyScanIsNoClearRoad) {
  const Scene result = drive(R"({"scan": {"points": 0}, "ego": {"speed": 2}})");
  EXPECT_EQ(result.plan->violation.value().kind, "no_scan");
  EXPECT_NEAR(result.run->states.back().x, 2, 0.1);
}

TEST_P(Promise, AnEgoThatFacesBackwardsIsToldSo) {
  const Scene result =
      drive(R"({"road": {"centerline": [[99, 0], [-99, 0]]}, "ego": {"speed": 4}})");
  EXPECT_EQ(result.plan->reason,
            "the shuttle faces 180 degrees away from the road's direction; stops at s = -8.0 m");
}

TEST_P(Promise, AnEgoInAnotherFrameIsToldSo) {
  const Scene result = drive(R"({"road": {"centerline": [[300000, 4e5], [300100, 4e5]]}})");
  EXPECT_CONTAINS(result.plan->reason, "is 499999 m from the road");
  EXPECT_EQ(result.metrics->length, 0);
}

TEST(SharedStep, ValuesThatAreTooLargeTogetherAreRefused) {
  const auto error = [](const char* json) {
    return test::error_of([&] { return plan_overtake(parse_scene(json)); });
  };
  EXPECT_CONTAINS(error(R"({"road": {"lane_width": 0.1}, "task": {"distance": 20000}})"),
                  "road.centerline: is 20180 m long");
  EXPECT_CONTAINS(error(R"({"vehicle": {"wheelbase": 0.05}, "task": {"distance": 4000}})"),
                  "task.distance: is 4000 m long; the limit here is 3000 m");
  EXPECT_CONTAINS(error(R"({"vehicle": {"max_decel": 0.05}, "ego": {"speed": 100}})"),
                  "ego.speed: the braking distance is 100000 m");
}

TEST(SharedStep, ATaskThatOutlastsTheLongestPlanSaysSo) {
  const Plan plan = plan_overtake(parse_scene(R"({"task": {"speed": 0.05, "distance": 500},
      "obstacles": [{"x": 20, "y": 0, "length": 4, "width": 2}]})"),
                                  {{"sigmoid"}});
  EXPECT_TRUE(plan.safe);
  EXPECT_EQ(plan.violation.value().kind, "time");
  EXPECT_NEAR(plan.violation->available.value(), 6900 * 0.05, 2);
}

TEST(SharedStep, AFailedRehearsalKeepsThePathAndUncheckedEmitsIt) {
  const Scene checked = driven(example_scene("oncoming"), "sigmoid");
  EXPECT_TRUE(checked.plan->safe);
  EXPECT_EQ(checked.plan->decision, Decision::kStop);
  EXPECT_EQ(checked.plan->violation.value().obstacle, "oncoming-1");
  const Scene unchecked = driven(example_scene("oncoming"), "sigmoid", true);
  EXPECT_FALSE(unchecked.plan->safe);
  EXPECT_EQ(unchecked.plan->points, checked.plan->rejected);
}

TEST(FallBack, StopsWhereTheVehicleCanStillPullOut) {
  const char* json = R"({"obstacles": [{"x": 30, "y": 0, "length": 4, "width": 2}]})";
  const Plan plan = in_lane(json);
  EXPECT_EQ(plan.decision, Decision::kStop);
  Scene later = parse_scene(json);
  later.ego.x = plan.points.back().x;
  EXPECT_GT(later.ego.x, 10);
  EXPECT_TRUE(driven(later, "auto").metrics->done);
}

TEST(FallBack, StopsShortOfANarrowing) {
  const Plan plan = in_lane(R"({"road": {"centerline": [[-9, 0], [25, 0], [26, 0], [99, 0]],
      "left": [4.5, 4.5, 0.6, 0.6], "right": [1.5, 1.5, 0.6, 0.6]}})");
  EXPECT_TRUE(plan.safe);
  EXPECT_EQ(plan.violation.value().kind, "road_edge");
  EXPECT_TRUE((Range{18, 26 - 2.975}.contains(plan.points.back().x)));
}

TEST(FallBack, FollowsTwoSecondsBehind) {
  const Plan plan = in_lane(R"({"task": {"distance": 100},
      "obstacles": [{"id": "lead", "x": 15, "y": 0, "length": 4, "width": 2, "speed": 1.5}]})");
  EXPECT_EQ(plan.reason, "follows lead");
  const PlanPoint& end = plan.points.back();
  EXPECT_NEAR(end.speed, 1.5, 0.1);
  EXPECT_GE(13 + 1.5 * end.t - end.x - 2.975, 2 * 1.5);
}

TEST(FallBack, WaitsForACrossingPedestrian) {
  const Plan plan = in_lane(R"({"ego": {"speed": 2.78}, "obstacles": [
      {"x": 20, "y": -6, "yaw": 1.5707963, "length": 0.5, "width": 0.5, "speed": 1}]})");
  EXPECT_TRUE(plan.safe);
  EXPECT_GE(plan.points.back().x, 40);
  // The walker is 0.5 m clear of the lane's middle 1.5 m at t = 7.5 s.
  EXPECT_LE(point_at_time(plan.points, 7.4).x, 19.75 - 2.975);
}

TEST(FallBack, NamesTrafficThatNeverClears) {
  const Plan plan = in_lane(R"({"obstacles": [{"id": "van", "length": 4, "width": 2,
      "trajectory": [{"t": 0, "x": 15, "y": 0}, {"t": 5, "x": 25, "y": 0}, {"t": 6, "x": 25, "y": 0}]}]})");
  EXPECT_TRUE(plan.safe);
  EXPECT_EQ(plan.violation.value().kind, "traffic");
  EXPECT_EQ(plan.violation->obstacle, "van");
}

TEST(FallBack, ARearEnderIsReportedAndThePlanIsSafe) {
  const Plan plan = in_lane(
      R"({"obstacles": [{"id": "late", "x": -20, "y": 0, "length": 4, "width": 2, "speed": 6}]})");
  EXPECT_TRUE(plan.safe);
  EXPECT_CONTAINS(plan.reason, "late runs up from behind");
}

TEST(SpeedProfile, KeepsToTheLateralLimitInABend) {
  const Scene scene = scene_on("car", {{150, 0}, {40, 0.05}, {99, 0}}, {15, 200, 0.5});
  const World world(scene);
  const Trajectory drive = timed(
      world, path_from_offsets(world, {world.start.s, world.goal_s()}, [](double) { return 0; }));
  EXPECT_NEAR(point_at_time(drive, 4).speed, 4 * 0.95 * 1.5, 1e-6);
  EXPECT_NEAR(point_at_distance(drive, 90).speed, 15, 1e-6);
  EXPECT_NEAR(point_at_distance(drive, 170).speed, std::sqrt(0.9 * 4 * 20), 0.15);
}

TEST(Tracking, FeedbackRemovesAnOffsetCriticallyDamped) {
  const Scene scene = parse_scene(R"({"ego": {"y": 0.1, "speed": 2}})");
  const overtake::Run run = track(World(scene), {{0, 0, 0, 0, 0, 0, 2}, {20, 40, 40, 0, 0, 0, 2}});
  for (const State& state : run.states) {
    const double u = state.x / 2.55;
    ASSERT_NEAR(state.y, 0.1 * (1 + u) * std::exp(-u), 0.003);
  }
  EXPECT_NEAR(run.states.back().x, 40.05, 0.051);
}

TEST(Tracking, KeepsToTheTimetableWaitsIncluded) {
  const Trajectory plan{{0, 0, 0, 0, 0, 0, 0},
                        {15, 0, 0, 0, 0, 0, 0},
                        {19, 4, 4, 0, 0, 0, 2},
                        {23, 8, 8, 0, 0, 0, 0}};
  const Scene scene;
  const overtake::Run run = track(World(scene), plan);
  for (const State& state : run.states) ASSERT_NEAR(state.x, point_at_time(plan, state.t).x, 0.01);
  EXPECT_NEAR(run.states.back().t, 23, 0.06);
}

TEST(Tracking, ALateVehicleDoesNotRace) {
  const Scene scene;
  const overtake::Run run = track(World(scene), {{0, 0, 0, 0, 0, 0, 3}, {20, 60, 60, 0, 0, 0, 3}});
  EXPECT_LE(std::ranges::max(run.states, {}, &State::speed).speed, 3.3 + 1e-6);
  EXPECT_GE(run.states.back().x, 60);
}

}  // namespace
}  // namespace overtake
