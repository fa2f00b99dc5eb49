#include "overtake/control/nmpc.hpp"

#include <gtest/gtest.h>

#include "control/nmpc/lane_shift.hpp"
#include "optim/ipopt_peer.hpp"
#include "overtake/control/simulator.hpp"
#include "overtake/control/tracking.hpp"
#include "overtake/core/error.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake::nmpc {
namespace {

struct Drive {
  overtake::Run run;
  Range offset;  ///< From the plan.
  Range steer;
  double last_offset = 0;
};

Drive drive(const Scene& scene, const Trajectory& plan, const Params& model = {}) {
  Drive result{track(World(scene), plan, {{"nmpc"}, {"kinematic", model}})};
  PathFoot foot;
  for (const State& state : result.run.states) {
    foot = foot_on(plan, state.position(), foot.point.s);
    result.offset.include(foot.offset);
    result.steer.include(state.steer);
  }
  result.last_offset = foot.offset;
  return result;
}

/// The states of `steps` control steps under the controller on `solver`, and its figures.
overtake::Run drive_on(const Solver& solver, const Scene& scene, const Trajectory& plan,
                       int steps) {
  const World world(scene);
  overtake::Run run{{"nmpc"}, {"kinematic"}};
  const auto standard = make_controller(world, plan, run.controller);
  const auto controller = make_with(solver, world, plan, run.controller.params);
  Simulator simulator(scene.vehicle, scene.ego, run.model, 0);
  for (int i = 0; i < steps; ++i) {
    simulator.step(controller->step(simulator.observe()));
    run.states.push_back(simulator.state());
  }
  run.figures = controller->figures();
  return run;
}

TEST(NmpcModel, CollocationFollowsTheCircleOfEquation13) {
  const double steer = 0.4;
  const Shot shot = shoot({0.36, 0.18}, {0, 0, 0.3, 1, steer, 0, 0}, 0.1);
  const Pose exact = along_arc({0, 0, 0.3 + steer / 2}, std::tan(steer) / 0.36, 0.1);
  EXPECT_NEAR(shot.end[kX], exact.x, 1e-8);
  EXPECT_NEAR(shot.end[kY], exact.y, 1e-8);
  EXPECT_NEAR(shot.end[kYaw], exact.yaw - steer / 2, 1e-12);
}

TEST(NmpcModel, DerivativesMatchFiniteDifferences) {
  const Bicycle model{2.7, 1.2};
  const Qp::Variables start{1, -2, 0.7, 6, -0.3, 1.1, 0.4};
  const Shot shot = shoot(model, start, 0.2);
  for (std::size_t j = 0; j < start.size(); ++j) {
    const auto end_at = [&](double change) {
      Qp::Variables moved = start;
      moved[j] += change;
      return shoot(model, moved, 0.2).end;
    };
    for (std::size_t i = 0; i < shot.end.size(); ++i) {
      EXPECT_NEAR(shot.jacobian[i][j], (end_at(1e-6)[i] - end_at(-1e-6)[i]) / 2e-6, 1e-7);
    }
  }
}

TEST(Nmpc, ProblemsOfARecoveryHaveIpoptsOptimum) {
  IpoptPeer<5, 2> ipopt(1e-10);
  Scene scene = scene_at_speed("car", 8);
  scene.ego.y = 1;
  int compared = 0;
  const Solver both = [&](const Problem& problem, const Qp::Trajectory& guess) {
    const auto ours = solve_sqp<5, 2>(problem, guess, {1e-8, 100, {}, {.tolerance = 1e-11}});
    const Qp::Trajectory theirs = ipopt.solve(problem, guess).value();
    for (std::size_t k = 0; k < theirs.size(); ++k) {
      EXPECT_NEAR(ours.variables[k][kSteerRate], theirs[k][kSteerRate], 1e-5);
      EXPECT_NEAR(ours.variables[k][kAccel], theirs[k][kAccel], 1e-5);
    }
    ++compared;
    return ours.variables;
  };
  drive_on(both, scene, lane_shift(8, 3.5, 30, 30), 30);
  EXPECT_EQ(compared, 15);
}

TEST(Nmpc, TracksAShiftWithEveryVehicleSlowAndAtTopSpeed) {
  for (const Vehicle& vehicle : vehicle_presets()) {
    for (const double speed : {vehicle.max_speed / 5, vehicle.max_speed}) {
      const double length = std::max(4.5 * speed, 6 * vehicle.wheelbase);
      const Drive result = drive(scene_at_speed(vehicle.name, speed),
                                 lane_shift(speed, 1.5 * vehicle.width, length, length / 2));
      EXPECT_LT(result.offset.size(), vehicle.width / 200) << vehicle.name << " at " << speed;
      EXPECT_EQ(result.run.figures["failed_solves"], 0);
    }
  }
}

TEST(Nmpc, SettlesAfterAShiftWithKnownDelayAndLag) {
  for (const double speed : {3.0, 8.0, 15.0}) {
    const Drive result =
        drive(scene_at_speed("car", speed), lane_shift(speed, 3.5, 5 * speed, 8 * speed),
              {{"steer_delay", 0.24}, {"steer_lag", 0.27}});
    EXPECT_LT(result.offset.size(), 0.08) << speed;
    EXPECT_NEAR(result.last_offset, 0, 1e-3) << speed;
  }
}

TEST(Nmpc, RecoversFromAStartOverTheSpeedBound) {
  const Drive result = drive(scene_at_speed("shuttle", 1.03 * 4.2), lane_shift(4.2, 3, 20, 20));
  EXPECT_EQ(result.run.figures["failed_solves"], 0);
  EXPECT_LE(result.run.states[2].speed, 4.2);
  EXPECT_NEAR(result.run.states[30].speed, 4.2, 0.01);
  EXPECT_LT(result.offset.size(), 0.01);
}

TEST(Nmpc, RecoversFromTwoMetresOffThePathAtFullLock) {
  for (const char* vehicle : {"shuttle", "car", "bus"}) {
    for (const double lock : {-1.0, 1.0}) {
      Scene scene = scene_at_speed(vehicle, 2.5);
      scene.ego.y = 2;
      scene.ego.steer = lock * scene.vehicle.max_steer;
      const Drive result = drive(scene, lane_shift(2.5, 0, 10, 60));
      EXPECT_EQ(result.run.figures["failed_solves"], 0) << vehicle;
      EXPECT_TRUE((Range{-0.2, 2.7}.contains(result.offset.min))) << result.offset.min;
      EXPECT_LT(result.offset.max, 2.7) << vehicle;
      EXPECT_NEAR(result.last_offset, 0, 0.01) << vehicle;
    }
  }
}

TEST(Nmpc, PlansWithinAsymmetricSteeringAndItsRate) {
  Range steer;
  Range rate;
  const Solver recording = [&](const Problem& problem, const Qp::Trajectory& guess) {
    auto solution = sqp_solver(30)(problem, guess);
    for (const Qp::Variables& z : solution.value()) {
      steer.include(z[kSteer]);
      rate.include(std::abs(z[kSteerRate]));
    }
    return solution;
  };
  drive_on(recording, scene_at_speed("model-car", 0.5), lane_shift(0.5, 0.45, 1.1, 2), 140);
  EXPECT_NEAR(steer.min, -0.46, 1e-5);
  EXPECT_NEAR(steer.max, 0.49, 1e-5);
  EXPECT_NEAR(rate.max, 2, 1e-5);
}

TEST(Nmpc, StopsWaitsAndGoesOnByTheTimetable) {
  // t, s, x, y, yaw, curvature, speed
  const Trajectory plan{{0, 0, 0, 0, 0, 0, 2},
                        {2.03, 2.03, 2.03, 0, 0, 0, 0},
                        {7.07, 2.03, 2.03, 0, 0, 0, 0},
                        {11.07, 6.03, 6.03, 0, 0, 0, 2},
                        {13.07, 8.03, 8.03, 0, 0, 0, 0}};
  Scene scene = scene_at_speed("bus", 2);
  scene.ego.y = 0.1;
  const Drive result = drive(scene, plan);
  for (const State& state : result.run.states) {
    EXPECT_NEAR(state.x, point_at_time(plan, state.t).x, 0.02) << state.t;
    if (state.t > 2.1 && state.t < 7) {
      EXPECT_EQ(state.speed, 0) << state.t;
    }
  }
  EXPECT_EQ(result.run.states.back().speed, 0);
  EXPECT_EQ(result.run.figures["failed_solves"], 0);
}

TEST(Nmpc, DrivesAlikeWhenTurnedAndMovedToUtm) {
  const Trajectory plan = lane_shift(8, 3.5, 30, 10);
  const Scene scene = scene_at_speed("car", 8);
  const Pose frame{500'000, 5'400'000, kPi};
  Trajectory moved_plan = plan;
  for (PlanPoint& point : moved_plan) {
    const Pose pose = frame * point.pose();
    point = {point.t, point.s, pose.x, pose.y, pose.yaw, point.curvature, point.speed};
  }
  Scene moved = scene;
  moved.ego = {0, frame.x, frame.y, frame.yaw, 8, 0};
  const Vec2 here = drive(scene, plan).run.states[100].position();
  const Vec2 there = drive(moved, moved_plan).run.states[100].position();
  EXPECT_LT(norm(frame.to_world(here) - there), 1e-4);
}

/// Fails from solve number `first` to solve number `last`.
Solver failing(int first, int last) {
  return [=, count = 0](const Problem& problem, const Qp::Trajectory& guess) mutable {
    ++count;
    return count >= first && count <= last ? std::nullopt : sqp_solver(30)(problem, guess);
  };
}

TEST(Nmpc, BridgesOneFailedSolveWithTheLastSolution) {
  const Scene scene = scene_at_speed("car", 8);
  const Trajectory plan = lane_shift(8, 3.5, 30, 30);
  const overtake::Run sound = drive_on(sqp_solver(30), scene, plan, 70);
  const overtake::Run bridged = drive_on(failing(26, 26), scene, plan, 70);
  EXPECT_EQ(bridged.figures["failed_solves"], 1);
  EXPECT_GT(bridged.states[51].steer, 0.03);
  EXPECT_NEAR(bridged.states[51].steer, sound.states[51].steer, 1e-3);
  EXPECT_NEAR(bridged.states[51].speed, 8, 0.01);
}

TEST(Nmpc, BrakesToRestWhileSolvesKeepFailing) {
  const overtake::Run run =
      drive_on(failing(26, 1000), scene_at_speed("car", 8), lane_shift(8, 3.5, 30, 30), 100);
  EXPECT_EQ(run.figures["failed_solves"], 25);
  EXPECT_NEAR(run.states[71].speed, 8 - 5, 0.01);
  EXPECT_EQ(run.states.back().speed, 0);
  EXPECT_GT(run.states.back().steer, 0.02);
}

TEST(Nmpc, RefusesACentreOfGravityOutsideTheWheelbase) {
  const Scene scene = scene_at_speed("car", 8);
  Method method{"nmpc", {{"center_of_gravity", 3}}};
  EXPECT_THROW((void)make_controller(World(scene), lane_shift(8, 0, 10, 10), method), InputError);
}

}  // namespace
}  // namespace overtake::nmpc
