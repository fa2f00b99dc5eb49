#include <gtest/gtest.h>

#include "overtake/control/tentacle_fan.hpp"
#include "overtake/core/random.hpp"
#include "planning/moving/drives.hpp"

namespace overtake::test {
namespace {

Scene empty_road(const char* vehicle, double speed) {
  Scene scene = scene_on(vehicle, {{30 * speed + 100, 0}}, {speed, 25 * speed, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  scene.ego.speed = speed;
  return scene;
}

Trajectory straight_on(const Scene& scene) {
  const double speed = scene.task.speed;
  const double length = scene.task.distance + 1;
  return {{0, 0, 0, 0, 0, 0, speed}, {length / speed, length, length, 0, 0, 0, speed}};
}

/// Along a plan that was made before there were any obstacles.
Scene driven_blind(const Scene& scene, const char* controller = "tentacles") {
  return driven(scene, {.controller = {controller}, .points = straight_on(scene)});
}

struct FirstFan {
  std::vector<Tentacle> tentacles;
  Tentacle best;
};

FirstFan first_fan(const Scene& scene, double curvature = 0) {
  const World world(scene);
  const Trajectory plan = straight_on(scene);
  Method method{"tentacles"};
  static_cast<void>(make_controller(world, plan, method));
  TentacleFan fan(world, plan, method.params);
  return {fan.spread(scene.ego, curvature, Schedule(plan)), fan.best()};
}

TEST(OccupancyGrid, MarksTheCellsWhoseCentresAreInABox) {
  OccupancyGrid grid(0.25);
  EXPECT_EQ(grid.reach(), 100);
  Random random(3);
  for (int round = 0; round < 12; ++round) {
    const double yaw = round < 4 ? round * kPi / 2 : random.uniform(-kPi, kPi);
    const Box box = box_at({random.uniform(92, 100), random.uniform(-3, 3), yaw}, 6, 2.3);
    grid.clear();
    grid.mark(box, 4);
    int wrong = 0;
    for (int column = 340; column < 420; ++column) {
      for (int row = -30; row < 30; ++row) {
        const Vec2 center{(column + 0.5) / 4, (row + 0.5) / 4};
        wrong += grid.at(center) != (center.x < 100 && box.contains(center) ? 4U : 0U) ? 1 : 0;
      }
    }
    EXPECT_EQ(wrong, 0) << round;
  }
}

TEST(Tentacles, Are41ClothoidsFromThePresentCurvatureToTheLateralLimit) {
  const std::vector<Tentacle> fan = first_fan(empty_road("car", 11), 0.01).tentacles;
  ASSERT_EQ(fan.size(), 41U);
  Range costs;
  for (std::size_t i = 0; i < fan.size(); ++i) {
    const Tentacle& one = fan[i];
    EXPECT_NEAR(one.curvature, 4.0 / 121 * (1 - static_cast<double>(i) / 20), 1e-12);
    EXPECT_EQ(one.curvature_at(0), 0.01);
    EXPECT_NEAR(one.curvature_at(one.ramp / 4), mix(0.01, one.curvature, 0.25), 1e-12);
    costs.include(one.trajectory_cost);
  }
  EXPECT_EQ(costs.min, 0);
  EXPECT_EQ(costs.max, 1);
}

TEST(Tentacles, AreBlockedWithinTwoSecondsAndCostMoreBeyond) {
  const auto straight_one = [](double gap) {
    Scene scene = empty_road("car", 10);
    add_obstacle(scene, "car", kCarSize, {3.6 + 0.5 + gap + 2, 0});
    return first_fan(scene).tentacles[20];
  };
  EXPECT_FALSE(straight_one(19).navigable);
  EXPECT_TRUE(straight_one(22).navigable);
  EXPECT_NEAR(straight_one(22).free_distance, 22, 1.6);
  EXPECT_NEAR(straight_one(40).clearance_cost, 2 - 2 / (1 + 1.0 / 9), 0.02);
  EXPECT_EQ(straight_one(70).clearance_cost, 0);  // The tentacle is 65 m long.
}

TEST(Tentacles, MeetAMovingObstacleWhereItWillBe) {
  const auto is_navigable = [](const Obstacle& obstacle) {
    Scene scene = empty_road("car", 10);
    scene.obstacles = {obstacle};
    return first_fan(scene).tentacles[20].navigable;
  };
  EXPECT_TRUE(is_navigable({"lead", 14, 0, 0, 4, 2, 1.5, 10}));
  EXPECT_FALSE(is_navigable({"oncoming", 40, 0, kPi, 4, 2, 1.5, 10}));
  EXPECT_FALSE(is_navigable({"about to cross", 16, -12, kPi / 2, 4, 2, 1.5, 8}));
  EXPECT_TRUE(is_navigable({"gone by then", 16, 0, kPi / 2, 4, 2, 1.5, 8}));
}

TEST(Tentacles, AvoidAnObstacleThatWasAddedAfterPlanning) {
  const std::pair<const char*, double> drivers[]{
      {"shuttle", 2.78}, {"car", 5}, {"car", 10}, {"car", 20}};
  for (const auto& [vehicle, speed] : drivers) {
    for (const double offset : {-1.2, -0.5, 0.0}) {
      Scene scene = empty_road(vehicle, speed);
      add_obstacle(scene, "car", kCarSize, {10 * speed, offset});
      const Metrics metrics = *driven_blind(scene).metrics;
      EXPECT_TRUE(metrics.pass && metrics.done) << vehicle << " at " << speed << ", " << offset;
      EXPECT_FALSE(driven_blind(scene, "feedback").metrics->pass);
    }
  }
}

TEST(Tentacles, SwerveOrStopABusWithoutLeavingTheRoad) {
  for (const double offset : {-1.2, -0.5, 0.0}) {
    Scene scene = empty_road("bus", 8);
    add_obstacle(scene, "car", kCarSize, {80, offset});
    const Metrics metrics = *driven_blind(scene).metrics;
    EXPECT_TRUE(metrics.pass) << offset;
    EXPECT_TRUE(metrics.done || offset > -1) << offset;
  }
}

TEST(Tentacles, BrakeAlongTheClearestWhenAllAreBlocked) {
  Scene scene = empty_road("car", 10);
  add_obstacle(scene, "barrier", {1, 60, 1}, {16, 0});
  const FirstFan fan = first_fan(scene);
  for (const Tentacle& one : fan.tentacles) {
    EXPECT_FALSE(one.navigable);
    EXPECT_LE(one.free_distance, fan.best.free_distance);
  }
  for (const double speed : {3.0, 10.0, 25.0}) {
    scene = empty_road("car", speed);
    add_obstacle(scene, "barrier", {1, 7, 1}, {8 * speed, 1.75});
    const Scene result = driven_blind(scene);
    EXPECT_TRUE(result.metrics->pass) << speed;
    EXPECT_EQ(result.run->states.back().speed, 0);
    EXPECT_GT(result.run->figures["blocked_cycles"], 0);
  }
}

TEST(Tentacles, CycleEvery100MsAndHoldAStraightPlan) {
  const Scene result = driven_blind(empty_road("car", 10));
  EXPECT_NEAR(result.run->figures["cycles"], 10 * result.run->states.back().t, 1);
  EXPECT_EQ(result.metrics->peak_steer, 0);
}

TEST(Tentacles, SettleAfterAShiftWithDelayAndLag) {
  for (const double speed : {3.0, 8.0, 15.0}) {
    Scene scene = empty_road("car", speed);
    scene.ego.y = 3.5;
    const Scene result =
        driven(scene, {.points = straight_on(scene)},
               {{"tentacles"}, {"kinematic", {{"steer_delay", 0.24}, {"steer_lag", 0.27}}}});
    EXPECT_TRUE(result.metrics->pass) << speed;
    EXPECT_NEAR(result.run->states.back().y, 0, 0.05) << speed;
  }
}

}  // namespace
}  // namespace overtake::test
