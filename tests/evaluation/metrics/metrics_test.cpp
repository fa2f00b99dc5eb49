// The shuttle's body reaches 2.975 m ahead of its rear axle, 0.425 m behind and 0.75 m to each
// side.

#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/formats/metrics_text.hpp"
#include "overtake/formats/scene_json.hpp"
#include "support/drives.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

using test::steady_drive;

Scene scored(std::string_view json, const std::vector<State>& states) {
  Scene scene = parse_scene(json);
  scene.ego = states.front();
  scene.run = overtake::Run{.states = states};
  scene.metrics = evaluate(scene);
  return scene;
}

Metrics score(std::string_view json, const std::vector<State>& states) {
  return *scored(json, states).metrics;
}

/// At 2 m/s along x with no yaw, sliding 3 m out from x = 5 to 15 and back from x = 30 to 40. The
/// body is over the lane line from x = 7.5 to 37.5.
std::vector<State> crab() {
  std::vector<State> states = steady_drive({.speed = 2}, 22, 0, 0.01);
  for (State& s : states) s.y = std::clamp(0.3 * std::min(s.x - 5, 40 - s.x), 0.0, 3.0);
  return states;
}

TEST(Metrics, GapsOfAPass) {
  const Metrics m =
      score(R"({"obstacles": [{"id": "car", "x": 22, "y": 0, "length": 4, "width": 2}]})", crab());
  EXPECT_TRUE(m.pass && m.done && m.of_run);
  EXPECT_EQ(m.nearest_obstacle, "car");
  EXPECT_NEAR(*m.min_clearance, 3 - 0.75 - 1, 1e-6);
  EXPECT_NEAR(*m.pull_out_gap, 20 - 7.5 - 2.975, 0.03);
  EXPECT_NEAR(*m.alongside_gap, 1.25, 1e-6);
  // At y = 1.75, which is at x = 34.17, it is in front of the car again.
  EXPECT_NEAR(*m.cut_in_gap, 34.167 - 0.425 - 24, 0.03);
  // It heads for the car until y = 1.75, which is at x = 10.83.
  EXPECT_NEAR(*m.min_time_to_collision, (20 - 10.833 - 2.975) / 2, 0.02);
  EXPECT_NEAR(*m.passing_lane_time, 15, 0.02);
  EXPECT_NEAR(*m.passing_lane_distance, 15 + 2 * std::hypot(7.5, 2.25), 0.04);
  EXPECT_NEAR(*m.length, 24 + 2 * std::hypot(10, 3), 1e-5);
  EXPECT_NEAR(*m.progress, 44, 1e-5);
  EXPECT_NEAR(*m.duration, 22, 1e-6);
}

TEST(Metrics, GapsToAMovingLeadAreToWhereItIsThen) {
  const Metrics m =
      score(R"({"obstacles": [{"x": 18, "y": 0, "length": 4, "width": 2, "speed": 0.4}]})", crab());
  EXPECT_NEAR(*m.pull_out_gap, 16 + 0.4 * 3.75 - 7.5 - 2.975, 0.03);
  EXPECT_NEAR(*m.cut_in_gap, 34.167 - 0.425 - 20 - 0.4 * 17.083, 0.03);
}

TEST(Metrics, LeastClearancesSayWhenAndWhere) {
  // The walker is nearest, 1 m from the body, when it turns back.
  const Metrics m = score(R"({"road": {"centerline": [[-50, 0], [100, 0]]},
      "obstacles": [{"length": 0.5, "width": 0.5, "trajectory": [{"t": 0, "x": 1, "y": 5, "yaw": 0},
      {"t": 3.03, "x": 13.12, "y": 2, "yaw": 0}, {"t": 6, "x": 25, "y": 5, "yaw": 0}]}]})",
                          steady_drive({.speed = 4}, 10));
  EXPECT_NEAR(*m.min_clearance, 1, 1e-6);
  EXPECT_NEAR(*m.min_clearance_t, 3.03, 1e-6);
  EXPECT_NEAR(*m.min_clearance_s, 12.12, 1e-5);
  const Metrics drift = score("{}", steady_drive({.yaw = -0.01, .speed = 4}, 10));
  EXPECT_NEAR(*drift.min_edge_clearance, 0.75 - 0.42975, 1e-4);
  EXPECT_NEAR(*drift.min_edge_clearance_t, 10, 1e-6);
  EXPECT_NEAR(*drift.min_edge_clearance_s, 40 * std::cos(0.01), 1e-5);
}

TEST(Metrics, WhatDoesNotApplyIsEmpty) {
  const Metrics m = score("{}", steady_drive({.speed = 4}, 10));
  EXPECT_FALSE(m.min_clearance || m.pull_out_gap || m.alongside_gap || m.cut_in_gap ||
               m.min_time_to_collision || m.peak_tracking_error);
  EXPECT_EQ(m.passing_lane_time, 0);
  EXPECT_EQ(m.swept_area_off_road, 0);
}

