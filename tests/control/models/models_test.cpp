// The vehicle models, their steering and sensors, and the geometric controllers that drive them.

#include <gtest/gtest.h>

#include "overtake/control/simulator.hpp"
#include "overtake/control/tracking.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/planning/speed_profile.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

/// After ten seconds of one command.
double steady_yaw_rate(const Vehicle& vehicle, Method model, double speed, double steer) {
  Simulator simulator(vehicle, {.speed = speed}, model, 0);
  for (int i = 0; i < 200; ++i) simulator.step({steer, 0});
  const double before = simulator.state().yaw;
  simulator.step({steer, 0});
  return wrap_angle(simulator.state().yaw - before) / kControlStep;
}

Scene open_road(double speed, double distance) {
  Scene scene = scene_on("car", {{distance + 100, 0}}, {speed, distance, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  scene.ego.speed = speed;
  return scene;
}

/// A smooth shift over `stretch`, in metres from the ego.
Trajectory shift_plan(const World& world, double shift, const Range& stretch) {
  return timed(
      world, path_from_offsets(world, {world.start.s, finish_s(world)}, [&](double s) {
        const double u = Range{0, 1}.clamp((s - world.start.s - stretch.min) / stretch.size());
        return shift * u * u * u * (10 - 15 * u + 6 * u * u);
      }));
}

TEST(DynamicModel, AgreesWithTheKinematicOneAt10KmPerHour) {
  for (const char* name : {"shuttle", "car", "bus"}) {
    const Vehicle& vehicle = vehicle_preset(name);
    const double kinematic = steady_yaw_rate(vehicle, {"kinematic"}, 2.78, 0.3);
    EXPECT_NEAR(steady_yaw_rate(vehicle, {"dynamic"}, 2.78, 0.3) / kinematic, 1, 0.015) << name;
  }
  const Scene scene = example_scene("shuttle-a");
  const Plan plan = plan_overtake(scene, {{"sigmoid"}});
  const World world(scene);
  const auto kinematic = track(world, plan.points, {plan.controller}).states;
  const auto dynamic = track(world, plan.points, {plan.controller, {"dynamic"}}).states;
  for (std::size_t i = 0; i < std::min(kinematic.size(), dynamic.size()); ++i) {
    ASSERT_LT(norm(kinematic[i].position() - dynamic[i].position()), 0.04) << i;
  }
}

TEST(DynamicModel, HasTheTextbookYawRateAt20MetresASecond) {
  // r = v steer / (L + K v^2), with the understeer gradient K = m (b / C_front - a / C_rear) / L.
  const Vehicle& car = vehicle_preset("car");
  for (const double rear : {80e3, 120e3, 200e3}) {
    const Method model{"dynamic",
                       {{"mass", 1500},
                        {"front_load", 0.55},
                        {"front_stiffness", 90e3},
                        {"rear_stiffness", rear}}};
    const double gradient = 1500 * (0.55 / 90e3 - 0.45 / rear);
    const double textbook = 20 * 0.005 / (car.wheelbase + gradient * 400);
    EXPECT_NEAR(steady_yaw_rate(car, model, 20, 0.005) / textbook, 1, 0.015) << rear;
  }
}

TEST(DynamicModel, CornersNoHarderThanFrictionAllows) {
  Method model{"dynamic", {{"friction", 0.2}}};
  Simulator simulator(vehicle_preset("car"), {.speed = 15}, model, 0);
  std::vector<Pose> centers;
  for (int i = 0; i <= 100; ++i) {
    simulator.step({0.045, 0});  // It would give 3.7 m/s2 with no slip.
    centers.push_back(simulator.state().pose() * Pose{1.35, 0, 0});
  }
  const auto aside = [&](std::size_t i) { return centers[90].to_local(centers[i].position()).y; };
  const double lateral = (aside(80) + aside(100)) / square(10 * kControlStep);
  EXPECT_LT(lateral, 0.2 * 9.81 * 1.01);
  EXPECT_GT(lateral, 0.2 * 9.81 * 0.8);
}

TEST(DynamicModel, IsCalmDownToRestAndAwayAgain) {
  for (const Vehicle& vehicle : vehicle_presets()) {
    Method model{"dynamic"};
    Simulator simulator(vehicle, {.speed = 0.9, .steer = 0.4}, model, 0);
    State before = simulator.state();
    for (int i = 0; i < 200; ++i) {
      simulator.step({i < 90 ? 0.4 : -0.4, i < 150 ? -0.3 : 0.3});
      const State now = simulator.state();
      const State ideal = kinematic_step(vehicle, before, now.steer, now.speed, kControlStep);
      ASSERT_LT(norm(now.position() - ideal.position()), 1e-3) << vehicle.name << i;
      ASSERT_NEAR(wrap_angle(now.yaw - ideal.yaw), 0, 1e-3) << vehicle.name << i;
      if (i > 70 && i < 150) {
        ASSERT_LT(norm(now.position() - before.position()), 2e-6) << vehicle.name << i;
      }
      before = now;
    }
  }
}

class EitherModel : public testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(Both, EitherModel, testing::Values("kinematic", "dynamic"));

TEST_P(EitherModel, SteersLateByItsDelayAndLag) {
  Method model{GetParam(), {{"steer_delay", 0.2}, {"steer_lag", 0.3}}};
  Simulator simulator(vehicle_preset("car"), {.speed = 3}, model, 0);
  for (int i = 0; i < 40; ++i) {
    simulator.step({0.1, 0});
    const State state = simulator.state();
    ASSERT_NEAR(state.steer, 0.1 * (1 - std::exp(-std::max(state.t - 0.2, 0.0) / 0.3)), 1e-6);
  }
}

TEST_P(EitherModel, MeasuresWithSeededNoiseAndStartsAtItsOffset) {
  Method model{GetParam(), {{"position_noise", 0.1}, {"start_offset", 0.4}, {"start_yaw", 0.1}}};
  const State start{.yaw = kPi / 2};
  Simulator simulator({}, start, model, 7);
  EXPECT_NEAR(simulator.state().x, -0.4, 1e-6);
  EXPECT_NEAR(simulator.state().yaw, kPi / 2 + 0.1, 1e-6);
  const State first = simulator.observe().now;
  EXPECT_EQ(Simulator({}, start, model, 7).observe().now, first);
  EXPECT_NE(Simulator({}, start, model, 8).observe().now, first);
  double squares = 0;
  for (int i = 0; i < 4000; ++i) squares += square(simulator.observe().now.y);
  EXPECT_NEAR(std::sqrt(squares / 4000), 0.1, 0.005);
}

TEST_P(EitherModel, SettlesAfterAShiftWithSteeringDelayAndLag) {
  for (const char* controller : {"feedback", "pure-pursuit"}) {
    for (const double speed : {3.0, 8.0, 15.0}) {
      for (const double predict : {1.0, 0.0}) {
        SCOPED_TRACE(testing::Message() << controller << " " << speed << " m/s " << predict);
        const Scene scene = open_road(speed, 30 * speed);
        const World world(scene);
        const Method model{GetParam(),
                           {{"steer_delay", 0.24}, {"steer_lag", 0.27}, {"predict", predict}}};
        const Trajectory plan = shift_plan(world, 3.5, {speed, 6 * speed});
        const overtake::Run run = track(world, plan, {{controller}, model});
        Range late;
        Range all;
        for (const State& state : run.states) {
          all.include(state.y);
          if (state.t > (predict > 0 ? 14 : 24)) late.include(state.y - 3.5);
        }
        EXPECT_LT(all.max, 3.5 + world.lane_slack());
        EXPECT_LT(std::max(late.max, -late.min), 0.03);
      }
    }
  }
}

TEST_P(EitherModel, IsJudgedOnThePathThatWasDriven) {
  Scene scene = open_road(8, 120);
  add_obstacle(scene, "van-1", kVanSize, {45, 0});
  const World world(scene);
  const Plan plan = plan_overtake(world, {{"hybrid-astar"}});
  const auto clearance = [&](const Params& params) {
    const overtake::Run run = track(world, plan.points, {plan.controller, {GetParam(), params}});
    double least = kInfinity;
    for (const State& state : run.states) {
      least = std::min(least, distance(scene.vehicle.body(state.pose()), scene.obstacles[0].box()));
    }
    EXPECT_NEAR(*evaluate(world, run, plan.points).min_clearance, least, 0.01);
    return least;
  };
  const double late = clearance({{"steer_delay", 0.24}, {"steer_lag", 0.27}, {"predict", 0}});
  EXPECT_GT(std::abs(late - clearance({})), 0.03);
}

TEST_P(EitherModel, EndsCalmlyWithFiveCentimetresOfOffsetLeft) {
  for (const char* controller : {"feedback", "pure-pursuit"}) {
    for (const bool stops : {false, true}) {
      const Scene scene = open_road(1, 1);
      const World world(scene);
      const Path path = path_through({{0, 0}, {0.5, 0}, {1, 0}});
      const Trajectory plan = timed(world, path, stops ? Pace{.stop_at = 1} : Pace{});
      const overtake::Run run =
          track(world, plan, {{controller}, {GetParam(), {{"start_offset", 0.05}}}});
      EXPECT_GT(run.states.back().y, 0.04);
      EXPECT_LT(run.states.back().t, plan.back().t + 0.5);
      for (const State& state : run.states) ASSERT_LT(std::abs(state.steer), 2 * kDegree);
    }
  }
}

TEST(PurePursuit, JoinsAFarPathWithoutSwingingOffTheRoad) {
  const Scene scene = scene_on("shuttle", {{100, 0}}, {2.78, 60, 0.5});
  const World world(scene);
  const overtake::Run run = track(world, shift_plan(world, 0, {0, 1}),
                                  {{"pure-pursuit"}, {"kinematic", {{"start_offset", 3}}}});
  for (const State& state : run.states) ASSERT_GT(state.y, -0.3);
  EXPECT_NEAR(run.states.back().y, 0, 0.01);
}

}  // namespace
}  // namespace overtake
