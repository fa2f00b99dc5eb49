// Inputs on which planners are known to go wrong.

#include <algorithm>

#include "overtake/core/random.hpp"
#include "overtake/planning/path.hpp"
#include "overtake/planning/speed_profile.hpp"
#include "overtake/scene/symmetry.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"
#include "planning/promise/driven.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

class Pitfall : public test::WithEachPlanner {};
INSTANTIATE_WITH_EACH_PLANNER(Pitfall);

Scene straight(double length = 120, double distance = 60) {
  return scene_on("shuttle", {{length, 0}}, {2.78, distance, 0.5});
}

void expect_passed(const Scene& result) {
  EXPECT_EQ(name_of(result.plan->decision), "overtake") << result.plan->reason;
  EXPECT_TRUE(result.metrics->pass && result.metrics->done) << result.plan->reason;
  for (const State& state : result.run->states) {
    for (const Obstacle& obstacle : result.obstacles) {
      ASSERT_GE(distance(result.vehicle.body(state.pose()), obstacle.box()),
                result.task.clearance - 1e-6);
    }
  }
}

/// Returns the cause.
Violation expect_stopped_in_lane(const Scene& result) {
  EXPECT_EQ(name_of(result.plan->decision), "stop") << result.plan->reason;
  EXPECT_TRUE(result.metrics->pass) << result.plan->reason;
  EXPECT_EQ(result.run->states.back().speed, 0);
  EXPECT_EQ(result.metrics->passing_lane_time, 0);
  return result.plan->violation.value_or(Violation{});
}

TEST_P(Pitfall, TheWholeBodyClearsACarOnEitherSideOfABend) {
  for (const char* vehicle : {"car", "bus"}) {
    for (const double turn : {1.0, -1.0}) {
      SCOPED_TRACE(std::string(vehicle) + (turn > 0 ? ", car outside" : ", car inside"));
      Scene scene = scene_on(vehicle, {{50, 0}, {40, turn / 20}, {120, 0}}, {3, 170, 0.5});
      // In this bend the bus sweeps a band 4.5 m wide.
      scene.road.left = {{7.5}};
      scene.road.right = {{3.5}};
      add_obstacle(scene, "car", kCarSize, {70, -0.5});
      expect_passed(drive(scene));
    }
  }
}

void expect_same_path(const Trajectory& plan, const Trajectory& other,
                      const std::function<Vec2(Vec2)>& map) {
  EXPECT_NEAR(plan.back().t, other.back().t, 1e-3);
  double worst = 0;
  for (const PlanPoint& point : plan) {
    worst = std::max(worst, norm(map(point.position()) - point_at_time(other, point.t).position()));
  }
  EXPECT_LT(worst, 1e-3);
}

TEST_P(Pitfall, ThePlanMovesWithTheScene) {
  for (const char* name :
       {"parked-car", "parked-row", "bend", "oncoming", "slow-lead", "blocked"}) {
    SCOPED_TRACE(name);
    const Scene scene = example_scene(name);
    const auto plan = [](const Scene& of) { return plan_overtake(of, {{GetParam()}}).points; };
    const Trajectory original = plan(scene);
    expect_same_path(original, plan(mirrored(scene)), [](Vec2 p) { return Vec2{p.x, -p.y}; });
    for (const Pose& frame : {Pose{0, 0, kPi}, Pose{500'000, 5'400'000, 0.7}}) {
      expect_same_path(original, plan(moved(scene, frame)),
                       [&](Vec2 p) { return frame.to_world(p); });
    }
  }
}

TEST_P(Pitfall, RepeatedPointsMakeAStraightRoad) {
  const Scene result = drive(
      R"({"road": {"centerline": [[0, 0], [10, 0], [10, 0], [10.000001, 0.000001], [60, 0]]}})");
  EXPECT_TRUE(result.metrics->done);
  EXPECT_LT(result.metrics->peak_steer, 1e-4);
}

TEST_P(Pitfall, NoiseOnTheCentreLineDoesNotReachTheSteering) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    Random random(seed);
    Scene scene = straight();
    scene.road.centerline.clear();
    for (int x = -15; x < 100; ++x)
      scene.road.centerline.push_back({x + random.normal(0.02), random.normal(0.02)});
    const Metrics metrics = *drive(scene).metrics;
    EXPECT_TRUE(metrics.done) << seed;
    // Steering along the points themselves would take about 0.3 rad.
    EXPECT_LT(metrics.peak_steer, 0.5 * kDegree) << seed;
    EXPECT_LT(metrics.rms_steer_rate, 0.5 * kDegree) << seed;
  }
}