TEST(Metrics, RideOnACircleWhileBraking) {
  // On a radius of 20 m at 4 - t m/s, lateral acceleration is v^2 / 20 and its rate is v / 10.
  const double steer = std::atan(2.55 / 20);
  const Metrics m =
      score(R"({"road": {"left": 9}})", steady_drive({.speed = 4, .steer = steer}, 4, -1, 0.01));
  EXPECT_TRUE(m.pass);
  EXPECT_FALSE(m.done);
  EXPECT_NEAR(*m.peak_steer, steer, 1e-6);
  EXPECT_NEAR(*m.rms_steer, steer, 1e-6);
  EXPECT_NEAR(*m.peak_lateral_accel, 0.8, 0.003);
  EXPECT_NEAR(*m.rms_lateral_accel, 0.8 / std::sqrt(5), 0.001);
  EXPECT_NEAR(*m.peak_lateral_jerk, 0.4, 0.002);
  EXPECT_NEAR(*m.rms_lateral_jerk, 0.4 / std::sqrt(3), 0.002);
  EXPECT_EQ(m.peak_decel, 1);
  EXPECT_EQ(m.peak_accel, 0);
  EXPECT_EQ(score("{}", steady_drive({}, 2, 0.7)).peak_accel, 0.7);
}

TEST(Metrics, RmsIsOverTimeAndNotOverSamples) {
  const Metrics m = score("{}", {{}, {.t = 1, .steer = 0.4}, {.t = 4, .steer = 0.4}});
  EXPECT_EQ(m.peak_steer_rate, 0.4);
  EXPECT_EQ(m.rms_steer_rate, 0.2);
}

TEST(Metrics, TrackingErrorIsSidewaysFromThePlan) {
  Scene scene = scored("{}", steady_drive({.yaw = 0.01, .speed = 4}, 10, 0, 0.01));
  scene.plan = Plan{.points = {{0, 0, 0, 0, 0, 0, 2}, {20, 40, 40, 0, 0, 0, 2}}};
  const Metrics m = evaluate(scene);
  EXPECT_NEAR(*m.peak_tracking_error, 0.4, 1e-4);
  EXPECT_NEAR(*m.rms_tracking_error, 0.4 / std::sqrt(3), 1e-3);
}

TEST(Metrics, OverhangDepthAndArea) {
  const Metrics m = score("{}", steady_drive({.y = -1.05, .speed = 4}, 10));
  EXPECT_NEAR(*m.overhang_depth, 0.3, 1e-6);
  EXPECT_NEAR(*m.swept_area_off_road, 0.3 * 43.4, 0.07);
}

TEST(Verdict, APlanIsScoredWhenThereIsNoRunAndItsClaimIsIgnored) {
  Scene scene = parse_scene(R"({"ego": {"speed": 4},
      "obstacles": [{"x": 20, "y": 0, "length": 4, "width": 2}], "metrics": {"verdict": "pass"}})");
  EXPECT_CONTAINS(test::error_of([&] { return evaluate(scene); }), "no \"plan\" and no \"run\"");
  scene.plan = Plan{.safe = true, .points = {{0, 0, 0, 0, 0, 0, 4}, {10, 40, 40, 0, 0, 0, 4}}};
  const Metrics m = evaluate(scene);
  EXPECT_FALSE(m.pass || m.of_run);
  EXPECT_EQ(m.min_clearance, 0);
  EXPECT_EQ(m.min_time_to_collision, 0);
}

TEST(Verdict, ARunThatBeliesItselfFails) {
  std::vector<State> states = steady_drive({.speed = 4}, 10);
  Scene elsewhere = scored("{}", states);
  elsewhere.ego.x = -10;
  EXPECT_EQ(evaluate(elsewhere).violations.at(0).kind, "start");
  for (State& state : states) state.speed = 1;
  EXPECT_EQ(score("{}", states).violations.at(0).kind, "jump");
}

TEST(Verdict, ATurnTighterThanTheLockFailsWhateverSteeringIsClaimed) {
  const char* yard = R"({"road": {"left": 50, "right": 50}})";
  std::vector<State> states = steady_drive({.speed = 1, .steer = 1}, 4, -0.25);
  for (State& state : states) state.steer = 0;
  EXPECT_EQ(score(yard, states).violations.at(0).kind, "turn");
  EXPECT_TRUE(score(yard, steady_drive({.speed = 1, .steer = 0.5}, 4, -0.25)).pass);
}

TEST(MetricsText, TableAndCsvGiveTheFigures) {
  const Scene scene = scored(R"({"name": "a, \"b\"",
      "obstacles": [{"id": "car", "x": 22, "y": 0, "length": 4, "width": 2}]})",
                             crab());
  EXPECT_CONTAINS(metrics_table(scene), "verdict   pass, task done");
  EXPECT_CONTAINS(metrics_table(scene), "1.25 m   car at t = ");
  const std::string header = metrics_csv_header();
  const std::string row = metrics_csv_row(scene);
  EXPECT_TRUE(row.starts_with(R"("a, ""b""",,,,pass,true,,,1.25,)")) << row;
  EXPECT_EQ(std::ranges::count(row, ',') - 1, std::ranges::count(header, ','));
}

}  // namespace
}  // namespace overtake
