// What the three planners for moving leads have in common, and replanning in mid-manoeuvre.

#include <gtest/gtest.h>

#include "overtake/control/controller.hpp"
#include "overtake/core/random.hpp"
#include "overtake/scene/trajectory.hpp"
#include "planning/moving/drives.hpp"
#include "support/errors.hpp"

namespace overtake::test {
namespace {

/// The car at 12 m/s, and a van 50 m ahead in a long bend.
Scene van_in_a_bend(double van_speed, double curvature = 1.0 / 300) {
  Scene scene = scene_on("car", {{40, 0}, {420, curvature}}, {12, 300, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  scene.ego.speed = 12;
  add_obstacle(scene, "van", kVanSize, {70, -0.2}, van_speed);
  return scene;
}

/// Mirrored in the x axis if `mirror`, and then placed at `origin`.
Pose moved(Pose pose, bool mirror, const Pose& origin) {
  return origin * (mirror ? Pose{pose.x, -pose.y, -pose.yaw} : pose);
}

Scene moved(Scene scene, bool mirror, const Pose& origin) {
  const auto place = [&](auto& thing) {
    const Pose pose = moved(thing.pose(), mirror, origin);
    thing.x = pose.x;
    thing.y = pose.y;
    thing.yaw = pose.yaw;
  };
  for (Vec2& p : scene.road.centerline) p = moved(Pose{p.x, p.y, 0}, mirror, origin).position();
  if (mirror) make_two_lanes(scene.road, scene.road.lane_width, Side::kRight);
  place(scene.ego);
  for (Obstacle& obstacle : scene.obstacles) place(obstacle);
  return scene;
}

/// What a vehicle at `ego` knows at that state's time: present poses and speeds.
Scene seen_from(const World& world, const State& ego) {
  Scene scene = world.scene;
  scene.ego = ego;
  scene.ego.t = 0;
  scene.task.distance = std::max(world.goal_s() - world.route.locate(ego.pose()).s, 0.1);
  for (std::size_t i = 0; i < scene.obstacles.size(); ++i) {
    Obstacle& obstacle = scene.obstacles[i];
    const Pose pose = world.traffic.pose_at(i, ego.t);
    obstacle = {obstacle.id,     pose.x,
                pose.y,          pose.yaw,
                obstacle.length, obstacle.width,
                obstacle.height, norm(world.traffic.velocity_at(i, ego.t))};
  }
  return scene;
}

/// Replans every `period` seconds from what it sees, and drives that much of each plan.
Scene closed_loop(const Scene& scene, const Method& planner, double period,
                  bool remembers = false) {
  const World world(scene);
  std::vector<State> states{scene.ego};
  Plan previous;
  while (world.route.locate(states.back().pose()).s < world.goal_s() && states.back().t < 90) {
    const double now = states.back().t;
    const Scene seen = seen_from(world, states.back());
    previous = plan_overtake(seen, {.planner = planner,
                                    .controller = {"feedback"},
                                    .previous = remembers ? &previous : nullptr});
    EXPECT_TRUE(previous.safe) << now << " s: " << previous.reason;
    for (State state : track(World(seen), previous.points).states) {
      if (state.t == 0 || state.t > period + 1e-6) continue;
      state.t += now;
      states.push_back(state);
    }
    const PlanPoint cut = point_at_time(previous.points, states.back().t - now);
    std::erase_if(previous.points, [&](const PlanPoint& p) { return p.t <= cut.t; });
    previous.points.insert(previous.points.begin(), cut);
    for (PlanPoint& p : previous.points)
      p = {p.t - cut.t, p.s - cut.s, p.x, p.y, p.yaw, p.curvature, p.speed};
  }
  Scene result = scene;
  result.run = overtake::Run{.states = states};
  result.metrics = evaluate(result);
  return result;
}

class MovingPlanner : public ::testing::TestWithParam<std::string> {};

INSTANTIATE_TEST_SUITE_P(All, MovingPlanner,
                         ::testing::Values("bezier-rrt", "polynomial", "relative-sigmoid"));

TEST_P(MovingPlanner, PassesWhatStandsOrMovesInEitherBend) {
  for (const double speed : {0.0, 4.0}) {
    for (const double curvature : {-1.0 / 120, 1.0 / 120}) {
      const Scene scene = van_in_a_bend(speed, curvature);
      const Plan plan = plan_with(scene, GetParam());
      EXPECT_EQ(plan.reason, "passes van on the left");
      const Metrics metrics = *driven(scene, plan).metrics;
      EXPECT_TRUE(metrics.pass && metrics.done) << speed << " " << curvature;
    }
  }
}

TEST_P(MovingPlanner, MovesWithTheScene) {
  const Scene scene = van_in_a_bend(4);
  const Plan plan = plan_with(scene, GetParam());
  const std::pair<bool, Pose> changes[]{
      {true, {}}, {false, {0, 0, kPi}}, {false, {500000, 5400000, 1}}};
  for (const auto& [mirror, origin] : changes) {
    const Plan other = plan_with(moved(scene, mirror, origin), GetParam());
    ASSERT_EQ(other.points.size(), plan.points.size());
    double worst = 0;
    for (std::size_t i = 0; i < plan.points.size(); ++i) {
      const Vec2 expected = moved(plan.points[i].pose(), mirror, origin).position();
      worst = std::max(worst, norm(other.points[i].position() - expected));
    }
    EXPECT_LT(worst, 1e-3) << mirror << " " << origin.yaw;
  }
}

TEST_P(MovingPlanner, PassesOneRowAfterAnotherAndStopsForABlockedOne) {
  Scene scene = scene_on("car", {{900, 0}}, {10, 800, 0.5});
  scene.ego.speed = 10;
  add_obstacle(scene, "cyclist", kCyclistSize, {50, -0.5}, 2);
  add_obstacle(scene, "car", kCarSize, {400, 0});
  add_obstacle(scene, "barrier", {1, 6, 1}, {700.5, 1.5});
  const Plan plan = plan_with(scene, GetParam());
  EXPECT_TRUE(plan.safe);
  EXPECT_CONTAINS(
      plan.reason,
      "passes cyclist on the left, then passes car on the left, then stops, as barrier");
  EXPECT_CONTAINS(plan.reason, "at s = 700.0 m");
  EXPECT_NEAR(plan.violation->s.value_or(0), 700, 1e-3);
  EXPECT_EQ(plan.points.back().speed, 0);
}

TEST_P(MovingPlanner, KeepsAFreeLaneAndRefusesARoadThatIsTooShort) {
  EXPECT_EQ(plan_with(van_in_a_bend(13), GetParam()).decision, Decision::kKeep);
  Scene scene = scene_on("car", {{85, 0}}, {8, 75, 0.5});
  scene.ego.speed = 8;
  add_obstacle(scene, "car", kCarSize, {70, 0});
  const Plan plan = plan_with(scene, GetParam());
  EXPECT_EQ(plan.decision, Decision::kStop);
  EXPECT_EQ(kind_of(plan), "road_end");
}

TEST_P(MovingPlanner, DoesNotClaimToPassALeadThatGetsAway) {
  Scene scene = scene_on("car", {{900, 0}}, {12, 400, 0.5});
  scene.ego.speed = 12;
  add_obstacle(scene, "van", kVanSize, {60, 0}).trajectory = {
      {0, 60, 0, 0}, {3, 72, 0, 0}, {4, 87, 0, 0}};
  const Plan plan = plan_with(scene, GetParam());
  EXPECT_TRUE(plan.safe);
  EXPECT_NE(plan.decision, Decision::kOvertake);
  EXPECT_EQ(kind_of(plan), "lead_speed");
}

TEST_P(MovingPlanner, CompletesItsPassInAClosedLoop) {
  const Scene result = closed_loop(van_in_a_bend(4), {GetParam()}, 0.5, true);
  EXPECT_TRUE(result.metrics->pass && result.metrics->done);
  EXPECT_LT(result.run->states.back().t, 26);
}

TEST_P(MovingPlanner, PlansFromAnyState) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Scene scene = scene_on(random.chance(0.5) ? "car" : "shuttle", {{random.uniform(30, 150), 0}},
                           {random.uniform(0.5, 8), random.uniform(0.1, 30), 0.5});
    add_obstacle(scene, "lead", kCarSize, {random.uniform(-15, 25), 0},
                 random.chance(0.3) ? 0 : random.uniform(0, 6));
    scene.ego = {0,
                 0,
                 random.uniform(-0.5, 3.5),
                 random.uniform(-0.3, 0.3),
                 random.chance(0.2) ? 0 : random.uniform(0, 4),
                 random.uniform(-0.2, 0.2)};
    const Plan plan = plan_overtake(scene, {.planner = {GetParam()}, .controller = {"feedback"}});
    EXPECT_EQ(driven(scene, plan).metrics->pass, plan.safe) << seed;
  }
}

TEST(RelativeSigmoid, NeedsNoMemoryOfItsPlan) {
  const Scene scene = van_in_a_bend(6, 0);
  const Scene result = closed_loop(scene, {"relative-sigmoid"}, 0.3);
  EXPECT_TRUE(result.metrics->pass && result.metrics->done);
  const Plan once = plan_with(scene, "relative-sigmoid");
  for (const State& state : result.run->states) {
    EXPECT_NEAR(state.y, point_at_time(once.points, state.t).y, 0.15) << state.t;
  }
}

TEST(RelativeSigmoid, GivesUpTheSecondScenarioInAClosedLoop) {
  const Scene scene = example_scene("huang-2");
  const World world(scene);
  const Scene result = closed_loop(
      scene, {"relative-sigmoid", {{"mu", 0.1}, {"safety_time", 8}, {"compensation", 0.6}}}, 0.1);
  EXPECT_TRUE(result.metrics->pass && result.metrics->done);
  EXPECT_GT(offsets_of(result.run->states).max, 0.35);
  for (const State& state : result.run->states) {
    EXPECT_GE(world.traffic.pose_at(0, state.t).x - state.x - 0.18, 1) << state.t;
  }
}

/// The car in the passing lane at 12 m/s, with a van's centre `ahead` of its rear axle.
Scene alongside(double ahead, double van_speed) {
  Scene scene = van_in_a_bend(van_speed, 0);
  scene.obstacles[0].x = ahead;
  scene.ego.y = 3.5;
  return scene;
}

TEST(RelativeSigmoid, CarriesOnFromAlongsideOrAhead) {
  for (const double ahead : {10.0, 2.0, -4.0, -15.0}) {
    const Plan plan = plan_with(alongside(ahead, 6), "relative-sigmoid");
    EXPECT_EQ(plan.reason, "passes van on the left") << ahead;
    EXPECT_NEAR(plan.figures["cross_back"], 6 * 4 + 4.45, 0.2) << ahead;
  }
}

TEST(RelativeSigmoid, DropsBackFromBesideALeadThatIsAsFast) {
  for (const double speed : {11.9, 12.0, 14.0}) {
    for (const double ahead : {6.0, 0.0, -6.0}) {
      const Scene scene = alongside(ahead, speed);
      const Plan plan = plan_with(scene, "relative-sigmoid");
      EXPECT_EQ(plan.decision, Decision::kFollow);
      EXPECT_CONTAINS(plan.reason, "drops back");
      EXPECT_TRUE(driven(scene, plan).metrics->done) << speed << " " << ahead;
      EXPECT_LT(plan.points.back().x, ahead + speed * plan.points.back().t);
    }
  }
}

TEST(RelativeSigmoid, DropsBackInAClosedLoopWhenTheLeadSpeedsUpBesideIt) {
  Scene scene = van_in_a_bend(8, 0);
  std::vector<TimedPose>& lead = scene.obstacles[0].trajectory;
  for (double t = 0, x = 40; t < 20; t += 0.25) {
    lead.push_back({t, x, 0, 0});
    x += 0.25 * std::clamp(8 + 1.5 * (t - 8), 8.0, 12.5);
  }
  const Scene result = closed_loop(scene, {"relative-sigmoid"}, 0.2);
  EXPECT_TRUE(result.metrics->pass && result.metrics->done);
  EXPECT_GT(offsets_of(result.run->states).max, 3);
  const State& last = result.run->states.back();
  EXPECT_LT(last.x, World(scene).traffic.pose_at(0, last.t).x);
}

TEST(RelativeSigmoid, DropsBackForOncomingTraffic) {
  Scene scene = alongside(8, 10);
  add_obstacle(scene, "oncoming", kCarSize, {230, 3.5}, -12);
  const Plan plan = plan_with(scene, "relative-sigmoid");
  EXPECT_TRUE(plan.safe);
  EXPECT_CONTAINS(plan.reason, "drops back");
  EXPECT_CONTAINS(plan.reason, "oncoming");
}

TEST(EveryController, DrivesEveryPlannersPlan) {
  Scene scene = scene_on("shuttle", {{120, 0}}, {2.78, 70, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  add_obstacle(scene, "car", kCarSize, {30, -0.3});
  for (const Planner& planner : planners()) {
    const Plan plan = plan_with(scene, planner.name);
    ASSERT_EQ(plan.decision, Decision::kOvertake) << planner.name << ": " << plan.reason;
    for (const ControllerType& controller : controllers()) {
      const Metrics metrics = *driven(scene, plan, {{controller.name}}).metrics;
      EXPECT_TRUE(metrics.pass && metrics.done) << planner.name << " with " << controller.name;
    }
  }
}

}  // namespace
}  // namespace overtake::test