TEST_P(Pitfall, OnePointIsNoRoad) {
  Scene scene;
  scene.road.centerline = {{3, 4}};
  EXPECT_EQ(test::error_of([&] { return drive(scene); }),
            "road.centerline: a line needs at least two distinct points");
}

/// Skipping to another leg would make the drive shorter than the task.
void expect_whole_way(const Scene& result) {
  expect_passed(result);
  EXPECT_NEAR(*result.metrics->length, *result.metrics->progress, 0.05 * result.task.distance);
  const World world(result);
  double s = world.start.s;
  for (const State& state : result.run->states) {
    const double next = world.line.project(state.position(), s).s;
    ASSERT_TRUE((Range{-1e-3, 0.3}.contains(next - s))) << "at t = " << state.t;
    s = next;
  }
}

TEST_P(Pitfall, AFigureOfEightIsDrivenInOrder) {
  Scene scene = scene_on("shuttle", {{50, 0}, {37.5 * kPi, 0.04}, {50, 0}, {37.5 * kPi, -0.04}},
                         {2.78, 290, 0.5});
  add_obstacle(scene, "at-the-crossing", {1, 1, 1}, {25, 0});
  expect_whole_way(drive(scene));
}

TEST_P(Pitfall, AClosedLoopIsDrivenPastItsSeam) {
  Scene scene = straight(120, 230);
  scene.road.centerline = centerline_of({}, {{60 * kPi, 1.0 / 30}});
  add_obstacle(scene, "car", kCarSize, {100, 0});
  expect_whole_way(drive(scene));
}

TEST_P(Pitfall, BothLegsOfAHairpinClearWhatIsBetweenThem) {
  Scene scene = scene_on("shuttle", {{70, 0}, {8 * kPi, -1.0 / 8}, {110, 0}}, {2.78, 170, 0.5});
  scene.obstacles.push_back({"island", 30, -8, 0, 4, 16.5});
  expect_whole_way(drive(scene));
}

TEST_P(Pitfall, ACarNearTheRoadsEndIsNotPassed) {
  Scene scene = straight(60, 60);
  add_obstacle(scene, "car", kCarSize, {55, 0});
  const Scene result = drive(scene);
  const Violation cause = expect_stopped_in_lane(result);
  EXPECT_EQ(cause.kind, "road_end") << result.plan->reason;
  EXPECT_NEAR(cause.available.value_or(0), 60, 0.01);
  EXPECT_GT(cause.needed, 57 + 3.4);
  EXPECT_LE(result.run->states.back().x, 53 - 0.5 - 2.975);
}

TEST_P(Pitfall, ACarJustPastTheRoadsEndIsNotPassed) {
  Scene scene = straight(60, 70);
  add_obstacle(scene, "car", kCarSize, {64, 0});
  const Scene result = drive(scene);
  const Violation cause = expect_stopped_in_lane(result);
  EXPECT_EQ(cause.kind, "road_end") << result.plan->reason;
  EXPECT_GE(cause.needed.value_or(0) - cause.available.value_or(0), 10);
  EXPECT_LE(result.run->states.back().x, 60 - 2.975);
}

TEST_P(Pitfall, StaggeredBoxesArePassedOnOneSide) {
  Scene scene = straight();
  scene.road.right = {{4.5}};
  scene.obstacles = {{"a", 30, 0.4, 0, 1, 1}, {"b", 31, -0.4, 0, 1, 1}};
  const Scene result = drive(scene);
  expect_passed(result);
  for (const State& state : result.run->states) EXPECT_GT(state.y, -0.3);
}

