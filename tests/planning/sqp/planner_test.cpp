#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/control/tracking.hpp"
#include "overtake/core/random.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/scene/trajectory.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

struct Outcome {
  Plan plan;
  overtake::Run run;
  Metrics metrics;
};

Outcome drive(const Scene& scene, const Params& params = {}, bool unchecked = false) {
  const World world(scene);
  Outcome outcome{plan_overtake(world, {.planner = {"sqp", params}, .unchecked = unchecked})};
  outcome.run = track(world, outcome.plan.points, {outcome.plan.controller});
  outcome.metrics = evaluate(world, outcome.run, outcome.plan.points);
  return outcome;
}

/// The planner's own path, and not the fall-back, did the task.
testing::AssertionResult done(const Outcome& outcome) {
  if (outcome.plan.safe && !outcome.plan.violation && outcome.metrics.pass &&
      outcome.metrics.done) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << outcome.plan.reason;
}

/// Why it stopped, safely.
Violation refusal(const Outcome& outcome) {
  EXPECT_TRUE(outcome.plan.safe) << outcome.plan.reason;
  EXPECT_EQ(outcome.plan.points.back().speed, 0) << outcome.plan.reason;
  return outcome.plan.violation.value_or(Violation{});
}

Scene straight(std::string_view vehicle, double speed, double distance) {
  Scene scene = scene_on(vehicle, {{distance + 60, 0}}, {speed, distance, 0.5});
  scene.ego.speed = speed;
  return scene;
}

double y_abreast(const Plan& plan, double x) {
  return std::ranges::min(plan.points, {}, [&](const PlanPoint& p) { return std::abs(p.x - x); }).y;
}

TEST(Oliveira, InAUTurnTheFrontCornerComesWithinSixCentimetresOfTheEdge) {
  const Scene scene = example_scene("bus-u-turn");
  const Outcome outcome = drive(scene, {{"body_on_road", 1}});
  ASSERT_TRUE(done(outcome));
  // The bend's centre is (25, 15), and its outer edge is 18 m from there.
  double furthest = 0;
  for (const State& state : outcome.run.states) {
    const Vec2 corner = state.pose().to_world({scene.vehicle.front(), -scene.vehicle.width / 2});
    if (corner.x > 25) furthest = std::max(furthest, norm(corner - Vec2{25, 15}));
  }
  EXPECT_GT(furthest, 18 - 0.06);
  EXPECT_LT(furthest, 18);
  EXPECT_EQ(outcome.metrics.overhang_depth, 0);
}

TEST(Oliveira, WheelbaseConstraintsAndThenTheOverhangCostLessenTheSweep) {
  const Scene scene = example_scene("bus-kerb-turn");
  const Outcome neither = drive(scene, {{"wheelbase_constraints", 0}, {"overhang_cost", 0}}, true);
  const Outcome wheelbase = drive(scene, {{"overhang_cost", 0}});
  const Outcome both = drive(scene);
  EXPECT_FALSE(neither.plan.safe);
  ASSERT_TRUE(done(wheelbase));
  ASSERT_TRUE(done(both));
  EXPECT_LT(*wheelbase.metrics.overhang_depth, 0.85 * *neither.metrics.overhang_depth);
  EXPECT_LT(*both.metrics.overhang_depth, 0.85 * *wheelbase.metrics.overhang_depth);
  EXPECT_LT(*wheelbase.metrics.swept_area_off_road, 0.9 * *neither.metrics.swept_area_off_road);
  EXPECT_LT(*both.metrics.swept_area_off_road, 0.7 * *wheelbase.metrics.swept_area_off_road);
}

TEST(Oliveira, ANarrowPassageNeedsTheKerb) {
  Scene scene = example_scene("bus-narrow-passage");
  const Outcome sweeping = drive(scene);
  EXPECT_TRUE(done(sweeping));
  EXPECT_GT(*sweeping.metrics.overhang_depth, 0.5);

  scene.road.sweep_right = {{0}};
  const Violation why = refusal(drive(scene));
  ASSERT_EQ(why.kind, "width");
  EXPECT_NEAR(*why.s, 45, 8);
  // The width that it asks for is enough.
  scene.road.right.values[0] += *why.needed - *why.available;
  EXPECT_TRUE(done(drive(scene)));
}

TEST(Oliveira, ConvergesInAboutFiveIterations) {
  for (const char* name : {"bus-u-turn", "bus-kerb-turn", "bus-narrow-passage", "bus-stop"}) {
    const Outcome outcome = drive(example_scene(name), {{"tolerance", 0.001}});
    EXPECT_TRUE(done(outcome)) << name;
    EXPECT_EQ(outcome.plan.figures["converged"], 1) << name;
    EXPECT_NEAR(outcome.plan.figures["iterations"], 5, 2) << name;
  }
}

