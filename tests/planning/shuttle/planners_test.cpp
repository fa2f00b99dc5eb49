// The planners of Malayjerdi et al. 2022.

#include <gtest/gtest.h>
#include <ompl/base/spaces/DubinsStateSpace.h>

#include <algorithm>

#include "overtake/control/tracking.hpp"
#include "overtake/core/random.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/geometry/dubins.hpp"
#include "overtake/planning/hybrid_astar/path_finder.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

Metrics drive(const Scene& scene, const Plan& plan) {
  const World world(scene);
  return evaluate(world, track(world, plan.points, {plan.controller}), plan.points);
}

Metrics plan_and_drive(const Scene& scene, const PlanOptions& options) {
  return drive(scene, plan_overtake(scene, options));
}

Scene moved(Scene scene, const Pose& frame) {
  for (Vec2& point : scene.road.centerline) point = frame.to_world(point);
  const auto move = [&](auto& body) {
    const Pose pose = frame * body.pose();
    body.x = pose.x;
    body.y = pose.y;
    body.yaw = pose.yaw;
  };
  move(scene.ego);
  for (Obstacle& obstacle : scene.obstacles) move(obstacle);
  return scene;
}

Scene mirrored(Scene scene) {
  for (Vec2& point : scene.road.centerline) point.y = -point.y;
  for (Obstacle& obstacle : scene.obstacles) {
    obstacle.y = -obstacle.y;
    obstacle.yaw = -obstacle.yaw;
  }
  std::swap(scene.road.left, scene.road.right);
  scene.road.passing_side = opposite(scene.road.passing_side);
  return scene;
}

const Sketch& sketch_named(const Plan& plan, const std::string& name) {
  const auto sketch = std::ranges::find(plan.sketches, name, &Sketch::name);
  if (sketch == plan.sketches.end()) throw std::runtime_error("no sketch " + name);
  return *sketch;
}

TEST(Dubins, IsAsShortAsOmplsAndArrives) {
  const ompl::base::DubinsStateSpace space(4);
  auto* from = space.allocState()->as<ompl::base::SE2StateSpace::StateType>();
  auto* to = space.allocState()->as<ompl::base::SE2StateSpace::StateType>();
  Random random(1);
  const auto draw = [&](auto* state) {
    state->setXY(random.uniform(-10, 10), random.uniform(-10, 10));
    state->setYaw(random.uniform(-kPi, kPi));
    return Pose{state->getX(), state->getY(), state->getYaw()};
  };
  for (int i = 0; i < 2000; ++i) {
    const Pose start = draw(from);
    const Pose goal = draw(to);
    const DubinsPath path = dubins_path(start, goal, 0.25);
    const Pose end = path.pose_at(path.length());
    ASSERT_NEAR(path.length(), space.distance(from, to), 1e-5) << i;
    ASSERT_NEAR(norm(end.position() - goal.position()) + wrap_angle(end.yaw - goal.yaw), 0, 1e-5);
  }
  space.freeState(from);
  space.freeState(to);
}

TEST(Sigmoid, SteersAsInThePaperAndItsOptimumTracksBetterThanItsInitialValues) {
  const Scene scene = example_scene("shuttle-a");
  const Metrics optimum = plan_and_drive(scene, {{"sigmoid"}});
  const Metrics initial = plan_and_drive(scene, {.planner = {"sigmoid",
                                                             {{"k", 10},
                                                              {"obstacle_distance", 13},
                                                              {"safe_distance", 3},
                                                              {"return_distance", 13},
                                                              {"settle_distance", 13}}},
                                                 .controller = {"pure-pursuit", {{"lookahead", 5}}},
                                                 .unchecked = true});
  ASSERT_TRUE(optimum.done && initial.done);
  EXPECT_NEAR(*optimum.peak_steer, 0.28, 0.03);
  EXPECT_LT(*optimum.peak_tracking_error, *initial.peak_tracking_error / 2);
  EXPECT_LT(*optimum.rms_tracking_error, *initial.rms_tracking_error);
}

