#include <gtest/gtest.h>

#include "overtake/formats/scene_json.hpp"
#include "overtake/scene/occupancy.hpp"
#include "overtake/scene/symmetry.hpp"
#include "overtake/scene/trajectory.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

/// Anticlockwise from the origin, about (0, `radius`).
Scene on_circle(double radius, double turn) {
  Scene scene;
  scene.road.centerline = centerline_of({}, {{radius * turn, 1 / radius}}, 0.25);
  return scene;
}

void expect_pose(const Pose& pose, const Pose& expected, double tolerance = 1e-9) {
  EXPECT_NEAR(pose.x, expected.x, tolerance);
  EXPECT_NEAR(pose.y, expected.y, tolerance);
  EXPECT_NEAR(wrap_angle(pose.yaw - expected.yaw), 0, tolerance);
}

TEST(Vehicle, BodyReachesFromTheRearAxle) {
  const Vehicle& bus = vehicle_preset("bus");
  const Bounds body = bounds_of(bus.body({10, 5, kPi / 2}));
  EXPECT_NEAR(body.y.min, 5 - 2.66, 1e-9);
  EXPECT_NEAR(body.y.max, 5 + 6 + 3.34, 1e-9);
  EXPECT_NEAR(body.x.min, 10 - 1.27, 1e-9);
  const Bounds axles = bounds_of(bus.between_axles({10, 5, kPi / 2}));
  EXPECT_NEAR(axles.y.min, 5, 1e-9);
  EXPECT_NEAR(axles.y.max, 11, 1e-9);
  EXPECT_DOUBLE_EQ(bus.braking_distance(12), 24);
}

TEST(Vehicle, TheLesserLockBoundsTheCurvature) {
  EXPECT_NEAR(vehicle_preset("model-car").max_curvature(), 0.49545 / 0.36, 1e-4);
  EXPECT_NEAR(Vehicle{}.max_curvature(), 0.54630 / 2.55, 1e-5);
}

TEST(Scene, DefaultRoadSuitsTheVehicleAndFollowsTheEgo) {
  EXPECT_EQ(default_scene(vehicle_preset("bus")).road.lane_width, 3.5);
  EXPECT_DOUBLE_EQ(default_scene(vehicle_preset("model-car")).road.lane_width, 0.45);
  const Scene offset = parse_scene(R"({"ego": {"x": 7, "y": 0.4}})");
  EXPECT_NEAR(World(offset).start.offset, 0.4, 1e-9);
  const Scene utm = parse_scene(R"({"ego": {"x": 500000, "y": 5400000, "yaw": 2}})");
  const World world(utm);
  expect_pose(world.route.pose_at({world.start.s, 0}), utm.ego.pose(), 1e-6);
  EXPECT_GT(world.route.end(), world.goal_s() + 100);
}

TEST(Scene, CruisesAtTheLeastOfThreeSpeeds) {
  Scene scene = parse_scene(R"({"task": {"speed": 10}})");
  EXPECT_EQ(World(scene).cruise_speed(), 4.2);
  scene.road.speed_limit = 3;
  EXPECT_EQ(World(scene).cruise_speed(), 3);
}

TEST(Symmetry, MovesAndMirrorsEverything) {
  const Scene scene = parse_scene(R"({"ego": {"y": 0.5, "steer": 0.1}, "road": {"sweep_left": 1},
      "obstacles": [{"length": 4, "width": 2, "trajectory": [{"t": 0, "x": 9, "y": 1, "yaw": 0.2}]}]})");
  const Scene turned = moved(scene, {100, 200, kPi / 2});
  expect_pose(turned.ego.pose(), {99.5, 200, kPi / 2});
  expect_pose(turned.obstacles[0].trajectory[0].pose(), {99, 209, kPi / 2 + 0.2});
  const Scene flipped = mirrored(scene);
  EXPECT_EQ(flipped.ego.steer, -0.1);
  EXPECT_EQ(flipped.road.right.at(0), 4.5);
  EXPECT_EQ(flipped.road.sweep_right.at(0), 1);
  EXPECT_EQ(flipped.road.passing_side, Side::kRight);
  EXPECT_EQ(mirrored(flipped), scene);
}

TEST(Route, WidthsChangeLinearlyBetweenPoints) {
  const Route route(parse_scene(R"({"road": {"centerline": [[0, 0], [10, 0], [20, 0]],
      "left": [4, 2, 4], "right": 1.5, "sweep_right": [0, 0, 1]}})")
                        .road);
  EXPECT_NEAR(route.end(), 20, 1e-6);
  EXPECT_NEAR(route.edges(2.5).max, 3.5, 1e-6);
  EXPECT_NEAR(route.edges(15).min, -1.5, 1e-6);
  EXPECT_NEAR(route.edges(15, Surface::kSweepable).min, -2, 1e-6);
  EXPECT_NEAR(route.edges(99).max, 4, 1e-6);
  EXPECT_NEAR(route.narrowest({5, 15}).max, 2, 1e-6);
  // The pinch at x = 10 is beside the box, between its corners.
  const EdgeRoom room = route.room(box_at({10, 1.3, 0}, 8, 2), 10, Surface::kDrivable);
  EXPECT_NEAR(room.room, -0.3, 1e-6);
  EXPECT_EQ(room.side, Side::kLeft);
}