TEST(SqpPlanner, StopsRatherThanSweepWhenTheBodyIsHeldOnTheRoad) {
  const Outcome outcome = drive(example_scene("bus-kerb-turn"), {{"body_on_road", 1}});
  EXPECT_EQ(refusal(outcome).kind, "width");
  EXPECT_EQ(outcome.metrics.overhang_depth, 0);
}

TEST(SqpPlanner, OverhangsPassOverALowObstacleAndNotATallOne) {
  Scene scene = example_scene("bus-kerb-turn");
  add_obstacle(scene, "planter", {5, 0.5, 0.2}, {45, -2.75});
  EXPECT_TRUE(done(drive(scene)));
  scene.obstacles[0].height = 1;
  EXPECT_EQ(refusal(drive(scene)).kind, "width");
}

TEST(SqpPlanner, TheSteeringDoesNotJitterAlongTheEdgeOfAPolygon) {
  const Outcome outcome = drive(example_scene("bus-kerb-turn"), {{"overhang_cost", 0}});
  double travel = 0;
  for (std::size_t i = 1; i < outcome.run.states.size(); ++i) {
    travel += std::abs(outcome.run.states[i].steer - outcome.run.states[i - 1].steer);
  }
  // Turning in and out again takes twice the peak.
  EXPECT_LT(travel, 2.6 * *outcome.metrics.peak_steer);
}

TEST(SqpPlanner, WidensItsMarginsForALooseController) {
  Scene scene = example_scene("bus-kerb-turn");
  scene.road.right = {{2.2}};
  const Plan plan = plan_overtake(scene, {{"sqp", {{"overhang_weight", 20}}}, {"pure-pursuit"}});
  EXPECT_FALSE(plan.violation) << plan.reason;
  EXPECT_GT(plan.figures["edge_margin"], 0.04);
}

TEST(SqpPlanner, PassesTwoStaggeredBoxesOnOneSide) {
  Scene scene = straight("shuttle", 3, 60);
  scene.road.right = {{4.5}};
  add_obstacle(scene, "a", {1, 1, 1}, {30, 0.4});
  add_obstacle(scene, "b", {1, 1, 1}, {31, -0.4});
  const Outcome outcome = drive(scene);
  EXPECT_TRUE(done(outcome));
  EXPECT_EQ(outcome.plan.reason, "passes a and b on the left");
}

TEST(SqpPlanner, TakesTheSideThatLeadsPastTheNextObstacleToo) {
  Scene scene = straight("car", 5, 80);
  scene.road.left = scene.road.right = {{5}};
  add_obstacle(scene, "island", {12, 1, 1}, {40, -0.5});
  EXPECT_GT(y_abreast(drive(scene).plan, 36), 1);
  add_obstacle(scene, "works", {2, 5, 1}, {47, 2.5});
  const Outcome outcome = drive(scene);
  EXPECT_TRUE(done(outcome));
  EXPECT_LT(y_abreast(outcome.plan, 36), -2);
}

TEST(SqpPlanner, GoesStraightBetweenCarsThatLeaveRoom) {
  Scene scene = straight("shuttle", 3, 60);
  add_obstacle(scene, "left", kCarSize, {30, 2.8});
  add_obstacle(scene, "right", kCarSize, {30, -2.8});
  const Outcome outcome = drive(scene);
  EXPECT_TRUE(done(outcome));
  EXPECT_EQ(outcome.plan.decision, Decision::kKeep);
  EXPECT_LT(*outcome.metrics.peak_steer, 1e-4);
}

TEST(SqpPlanner, SlowsDownForASlalomAndOnlyThere) {
  Scene scene = straight("car", 12, 260);
  add_obstacle(scene, "a", kCarSize, {120, 0});
  add_obstacle(scene, "b", kCarSize, {131, 3});
  const Outcome outcome = drive(scene);
  EXPECT_TRUE(done(outcome));
  EXPECT_LT(point_at_distance(outcome.plan.points, 127).speed, 9);
  EXPECT_NEAR(point_at_distance(outcome.plan.points, 40).speed, 12, 0.01);
  EXPECT_NEAR(outcome.plan.points.back().speed, 12, 0.01);
}

TEST(SqpPlanner, NamesAGapThatIsACentimetreTooNarrow) {
  Scene scene = straight("shuttle", 3, 60);
  add_obstacle(scene, "van", {5, 4.01, 2}, {30, 0.505});
  const Violation why = refusal(drive(scene));
  EXPECT_EQ(why.kind, "gap");
  EXPECT_EQ(why.message, "van leaves 1.990 m at s = 27.3 m; the shuttle needs 2.000 m");
  scene.obstacles[0].y -= 0.1;
  EXPECT_TRUE(done(drive(scene)));
}