TEST(Sigmoid, SteersMoreCalmlyThanTheGuidedSearchAndTheLaneSwitch) {
  for (const char* name : {"shuttle-a", "shuttle-b", "shuttle-c", "shuttle-d"}) {
    const Metrics sigmoid = plan_and_drive(example_scene(name), {{"sigmoid"}});
    for (const char* planner : {"guided-hybrid-astar", "lane-switch"}) {
      const Metrics other = plan_and_drive(example_scene(name), {{planner}, {"pure-pursuit"}});
      EXPECT_LT(*sigmoid.rms_steer_rate, *other.rms_steer_rate) << name << planner;
    }
  }
}

class ShuttlePlanner : public testing::TestWithParam<const char*> {
 protected:
  static Plan plan(const Scene& scene) { return plan_overtake(scene, {{GetParam()}}); }
};

INSTANTIATE_TEST_SUITE_P(All, ShuttlePlanner,
                         testing::Values("hybrid-astar", "guided-hybrid-astar", "lane-switch"));

TEST_P(ShuttlePlanner, PassesWhatStands) {
  for (const char* name : {"shuttle-a", "shuttle-b", "shuttle-c", "shuttle-d", "bend"}) {
    const Scene scene = example_scene(name);
    const Plan planned = plan(scene);
    const Metrics metrics = drive(scene, planned);
    EXPECT_EQ(planned.decision, Decision::kOvertake) << name << ": " << planned.reason;
    EXPECT_TRUE(planned.safe && metrics.pass && metrics.done) << name;
  }
}

TEST_P(ShuttlePlanner, StopsForAGapThatIsTooNarrowAndFollowsWhatMoves) {
  const Plan blocked = plan(example_scene("blocked"));
  EXPECT_EQ(blocked.decision, Decision::kStop);
  EXPECT_TRUE(blocked.safe);
  EXPECT_CONTAINS(blocked.reason,
                  "car-1 and car-2 leave 1.9 m at s = 23.4 m; the shuttle needs 2.5 m");
  EXPECT_EQ(plan(example_scene("slow-lead")).decision, Decision::kFollow);
}