TEST(Route, InABendTheCornersMeetTheOuterEdgeAndTheSideTheInner) {
  const Route route(on_circle(20, 3).road);
  const auto box = [](double radius) { return box_at({radius, 20, kPi / 2}, 12, 2); };
  EXPECT_NEAR(route.room(box(20), 31, Surface::kDrivable).room, 21.5 - std::hypot(21, 6), 0.01);
  EXPECT_NEAR(route.room(box(16.3), 31, Surface::kDrivable).room, -0.2, 0.015);
  const Footprint print = route.footprint(box(20), 31);
  EXPECT_NEAR(print.offset.max, 1, 0.015);
  EXPECT_NEAR(print.offset.min, 20 - std::hypot(21, 6), 0.01);
  EXPECT_NEAR(print.s.size(), 2 * 20 * std::atan(6.0 / 19), 0.02);
}

TEST(Route, ALoopHasTwoLapsAndTheEgoStartsOnTheFirst) {
  const Scene scene = on_circle(20, 2 * kPi);
  const World world(scene);
  EXPECT_NEAR(world.route.end(), 80 * kPi, 0.1);
  EXPECT_NEAR(world.start.s, 0, 0.1);
}

TEST(Route, TheHeadingPicksTheLegOfAHairpin) {
  Road road;
  road.centerline = centerline_of({}, {{40, 0}, {2 * kPi, 0.5}, {40, 0}}, 0.25);
  const Route route(road);
  EXPECT_NEAR(route.locate({10, 2.5, 0}).s, 10, 0.05);
  EXPECT_NEAR(route.locate({10, 1.5, kPi}).s, 70 + 2 * kPi, 0.2);
}

TEST(Traffic, ATrajectoryIsAbsentBeforeAndKeepsItsVelocityAfter) {
  const Scene scene = parse_scene(R"({"obstacles": [{"length": 4, "width": 2, "trajectory": [
      {"t": 2, "x": 10, "y": 0, "yaw": 3}, {"t": 4, "x": 14, "y": 0, "yaw": -3},
      {"t": 5, "x": 14, "y": 3, "yaw": -2}]}]})");
  const World world(scene);
  EXPECT_TRUE(occupancies_of(world, 0, 1.9).empty());
  EXPECT_EQ(occupancies_of(world, 0, 2).size(), 1);
  expect_pose(world.traffic.pose_at(0, 3), {12, 0, kPi});
  expect_pose(world.traffic.pose_at(0, 7), {14, 9, -2});
  EXPECT_EQ(world.traffic.velocity_at(0, 3), (Vec2{2, 0}));
  EXPECT_EQ(world.traffic.velocity_at(0, 7), (Vec2{0, 3}));
  EXPECT_EQ(world.traffic.next_knot(0, 2), 4);
  EXPECT_EQ(world.traffic.next_knot(0, 5), kInfinity);
}

TEST(Traffic, ASpeedFollowsTheRoadEitherWayOrElseGoesStraight) {
  Scene scene = on_circle(20, 5);
  scene.obstacles = {{"inside", 17, 20, kPi / 2, 4, 2, {}, 17 * kPi / 2},
                     {"oncoming", 0, 41, 0, 4, 2, {}, 21 * kPi / 2},
                     {"crossing", 20, 20, 0, 4, 2, {}, 2},
                     {"parked", 0, 40, kPi, 4, 2}};
  const World world(scene);
  expect_pose(world.traffic.pose_at(0, 1), {0, 37, kPi}, 0.03);
  expect_pose(world.traffic.pose_at(1, 1), {21, 20, -kPi / 2}, 0.03);
  expect_pose(world.traffic.pose_at(2, 1), {22, 20, 0});
  EXPECT_EQ(world.traffic.parked(), std::vector<std::size_t>{3});
  EXPECT_NEAR(occupancies_of(world, 1, 0).at(0).speed, -21 * kPi / 2, 0.01);
}

TEST(Traffic, WhatComesFromBeyondTheRoadsEndFollowsItsBend) {
  Scene scene;
  scene.road.centerline = centerline_of({}, {{30, 0}, {10 * kPi, 0.05}, {30, 0}}, 0.5);
  scene.obstacles = {{"oncoming", 47, 150, -kPi / 2, 4, 2, {}, 130 + 8.5 * kPi + 20}};
  expect_pose(World(scene).traffic.pose_at(0, 1), {10, 3, kPi}, 0.1);
}

TEST(Trajectory, AcceleratesSteadilyBetweenPointsAndWaits) {
  const Trajectory plan{{0, 0, 0, 0, 0, 0, 0}, {3, 0, 0, 0, 0, 0, 0}, {7, 8, 8, 0, 0, 0, 4}};
  EXPECT_EQ(point_at_time(plan, 2).x, 0);
  EXPECT_NEAR(point_at_time(plan, 5).x, 2, 1e-9);
  EXPECT_NEAR(point_at_time(plan, 5).speed, 2, 1e-9);
  EXPECT_NEAR(point_at_time(plan, 8).x, 12, 1e-9);
  EXPECT_NEAR(point_at_distance(plan, 0).t, 3, 1e-9);
  EXPECT_NEAR(point_at_distance(plan, 4.5).t, 6, 1e-9);
  const PathFoot foot = foot_on(plan, {5, -0.7}, 0);
  EXPECT_NEAR(foot.point.s, 5, 1e-6);
  EXPECT_NEAR(foot.offset, -0.7, 1e-9);
  EXPECT_EQ(states_of(plan, {}).size(), 71);
}

}  // namespace
}  // namespace overtake