TEST_P(Pitfall, AGapThatFitsIsDrivenStraight) {
  Scene scene = straight();
  scene.obstacles = {{"left", 30, 2.8, 0, 4, 2}, {"right", 30, -2.8, 0, 4, 2}};
  const Scene result = drive(scene);
  EXPECT_EQ(name_of(result.plan->decision), "keep");
  EXPECT_TRUE(result.metrics->done);
  EXPECT_NEAR(*result.metrics->min_clearance, 1.05, 0.01);
}

/// It passes, or else it stops and names the speed or the gap that would do.
void expect_pass_or_remedy(const Scene& result) {
  EXPECT_TRUE(result.metrics->pass) << result.plan->reason;
  if (result.metrics->done) return;
  expect_stopped_in_lane(result);
  const std::string& reason = result.plan->reason;
  EXPECT_TRUE(reason.ends_with("would do") || reason.find("curve needs") != std::string::npos)
      << reason;
}

TEST_P(Pitfall, ACarComingUpFastSlowsOrSaysWhatWouldDo) {
  Scene scene = scene_on("car", {{250, 0}}, {12, 150, 0.5});
  scene.ego.speed = 12;
  add_obstacle(scene, "car", kCarSize, {25 + 2, 0});
  expect_pass_or_remedy(drive(scene));
}

TEST_P(Pitfall, ThreeMetresAtRestSaysWhatGapWouldDo) {
  Scene scene = straight();
  add_obstacle(scene, "car", kCarSize, {2.975 + 3 + 2, 0});
  expect_pass_or_remedy(drive(scene));
}

TEST_P(Pitfall, APoleIsPassedWithItsClearance) {
  Scene scene = straight();
  add_obstacle(scene, "pole", {0.05, 0.05, 2}, {30.2, 0.1});
  expect_passed(drive(scene));
}

TEST(SmoothedPath, ThatCutsACornerIsRejected) {
  Scene scene = scene_on("shuttle", {{30, 0}, {4 * kPi, -1.0 / 8}, {50, 0}}, {2.78, 60, 0.5});
  const World world(scene);
  const Path cut = path_through(centerline_of({}, {{20, 0}, {9 * kPi, -1.0 / 18}, {15, 0}}));
  Rehearser rehearser(world, {"feedback"});
  const Plan plan = settle(world, {timed(world, cut)}, rehearser);
  EXPECT_TRUE(plan.safe);
  EXPECT_FALSE(plan.rejected.empty());
  EXPECT_EQ(plan.violation.value().kind, "road_edge");
}

TEST_P(Pitfall, AnEmptyRoadIsDrivenStraightAtAnyYaw) {
  for (const double yaw : {0.0, 7 * kDegree, kPi}) {
    const Scene result = drive(moved(straight(), {0, 0, yaw}));
    EXPECT_TRUE(result.metrics->done);
    for (const State& state : result.run->states) {
      ASSERT_NEAR(cross(direction(yaw), state.position()), 0, 0.01);
    }
  }
}

TEST_P(Pitfall, AGapOneCentimetreTooNarrowIsRefusedWithItsFigures) {
  Scene scene = straight();
  scene.obstacles = {{"right", 30, 0, 0, 4, 2}, {"left", 30, 1 + 2.49 + 1, 0, 4, 2}};
  const Scene result = drive(scene);
  const Violation cause = expect_stopped_in_lane(result);
  EXPECT_EQ(cause.kind, "gap") << result.plan->reason;
  EXPECT_NEAR(cause.s.value_or(0), 28, 0.5);
  EXPECT_NEAR(cause.needed.value_or(0), 2.5, 1e-3);
  EXPECT_NEAR(cause.available.value_or(0), 2.49, 1e-3);
}

TEST_P(Pitfall, ABusStopsBeforeABendThatItCannotTake) {
  const Scene result = drive(scene_on("bus", {{50, 0}, {5 * kPi, 0.2}, {50, 0}}, {3, 90, 0.5}));
  EXPECT_EQ(name_of(result.plan->decision), "stop");
  EXPECT_TRUE(result.metrics->pass);
  const Violation cause = result.plan->violation.value();
  EXPECT_TRUE((Range{35, 66}.contains(cause.s.value()))) << result.plan->reason;
  EXPECT_GT(cause.needed.value(), cause.available.value());
}

}  // namespace
}  // namespace overtake