TEST_P(ShuttlePlanner, MovesAndMirrorsWithTheScene) {
  for (const char* name : {"shuttle-a", "shuttle-d", "parked-row", "bend"}) {
    const Scene scene = example_scene(name);
    const Trajectory points = plan(scene).points;
    const auto expect_alike = [&](const Scene& other, const Pose& frame, double side) {
      const Trajectory others = plan(other).points;
      ASSERT_EQ(others.size(), points.size()) << name;
      for (std::size_t i = 0; i < points.size(); ++i) {
        const Vec2 expected = frame.to_world({points[i].x, side * points[i].y});
        ASSERT_LT(norm(others[i].position() - expected), 1e-3) << name << " at " << i;
      }
    };
    expect_alike(mirrored(scene), {}, -1);
    for (const Pose& frame : {Pose{0, 0, kPi}, Pose{500'000, 5'400'000, 0.7}}) {
      expect_alike(moved(scene, frame), frame, 1);
    }
  }
}

TEST_P(ShuttlePlanner, PlansAgainFromEveryStateOfItsOwnRun) {
  const Scene scene = example_scene("shuttle-c");
  const Plan first = plan(scene);
  const overtake::Run run = track(World(scene), first.points, {first.controller});
  int done = 0;
  int count = 0;
  for (std::size_t i = 0; i < run.states.size() && run.states[i].x < 45; i += 2, ++count) {
    Scene later = scene;
    later.ego = run.states[i];
    later.ego.t = 0;
    later.task.distance -= later.ego.x;
    const Plan again = plan(later);
    const Metrics metrics = drive(later, again);
    ASSERT_EQ(again.safe, metrics.pass) << i;
    done += metrics.pass && metrics.done ? 1 : 0;
  }
  EXPECT_GT(done, count * 8 / 10);
}

TEST_P(ShuttlePlanner, IsHonestFromAnyStart) {
  int passes = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    Scene scene = example_scene(seed % 2 == 0 ? "shuttle-c" : "parked-row");
    scene.ego = {0,
                 random.uniform(-5, 40),
                 random.uniform(-1.5, 4.5),
                 random.normal(seed % 5 == 0 ? 2 : 0.15),
                 std::max(random.uniform(-1, 4.2), 0.0),
                 random.uniform(-0.5, 0.5)};
    const Plan planned = plan(scene);
    ASSERT_EQ(planned.safe, drive(scene, planned).pass) << "seed " << seed;
    passes += planned.decision == Decision::kOvertake ? 1 : 0;
  }
  EXPECT_GE(passes, 10);
}

TEST(HybridAstar, CrossesAnEmptyRoadInAStraightLine) {
  for (const double yaw : {0.0, 7 * kDegree, kPi}) {
    const Scene scene = moved(scene_on("shuttle", {{100, 0}}, {2.78, 50, 0.5}), {0, 0, yaw});
    const World world(scene);
    Rehearser rehearser(world, {"feedback"});
    Params params = with_defaults(hybrid::search_params(), {});
    hybrid::PathFinder finder({world, rehearser, 0, true}, params, 0.3);
    ASSERT_FALSE(finder.add({{world.start.s, finish_s(world)}}));
    const Proposal proposal = finder.propose(StandingRows(world, 0));
    const auto aside = [&](Vec2 point) { return std::abs(cross(direction(yaw), point)); };
    EXPECT_GT(proposal.points.back().s, 50);
    for (const PlanPoint& point : proposal.points) ASSERT_LT(aside(point.position()), 0.01);
    for (const Vec2 point : proposal.sketches.back().points) ASSERT_LT(aside(point), 0.01);
  }
}

TEST(HybridAstar, WeavesThroughAChicaneAndClearsAPole) {
  Scene scene = scene_on("shuttle", {{120, 0}}, {2.78, 75, 0.5});
  add_obstacle(scene, "car-1", kCarSize, {16, 0});
  add_obstacle(scene, "far-side", kCarSize, {31, 3});
  add_obstacle(scene, "pole", {0.05, 0.05, 2}, {45, 0.3});
  const Metrics metrics = plan_and_drive(scene, {{"hybrid-astar"}});
  EXPECT_TRUE(metrics.pass && metrics.done);
  EXPECT_GE(*metrics.min_clearance, 0.5);
}

TEST(HybridAstar, PullsOutFromCloseBehindAndThreadsATightGap) {
  Scene close = scene_on("shuttle", {{80, 0}}, {2.78, 35, 0.5});
  add_obstacle(close, "car-1", kCarSize, {2.975 + 4 + 2, -0.4});
  EXPECT_TRUE(plan_and_drive(close, {{"hybrid-astar"}}).done);

  Scene tight = example_scene("shuttle-a");
  add_obstacle(tight, "car-2", kCarSize, {16.3, 1 + 2.62 + 1});
  const Metrics metrics = plan_and_drive(tight, {{"hybrid-astar"}});
  EXPECT_TRUE(metrics.pass && metrics.done);
}

TEST(HybridAstar, ScalesToAModelCarAndABus) {
  Scene model = scene_on("model-car", {{20, 0}}, {0.6, 8, 0.05});
  add_obstacle(model, "box", {0.5, 0.22, 0.2}, {3, 0});
  Scene bus = scene_on("bus", {{40, 0}, {60, 1.0 / 60}, {120, 0}}, {7, 150, 0.5});
  add_obstacle(bus, "car-1", kCarSize, {70, -0.8});
  for (const Scene& scene : {model, bus}) {
    const Plan plan = plan_overtake(scene, {{"hybrid-astar"}});
    EXPECT_EQ(plan.decision, Decision::kOvertake) << plan.reason;
    EXPECT_TRUE(drive(scene, plan).done);
  }
}

TEST(HybridAstar, TellsAnEmptyBudgetFromAFailedSearch) {
  const Plan poor =
      plan_overtake(example_scene("shuttle-a"), {{"hybrid-astar", {{"max_nodes", 5}}}});
  EXPECT_TRUE(poor.safe);
  EXPECT_EQ(poor.decision, Decision::kStop);
  EXPECT_EQ(poor.violation->kind, "search_budget");
  EXPECT_EQ(poor.figures["nodes"], 5);
  EXPECT_CONTAINS(poor.reason, "a higher max_nodes may find a way");

  Scene boxed_in = scene_on("shuttle", {{80, 0}}, {2.78, 35, 0.5});
  add_obstacle(boxed_in, "car-1", kCarSize, {2.975 + 1 + 2, 0});
  const Plan stuck = plan_overtake(boxed_in, {{"hybrid-astar"}});
  EXPECT_TRUE(stuck.safe);
  EXPECT_EQ(stuck.violation->kind, "no_path");
}

TEST(HybridAstar, SketchesItsCostMapAndSearchOnRequest) {
  const Scene scene = example_scene("shuttle-a");
  EXPECT_TRUE(plan_overtake(scene, {{"hybrid-astar"}}).sketches.empty());
  const Plan plan = plan_overtake(scene, {.planner = {"hybrid-astar"}, .sketches = true});
  const Sketch& map = sketch_named(plan, "cost map");
  const auto cost_at = [&](Vec2 place) {
    const auto cell =
        std::ranges::min_element(map.points, {}, [&](Vec2 point) { return norm(point - place); });
    return map.values[cell - map.points.begin()];
  };
  EXPECT_EQ(cost_at({16.3, 0}), 1);
  EXPECT_EQ(cost_at({5, 4.4}), 1);
  EXPECT_LT(cost_at({5, 0}), 0.05);
  EXPECT_NEAR(cost_at({5, 3}), 0.3, 0.03);
  EXPECT_EQ(sketch_named(plan, "search tree").points.size(), 2 * plan.figures["nodes"]);
}

TEST(GuidedHybridAstar, JoinsTheFourSafePointsWithTwoSearchesAndAStraight) {
  const Plan plan = plan_overtake(example_scene("shuttle-a"), {{"guided-hybrid-astar"}});
  const std::vector<Vec2> expected{{0.02, 0}, {10.81, 3}, {21.79, 3}, {32.58, 0}};
  const Sketch& points = sketch_named(plan, "P0 to P3");
  ASSERT_EQ(points.points.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_LT(norm(points.points[i] - expected[i]), 1e-3);
    EXPECT_NEAR(foot_on(plan.points, expected[i], expected[i].x).offset, 0, 1e-3);
  }
  EXPECT_EQ(plan.figures["searches"], 2);
  for (const PlanPoint& point : plan.points) {
    if (point.x > 11.3 && point.x < 21.3) {
      EXPECT_NEAR(point.y, 3, 1e-4);
    }
  }
}

TEST(LaneSwitch, JumpsALaneAndSaturatesTheSteeringMotor) {
  const Scene scene = example_scene("shuttle-a");
  const Plan plan = plan_overtake(scene, {{"lane-switch"}});
  for (const PlanPoint& point : plan.points) {
    if (std::abs(point.x - 3.9) < 0.5 || std::abs(point.x - 25.28) < 0.5) continue;
    EXPECT_NEAR(point.y, point.x > 3.9 && point.x < 25.28 ? 3 : 0, 1e-6) << point.x;
  }
  EXPECT_NEAR(*drive(scene, plan).peak_steer_rate, scene.vehicle.max_steer_rate, 1e-3);
}

}  // namespace
}  // namespace overtake