TEST(SqpPlanner, NamesTheSteeringThatABusLacksOnAFiveMetreBend) {
  Scene scene = scene_on("bus", {{25, 0}, {5 * kPi, 0.2}, {60, 0}}, {2, 70, 0.5});
  scene.road.left = {{1.6}};
  scene.road.right = {{4.2}};
  scene.road.sweep_right = {{3}};
  const Violation why = refusal(drive(scene));
  ASSERT_EQ(why.kind, "max_steer") << why.message;
  EXPECT_DOUBLE_EQ(*why.available, 0.7);
  scene.vehicle.max_steer = *why.needed;
  EXPECT_TRUE(done(drive(scene)));
}

TEST(SqpPlanner, NamesTheSpeedThatWouldDo) {
  Scene scene = straight("car", 12, 80);
  scene.vehicle.max_decel = 8;
  add_obstacle(scene, "van", kVanSize, {16, 0});
  const Violation why = refusal(drive(scene));
  ASSERT_EQ(why.kind, "start_speed") << why.message;
  scene.ego.speed = *why.needed;
  EXPECT_TRUE(done(drive(scene)));
}

TEST(SqpPlanner, PassesWhatItCanAndStopsInLaneBeforeABlockage) {
  Scene scene = straight("shuttle", 3, 100);
  add_obstacle(scene, "car", kCarSize, {25, 0});
  add_obstacle(scene, "barrier", {0.5, 6, 1}, {70, 1.5});
  const Outcome outcome = drive(scene);
  EXPECT_EQ(refusal(outcome).obstacle, "barrier");
  EXPECT_GT(outcome.plan.points.back().x, 50);
  EXPECT_NEAR(outcome.plan.points.back().y, 0, 0.1);
}

TEST(SqpPlanner, NeverEndsInTheOtherLane) {
  Scene scene = scene_on("shuttle", {{60, 0}}, {3, 55, 0.5});
  add_obstacle(scene, "car", kCarSize, {55, 0});
  const Outcome short_road = drive(scene);
  EXPECT_EQ(refusal(short_road).kind, "road_end");
  EXPECT_NEAR(short_road.plan.points.back().y, 0, 0.01);

  scene.road.centerline.back().x = 120;
  const Outcome long_road = drive(scene);
  EXPECT_TRUE(done(long_road));
  EXPECT_NEAR(long_road.plan.points.back().y, 0, 0.1);
}

TEST(SqpPlanner, DrivesOffFromBesideAWallThatIsNearerThanTheClearance) {
  Scene scene = straight("shuttle", 3, 60);
  scene.ego.speed = 0;
  add_obstacle(scene, "wall", {10, 0.4, 2}, {2, -1.25});
  add_obstacle(scene, "car", kCarSize, {30, 0});
  EXPECT_TRUE(done(drive(scene)));
}

TEST(SqpPlanner, AMirroredTurnedAndMovedSceneGetsTheSamePlan) {
  const Scene scene = example_scene("bus-narrow-passage");
  const Pose frame{500'000, 5'400'000, kPi};
  const auto moved = [&](Vec2 point) { return frame.to_world({point.x, -point.y}); };
  Scene other = scene;
  for (Vec2& point : other.road.centerline) point = moved(point);
  std::swap(other.road.sweep_left, other.road.sweep_right);
  other.road.passing_side = Side::kRight;
  other.ego = {0, frame.x, frame.y, frame.yaw, scene.ego.speed, 0};
  Obstacle& van = other.obstacles[0];
  const Vec2 center = moved({van.x, van.y});
  van.x = center.x;
  van.y = center.y;
  van.yaw = kPi - van.yaw;
  const Trajectory here = drive(scene).plan.points;
  const Trajectory there = drive(other).plan.points;
  for (const PlanPoint& point : here) {
    ASSERT_LT(norm(moved(point.position()) - point_at_time(there, point.t).position()), 1e-3);
  }
}

TEST(SqpPlanner, PassesARandomObstacleInARandomBendWithEveryVehicle) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const Vehicle& vehicle = vehicle_presets()[seed % 4];
    const double length = vehicle.length();
    const double bend = random.uniform(-0.2, 0.2) / length;
    Scene scene = scene_on(vehicle.name, {{2 * length, 0}, {8 * length, bend}, {30 * length, 0}},
                           {std::min(vehicle.max_speed, 8.0), 20 * length, vehicle.width / 5});
    make_two_lanes(scene.road, 1.8 * vehicle.width,
                   random.chance(0.5) ? Side::kLeft : Side::kRight);
    const BoxSize size{random.uniform(0.02, 2) * length, random.uniform(0.03, 1) * vehicle.width,
                       2};
    add_obstacle(scene, "box", size, {random.uniform(5, 9) * length, 0});
    EXPECT_TRUE(done(drive(scene))) << "seed " << seed;
  }
}

}  // namespace
}  // namespace overtake
