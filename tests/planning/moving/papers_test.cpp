// The figures and rules of the three papers.

#include <gtest/gtest.h>

#include "overtake/planning/moving/bezier_lane_change.hpp"
#include "overtake/planning/moving/relative_curve.hpp"
#include "planning/moving/drives.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

using moving::BezierLaneChange;

/// The car at `speed` on a long straight road, and a lead of 5 by 1.8 m, `gap` ahead of its bumper.
Scene car_behind(double gap, double speed, double lead_speed) {
  Scene scene = scene_on("car", {{2000, 0}}, {speed, gap + 30 * speed, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  scene.ego.speed = speed;
  add_obstacle(scene, "lead", {5, 1.8, 1.5}, {scene.vehicle.front() + gap + 2.5, 0}, lead_speed);
  return scene;
}

/// The x at which the path leaves y = 0, reaches `top`, leaves it, and is back.
std::array<double, 4> corners_of(const Trajectory& points, double top) {
  Range away;
  Range out;
  for (const PlanPoint& point : points) {
    if (point.y > 1e-4) away.include(point.x);
    if (point.y > top - 1e-4) out.include(point.x);
  }
  return {away.min, out.min, out.max, away.max};
}

TEST(Skackauskas, GivesThePublishedDistances) {
  const Plan plan = plan_with(example_scene("skackauskas"), "bezier-rrt");
  ASSERT_EQ(plan.decision, Decision::kOvertake);
  EXPECT_TRUE(plan.safe);
  EXPECT_EQ(plan.controller.name, "feedback");
  EXPECT_NEAR(plan.figures["S0"], 23.1, 1e-6);
  EXPECT_NEAR(plan.figures["S1"], 23.1, 1e-6);
  EXPECT_NEAR(plan.figures["S_D1"], 12.45, 1e-6);
  EXPECT_NEAR(offsets_of(plan.points).max, 1.5 + (1.73 + 1.8) / 2, 1e-5);
}

TEST(Skackauskas, GrowsTheNodesOfTable2) {
  const std::pair<double, double> table[]{{1, 4}, {3, 12}, {5, 19}, {10, 37}, {20, 73}, {30, 109}};
  for (const auto& [speed, nodes] : table) {
    const Plan plan = plan_with(car_behind(8 * speed + 2, speed, 0), "bezier-rrt");
    EXPECT_EQ(plan.figures["nodes"], nodes) << speed;
  }
}

TEST(Skackauskas, ReturnsByEachCaseOfEq12) {
  struct Case {
    double lead_speed, gap, curve, beside;
    const char* name;
  };
  // At 10 m/s: S0 = 6.2 (10 - v) + 11.5, S2 = 10 S0 / (10 - v) - 1.5, and the lengths add to 9.45.
  for (const Case& one :
       {Case{0, 73.5, 72, 12.45, "S_D1"}, Case{6, 36.3, 89.25, 114.375, "S_D2"},
        Case{5, 42.5, 83.5, 103.9, "S_D2"}, Case{2, 61.1, 74.875, 44.09375, "S_D3"}}) {
    const Plan plan = plan_with(car_behind(one.gap + 10, 10, one.lead_speed), "bezier-rrt");
    ASSERT_EQ(plan.decision, Decision::kOvertake) << plan.reason;
    EXPECT_NEAR(plan.figures["S2"], one.curve, 1e-5);
    EXPECT_NEAR(plan.figures[one.name], one.beside, 1e-5);
    const double start = 10 * 10 / (10 - one.lead_speed);
    const std::array<double, 4> corners = corners_of(plan.points, 3.265);
    EXPECT_NEAR(corners[0], start, 3);
    EXPECT_NEAR(corners[1], start + one.curve, 3);
    EXPECT_NEAR(corners[2], start + one.curve + one.beside, 3);
    EXPECT_NEAR(corners[3], start + 2 * one.curve + one.beside, 3);
  }
}

TEST(Skackauskas, OnlyTheFifthOrderEndsWithoutCurvature) {
  for (const double x : {0.0, 20.0}) {
    EXPECT_NEAR(BezierLaneChange(5, {20, 3}, 8).at(x).bend, 0, 1e-12);
    // A cubic's is 2 h / (3 a^2), for a first leg of a and a third point h to its side.
    EXPECT_NEAR(std::abs(BezierLaneChange(3, {20, 3}, 8).at(x).bend), 2.0 * 3 / (3 * 64), 1e-12);
  }
  const Scene scene = example_scene("skackauskas");
  EXPECT_NEAR(plan_with(scene, "bezier-rrt").points.front().curvature, 0, 1e-6);
  EXPECT_GT(plan_with(scene, "bezier-rrt", {{"order", 3}}).figures["end_curvature"], 0.01);
  EXPECT_EQ(error_of([&] {
              return plan_with(scene, "bezier-rrt", {{"order", 4}});
            }),
            "bezier-rrt.order: 4 is neither 3 nor 5");
}

TEST(Skackauskas, EvenlySpacedPointsGiveTheCurveOfLeastJerk) {
  const BezierLaneChange curve(5, {20, 3}, 8);
  EXPECT_EQ(curve.control_points(),
            (std::vector<Vec2>{{0, 0}, {4, 0}, {8, 0}, {12, 3}, {16, 3}, {20, 3}}));
  EXPECT_NEAR(curve.at(5).offset, 3 * (10 / 64.0 - 15 / 256.0 + 6 / 1024.0), 1e-9);
  EXPECT_NEAR(curve.at(10).slope, 3 * 1.875 / 20, 1e-9);
}

TEST(Skackauskas, TheTreeGrowsFromTheNearestNodeByUnitBranches) {
  const Vec2 goal{80, 3};
  Random random(7);
  const moving::RandomTree tree = moving::grow_tree(goal, 40, 1, random);
  ASSERT_EQ(tree.nodes.size(), 41U);
  Random same(7);
  for (std::size_t i = 1; i < tree.nodes.size(); ++i) {
    const Vec2 sample{same.uniform(0, goal.x), same.uniform(0, goal.y)};
    const Vec2 parent = tree.nodes[tree.parents[i]];
    for (std::size_t k = 0; k < i; ++k)
      EXPECT_LE(norm(parent - sample), norm(tree.nodes[k] - sample));
    EXPECT_NEAR(norm(tree.nodes[i] - parent), std::min(1.0, norm(sample - parent)), 1e-12);
    EXPECT_LE(norm(tree.final_node - goal), norm(tree.nodes[i] - goal));
  }
}

TEST(Skackauskas, TheSeedShapesTheCurve) {
  const Scene scene = example_scene("skackauskas");
  const auto plan = [&](std::uint64_t seed) {
    return plan_overtake(scene, {.planner = {"bezier-rrt"}, .seed = seed, .sketches = true});
  };
  EXPECT_EQ(plan(1), plan(1));
  EXPECT_NE(plan(1).figures["P_Fx"], plan(2).figures["P_Fx"]);
  EXPECT_EQ(plan(1).sketches.back().points.size(), 2 * 12U);
  for (std::uint64_t seed = 0; seed < 20; ++seed)
    EXPECT_EQ(plan(seed).decision, Decision::kOvertake) << seed;
}

TEST(Skackauskas, NamesTheGapThatWouldDo) {
  const Plan plan = plan_with(car_behind(3.5, 1, 0), "bezier-rrt");
  EXPECT_EQ(kind_of(plan), "safe_distance");
  EXPECT_CONTAINS(plan.reason, "the full curve needs a gap of 8.7 m");
}

const Params kEq22{{"margin_before", 3}, {"margin_after", 3}, {"accel", 1.5},       {"decel", 2},
                   {"lateral_accel", 4}, {"lane_speed", 20},  {"passing_speed", 25}};

TEST(Chebly, GivesThePublishedPhases) {
  const Scene scene = example_scene("chebly");
  const Plan plan = plan_with(scene, "polynomial", kEq22);
  ASSERT_EQ(plan.decision, Decision::kOvertake);
  EXPECT_EQ(plan.controller.name, "tentacles");
  EXPECT_NEAR(plan.figures["T1"], 15.958, 5e-4);
  EXPECT_NEAR(plan.figures["D1"], 159.6, 0.05);
  EXPECT_NEAR(plan.figures["T2"], (3 + 3 + 4.45 + 5) / 6, 1e-6);
  EXPECT_NEAR(plan.figures["T3"], 2.247, 5e-4);
  EXPECT_NEAR(plan.figures["V_Af2"], 12.247, 5e-4);
  EXPECT_NEAR(plan.figures["D3"], 24.99, 5e-3);

  // The points do what the figures say.
  const auto lead_rear = [](double t) { return 3.6 + 98.75 + 4 * t; };
  const PlanPoint out = point_at_time(plan.points, plan.figures["T1"]);
  EXPECT_NEAR(out.y, 3.5, 1e-4);
  EXPECT_NEAR(lead_rear(out.t) - out.x - 3.6, 3, 1e-4);
  const PlanPoint back =
      point_at_time(plan.points, out.t + plan.figures["T2"] + plan.figures["T3"]);
  EXPECT_NEAR(back.y, 0, 1e-4);
  EXPECT_NEAR(back.speed, 12.247, 1e-3);
  EXPECT_NEAR(back.x - 0.85 - lead_rear(back.t) - 5, plan.figures["D_obs2"], 1e-3);
  EXPECT_TRUE(driven(scene, plan).metrics->done);
}

TEST(Chebly, OvertakesOnlyWhatIsMoreThan20KmhSlower) {
  EXPECT_EQ(plan_with(car_behind(60, 10, 4.4), "polynomial").decision, Decision::kOvertake);
  const Plan plan = plan_with(car_behind(60, 10, 4.5), "polynomial");
  EXPECT_EQ(plan.decision, Decision::kFollow);
  EXPECT_EQ(kind_of(plan), "speed_margin");
  EXPECT_CONTAINS(plan.reason, "19.8 km/h above that of lead");
  // The rule is for moving leads, and a slow vehicle has a lower one.
  EXPECT_EQ(plan_with(car_behind(40, 4, 0), "polynomial").decision, Decision::kOvertake);
  EXPECT_NEAR(plan_with(example_scene("parked-car"), "polynomial").params["speed_margin"], 1.4,
              1e-9);
}

TEST(Chebly, FollowsAtTwoSeconds) {
  const Plan plan = plan_with(example_scene("chebly-follow"), "polynomial");
  const auto gap = [](const PlanPoint& ego) { return 40 + 6 * ego.t - ego.x; };
  for (const PlanPoint& point : plan.points) EXPECT_GT(gap(point), 2 * point.speed - 0.5);
  EXPECT_NEAR(gap(plan.points.back()), 12, 0.05);
  EXPECT_NEAR(plan.points.back().speed, 6, 0.05);
}

TEST(Chebly, SpeedsUpToPassByEq7) {
  Scene scene = car_behind(60, 15, 8);
  scene.ego.speed = 9;
  const Plan plan = plan_with(scene, "polynomial");
  ASSERT_EQ(plan.decision, Decision::kOvertake);
  EXPECT_NEAR(plan.figures["V_Af"], 8 + 20 / 3.6, 1e-5);
  EXPECT_NEAR(plan.figures["T1"], 2 * 57 / (8 + 20 / 3.6 + 9 - 16), 1e-4);
}

TEST(Chebly, ReturnsTwoSecondsAheadOfAFastLead) {
  const Plan plan = plan_with(car_behind(60, 26, 20), "polynomial", {{"lane_speed", 27}});
  ASSERT_EQ(plan.decision, Decision::kOvertake);
  EXPECT_NEAR(plan.figures["T3"], 2 * (3 - 40) / (40 - 26 - 27.0), 1e-5);  // Eq. 19
  EXPECT_NEAR(plan.figures["T_max2"], -6 + std::sqrt(36 + 80), 1e-5);      // Eq. 18
  EXPECT_NEAR(plan.figures["D_obs2"], 40, 1e-4);
}

TEST(Chebly, ReturnsMoreSlowlyIfTheQuickestReturnLeavesTheRoad) {
  const Plan plan = plan_with(example_scene("cyclist"), "polynomial");
  ASSERT_EQ(plan.decision, Decision::kOvertake) << plan.reason;
  EXPECT_NEAR(plan.figures["T3"], 1.6 * plan.figures["T_max1"], 1e-5);
}

TEST(Chebly, SaysWhichBoundFails) {
  const Plan near = plan_with(example_scene("chebly-too-near"), "polynomial");
  EXPECT_TRUE(near.safe);
  ASSERT_EQ(kind_of(near), "max_lateral_accel");
  EXPECT_NEAR(*near.violation->available, 2, 1e-6);
  EXPECT_NEAR(*near.violation->needed, 2.247, 5e-4);
  EXPECT_CONTAINS(near.reason, "the lane change needs a gap of 16.5 m");
  EXPECT_NEAR(plan_with(car_behind(16.5, 10, 4), "polynomial").figures["T1"], 2.25, 1e-6);

  Scene following = car_behind(12, 15, 6);
  following.ego.speed = 6;
  EXPECT_EQ(kind_of(plan_with(following, "polynomial")), "max_accel");
  EXPECT_EQ(kind_of(plan_with(car_behind(10, 3, 0), "polynomial")), "steering");
  const Scene scene = example_scene("chebly");
  EXPECT_EQ(kind_of(plan_with(scene, "polynomial", {{"passing_speed", 4}})), "passing_speed");
  EXPECT_EQ(kind_of(plan_with(car_behind(40, 10, 4), "polynomial", {{"lane_speed", 3}})),
            "return_gap");
}

TEST(Chebly, WaitsForThePassingLaneToBeFree) {
  const Plan plan = plan_with(example_scene("chebly-oncoming"), "polynomial");
  ASSERT_EQ(plan.decision, Decision::kOvertake);
  EXPECT_GT(plan.figures["start_time"], 6);  // They meet at 6 s.
  EXPECT_EQ(point_at_time(plan.points, 6).y, 0);

  Scene busy = example_scene("chebly");
  add_obstacle(busy, "neighbour", kCarSize, {104, 3.5}, 4);
  const Plan refused = plan_with(busy, "polynomial");
  EXPECT_EQ(refused.decision, Decision::kFollow);
  EXPECT_EQ(kind_of(refused), "lane_occupied");
  EXPECT_CONTAINS(refused.reason, "neighbour is in the passing lane");
}

const Params kTable1{{"mu", 0.1}, {"safety_time", 8}, {"compensation", 0.6}};

/// From the lead's centre to the ego's.
double relative_distance(const World& world, const State& ego) {
  return ego.x + 0.18 * std::cos(ego.yaw) - world.traffic.pose_at(0, ego.t).x;
}

TEST(Huang, TheCurveDecidesAndCompensates) {
  const auto share = [](double compensation, double relative_speed, double distance) {
    const moving::RelativeCurve curve{1, 2, compensation};
    return curve.share(distance, curve.safe_distance(relative_speed),
                       curve.min_distance(relative_speed));
  };
  for (const double distance : {-3.0, 0.0, 3.0}) {
    EXPECT_EQ(share(5, 0, distance), 0);
    EXPECT_EQ(share(5, -1, distance), 0);
  }
  // Their Fig. 5: at 0.2 m/s the two sigmoids all but cancel, unless they are 5 m further apart.
  EXPECT_NEAR(share(0, 0.2, 0), std::tanh(0.4 / 2), 1e-12);
  EXPECT_NEAR(share(5, 0.2, 2.5), std::tanh(2.9 / 2), 1e-12);
}

TEST(Huang, CrossesWhereTheFirstScenarioDoes) {
  const Scene scene = example_scene("huang-1");
  const Plan plan = plan_with(scene, "relative-sigmoid", kTable1);
  ASSERT_EQ(plan.decision, Decision::kOvertake);
  EXPECT_EQ(plan.controller.name, "nmpc");
  EXPECT_NEAR(plan.figures["cross_out"], -1.6, 1e-3);
  EXPECT_NEAR(plan.figures["cross_back"], 2.2, 1e-3);
  const World world(scene);
  const Scene result = driven(scene, plan);
  Range out;
  for (const State& state : result.run->states) {
    if (state.y > 0.225) out.include(relative_distance(world, state));
  }
  EXPECT_NEAR(out.min, -1.6, 0.03);
  EXPECT_NEAR(out.max, 2.2, 0.03);
  EXPECT_NEAR(offsets_of(result.run->states).max, 0.45, 0.005);
  EXPECT_TRUE(result.metrics->done);
}

TEST(Huang, GivesUpInTheSecondScenario) {
  const Scene scene = example_scene("huang-2");
  const Plan plan = plan_with(scene, "relative-sigmoid", kTable1);
  EXPECT_TRUE(plan.safe);
  EXPECT_EQ(plan.decision, Decision::kFollow);
  ASSERT_EQ(kind_of(plan), "lead_speed");
  const World world(scene);
  EXPECT_NEAR(*plan.violation->s, world.traffic.pose_at(0, *plan.violation->t).x - 0.26, 1e-3);
  const Scene result = driven(scene, plan);
  EXPECT_GT(offsets_of(result.run->states).max, 0.35);
  for (const State& state : result.run->states) {
    EXPECT_LE(relative_distance(world, state), -1) << state.t;
    EXPECT_TRUE(state.t < 12 || std::abs(state.y) < 0.05) << state.t;
  }
}

TEST(ParameterFiles, HoldThePapersValues) {
  const auto figure = [](const std::string& scene, const std::string& file,
                         const std::string& name) {
    const Outcome outcome = shell("make-scene " + scene + " | plan-overtake --params " +
                                  source_path("examples/" + file) + " | jq .plan.figures." + name);
    EXPECT_EQ(outcome.err, "");
    return std::stod(outcome.out);
  };
  EXPECT_NEAR(figure("huang-1", "huang-2019.params.json", "cross_back"), 2.2, 1e-3);
  EXPECT_NEAR(figure("chebly", "chebly-2017.params.json", "T3"), 2.247, 5e-4);
}

}  // namespace
}  // namespace overtake::test
