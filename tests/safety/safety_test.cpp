// The shuttle's body reaches 2.975 m ahead of its rear axle, 0.425 m behind and 0.75 m to each
// side.

#include <gtest/gtest.h>

#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/safety/check.hpp"
#include "overtake/safety/clearance.hpp"
#include "overtake/safety/edges.hpp"
#include "support/drives.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

using test::steady_drive;

SafetyReport check(std::string_view json, const std::vector<State>& states) {
  Scene scene = parse_scene(json);
  scene.ego = states.front();
  const World world(scene);
  return check_motion(world, Motion(world, states));
}

/// "safe", or the kinds of violation in order of time.
std::string verdict(std::string_view json, const std::vector<State>& states) {
  std::vector<std::string> kinds;
  for (const Violation& violation : check(json, states).violations) kinds.push_back(violation.kind);
  return kinds.empty() ? "safe" : join(kinds, " ");
}

/// Over the default task's 40 m.
std::vector<State> cruise(double y = 0) { return steady_drive({.y = y, .speed = 4}, 10); }

std::vector<State> standing() { return {State{}}; }

/// By every pair of a corner and a side, with nothing of the library's but `contains`.
double brute_distance(const Box& a, const Box& b) {
  double least = kInfinity;
  for (const auto& [one, other] : {std::pair(a, b), std::pair(b, a)}) {
    const std::array<Vec2, 4> sides = other.corners();
    for (const Vec2 corner : one.corners()) {
      if (other.contains(corner)) return 0;
      for (std::size_t i = 0; i < 4; ++i) {
        const Vec2 side = sides[(i + 1) % 4] - sides[i];
        const double u = std::clamp(dot(corner - sides[i], side) / dot(side, side), 0.0, 1.0);
        least = std::min(least, norm(corner - sides[i] - u * side));
      }
    }
  }
  return separation(a, b) <= 0 ? 0 : least;
}

Obstacle random_obstacle(Random& random, std::string id) {
  Obstacle obstacle{std::move(id),         random.uniform(0, 30),   random.uniform(-14, 14),
                    random.uniform(-3, 3), random.uniform(0.05, 6), random.uniform(0.05, 2)};
  const std::size_t kind = random.index(4);
  if (kind == 1 || kind == 2) obstacle.speed = random.uniform(1, 10);
  if (kind == 2) obstacle.yaw = obstacle.x / 50 + (random.chance(0.5) ? kPi : 0);
  for (TimedPose at{random.uniform(-1, 1), obstacle.x, obstacle.y}; kind == 3 && at.t < 1.5;) {
    obstacle.trajectory.push_back(at);
    at = {at.t + random.uniform(0.3, 0.7), at.x + random.uniform(-2, 2),
          at.y + random.uniform(-2, 2), at.yaw + random.uniform(-1, 1)};
  }
  return obstacle;
}

TEST(Sweep, AgreesWithBruteForce) {
  int clear = 0;
  int breached = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Scene scene = default_scene(vehicle_preset(seed % 2 == 0 ? "bus" : "car"));
    scene.road.centerline.clear();
    for (int s = -20; s < 70; ++s)
      scene.road.centerline.push_back(along_arc({}, 0.02, s).position());
    scene.obstacles = {random_obstacle(random, "a"), random_obstacle(random, "b")};
    scene.ego = {.speed = random.uniform(2, 10), .steer = random.uniform(-0.4, 0.4)};
    const World world(scene);
    const Motion motion(world, steady_drive(scene.ego, 2, 0, 0.5, scene.vehicle));
    const auto distance_at = [&](double t) {
      double least = kInfinity;
      for (std::size_t i = 0; i < 2; ++i) {
        if (t < world.traffic.appears_at(i)) continue;
        least = std::min(least, brute_distance(scene.vehicle.body(motion.state_at(t).pose()),
                                               world.traffic.box_at(i, t)));
      }
      return least;
    };
    double sampled = kInfinity;
    for (int ms = 0; ms <= 2000; ms += 4) sampled = std::min(sampled, distance_at(ms / 1000.0));

    // No sample is nearer than what was found, and what was found really happens.
    const Approach found = closest_approach(world, motion).value();
    EXPECT_LE(found.gap.distance, sampled + kSweepTolerance);
    EXPECT_NEAR(found.gap.distance, distance_at(found.t), 1e-6);
    if (distance_at(0) < 0.5) continue;
    const bool safe = breaches_of(world, motion).empty();
    EXPECT_EQ(safe, found.gap.distance >= 0.5);
    ++(safe ? clear : breached);
  }
  EXPECT_GT(clear, 30);
  EXPECT_GT(breached, 20);
}

TEST(Clearance, APoleBetweenTwoSamplesIsHit) {
  const SafetyReport report =
      check(R"({"obstacles": [{"id": "pole", "x": 25, "y": 0.7, "length": 0.05, "width": 0.05}]})",
            steady_drive({.speed = 4}, 10, 0, 5));
  ASSERT_EQ(report.violations.size(), 1);
  EXPECT_CONTAINS(report.violations[0].message, "pole is hit at s = 2");
}

TEST(Clearance, ABulletBetweenTwoSamplesIsHit) {
  EXPECT_EQ(verdict(R"({"obstacles": [{"x": 21.5, "y": -757.5, "yaw": 1.5707963, "speed": 150,
                                       "length": 0.1, "width": 0.1}]})",
                    cruise()),
            "clearance");
}

TEST(Clearance, IsKeptToTheMillimetre) {
  const char* scene =
      R"({"obstacles": [{"id": "van", "x": 20, "y": 2.25, "length": 4, "width": 2}]})";
  EXPECT_EQ(verdict(scene, cruise()), "safe");
  const Violation violation = check(scene, cruise(0.001)).violations.at(0);
  EXPECT_CONTAINS(violation.message, "van is 0.4990 m away");
  EXPECT_EQ(violation.obstacle, "van");
  EXPECT_EQ(violation.needed, 0.5);
  EXPECT_NEAR(*violation.available, 0.499, 1e-9);
}

TEST(Clearance, OverhangsPassOverWhatIsLowAndWheelsDoNot) {
  const auto with_height = [](const std::string& height) {
    return R"({"vehicle": "bus", "obstacles": [{"x": 13, "y": 0, "length": 1, "width": 1)" +
           height + "}]}";
  };
  const std::vector<State> to_4_m = steady_drive({.speed = 4}, 2, -2);
  EXPECT_EQ(verdict(with_height(R"(, "height": 0.2)"), to_4_m), "safe");
  EXPECT_EQ(verdict(with_height(R"(, "height": 0.25)"), to_4_m), "clearance");
  EXPECT_EQ(verdict(with_height(""), to_4_m), "clearance");
  EXPECT_EQ(verdict(with_height(R"(, "height": 0.2)"), cruise()), "clearance");
}

TEST(Clearance, WhatStartsTooNearMayStayAsNearButNotComeNearer) {
  const char* wall = R"({"obstacles": [{"x": 0, "y": 1.45, "length": 20, "width": 1}]})";
  EXPECT_EQ(verdict(wall, cruise()), "safe");
  EXPECT_EQ(verdict(wall, steady_drive({.yaw = 0.005, .speed = 4}, 10)), "clearance");
}

TEST(Clearance, WhatWasLeftBehindGetsItsFullClearanceBack) {
  EXPECT_EQ(verdict(R"({"obstacles": [{"length": 1, "width": 1, "trajectory": [
      {"t": 0, "x": 1, "y": 1.45, "yaw": 0}, {"t": 2, "x": 1, "y": 4, "yaw": 0},
      {"t": 4, "x": 1, "y": 1.55, "yaw": 0}, {"t": 5, "x": 1, "y": 1.55, "yaw": 0}]}]})",
                    standing()),
            "clearance");
}

TEST(Hold, LastsTenSeconds) {
  // Its near end comes within 0.5 m when its centre is at 2.975 + 0.5 + 2 m.
  const auto oncoming = [](const std::string& x) {
    return R"({"obstacles": [{"y": 0, "yaw": 3.14159265, "length": 4, "width": 2, "speed": 1, "x": )" +
           x + "}]}";
  };
  EXPECT_EQ(verdict(oncoming("15.4"), standing()), "clearance");
  EXPECT_EQ(verdict(oncoming("15.55"), standing()), "safe");
}

TEST(RearEnder, IsReportedButExcused) {
  const SafetyReport report = check(
      R"({"obstacles": [{"id": "late", "x": -15, "y": 0, "length": 4, "width": 2, "speed": 3}]})",
      standing());
  EXPECT_TRUE(report.safe());
  ASSERT_EQ(report.excused.size(), 1);
  EXPECT_CONTAINS(report.excused[0].message, "late runs up from behind");
}

TEST(RearEnder, IsNoExcuseInThePassingLane) {
  EXPECT_EQ(verdict(R"({"obstacles": [{"x": -15, "y": 3, "length": 4, "width": 2, "speed": 3}]})",
                    {State{.y = 3}}),
            "clearance");
  // It starts behind in the ego's lane and overtakes; the ego drifts out into its way.
  EXPECT_CONTAINS(verdict(R"({"obstacles": [{"length": 4, "width": 2, "trajectory": [
      {"t": 0, "x": -30, "y": 0}, {"t": 2, "x": -14, "y": 3}, {"t": 3, "x": -6, "y": 3}]}]})",
                          steady_drive({.yaw = 0.08, .speed = 4}, 8)),
                  "clearance");
}

TEST(RearEnder, IsNoExcuseForHittingItLater) {
  const SafetyReport report = check(R"({"obstacles": [{"length": 4, "width": 2, "trajectory": [
      {"t": 0, "x": -8, "y": 0, "yaw": 0}, {"t": 3, "x": 30, "y": 0, "yaw": 0},
      {"t": 4, "x": 30, "y": 0, "yaw": 0}]}]})",
                                    cruise());
  EXPECT_EQ(report.excused.size(), 1);
  ASSERT_EQ(report.violations.size(), 1);
  EXPECT_NEAR(*report.violations[0].t, (28 - 2.975) / 4, 0.1);
}

TEST(Edges, TheWholeBodyStaysOnTheRoad) {
  EXPECT_EQ(verdict("{}", cruise(-0.75)), "safe");
  const Violation violation =
      check("{}", steady_drive({.yaw = -0.02, .speed = 4}, 10)).violations.at(0);
  EXPECT_CONTAINS(violation.message, "over the road's right edge");
  EXPECT_NEAR(*violation.available, 1.5 - 0.75 - 42.975 * 0.02, 1e-3);
}

TEST(Edges, OnlyTheOverhangsMayCrossASweepStrip) {
  const auto room = [](double sweep, double y) {
    Scene scene = parse_scene(R"({"vehicle": "bus", "road": {"right": 3}})");
    scene.road.sweep_right = {{sweep}};
    return edge_room(World(scene), {0, y, -0.2}, 20).room;
  };
  const double side = 1.27 * std::cos(0.2);
  const double nose = 3 - side - 9.34 * std::sin(0.2);
  const double wheel = 3 - side - 6 * std::sin(0.2);
  EXPECT_NEAR(room(0, 0), nose, 1e-6);
  EXPECT_NEAR(room(0.3, 0), nose + 0.3, 1e-6);
  EXPECT_NEAR(room(2, 0), wheel, 1e-6);
  EXPECT_NEAR(room(2, -1), wheel - 1, 1e-6);
}

TEST(Edges, APinchBetweenTwoSamplesIsCaught) {
  EXPECT_EQ(verdict(R"({"road": {"centerline": [[-5, 0], [25, 0], [26, 0], [27, 0], [99, 0]],
                                 "right": [1.5, 1.5, 0.7, 1.5, 1.5]}})",
                    steady_drive({.speed = 4}, 10, 0, 5)),
            "road_edge");
}

TEST(Edges, AStartOutsideMayStayAsFarOutButNoFarther) {
  EXPECT_EQ(verdict("{}", cruise(-1)), "safe");
  EXPECT_EQ(verdict("{}", steady_drive({.y = -1, .yaw = -0.005, .speed = 4}, 10)), "road_edge");
}

TEST(Edges, TheFrontStaysShortOfTheRoadsEnd) {
  const std::vector<State> to_4_m = steady_drive({.speed = 4}, 2, -2);
  EXPECT_EQ(verdict(R"({"road": {"centerline": [[-5, 0], [7, 0]]}})", to_4_m), "safe");
  EXPECT_EQ(verdict(R"({"road": {"centerline": [[-5, 0], [6.9, 0]]}})", to_4_m), "road_end");
}

TEST(Limits, EachHasItsOwnKind) {
  const char* yard = R"({"road": {"left": 50, "right": 50}})";
  EXPECT_EQ(verdict(yard, steady_drive({.speed = 3.1}, 1, -3.1)), "max_decel");
  EXPECT_EQ(verdict(yard, steady_drive({}, 2, 1.1)), "max_accel ending");
  EXPECT_EQ(verdict(yard, steady_drive({.speed = 4}, 10, 0.03)), "max_speed");
  EXPECT_EQ(verdict(yard, {{.steer = 0.49}, {.t = 0.1, .steer = 0.51}}), "max_steer");
  EXPECT_EQ(verdict(yard, {{}, {.t = 0.1, .steer = 0.06}}), "max_steer_rate");
  EXPECT_EQ(verdict(R"({"vehicle": "model-car"})", {{}, {.t = 1, .steer = -0.48}}), "min_steer");
  // 4 m/s on a radius of 2.55 / tan 0.4 m.
  const Violation lateral =
      check(yard, steady_drive({.speed = 3, .steer = 0.4}, 1, 1)).violations.at(0);
  EXPECT_EQ(lateral.kind, "max_lateral_accel");
  EXPECT_NEAR(*lateral.needed, 16 / 6.031, 0.1);
}

TEST(Limits, AStartAboveTheTopSpeedMayOnlySlowDown) {
  EXPECT_EQ(verdict("{}", steady_drive({.speed = 6}, 3, -2)), "safe");
  EXPECT_EQ(verdict("{}", steady_drive({.speed = 6}, 7, 0.1)), "max_speed");
}

TEST(Ending, OnTheMoveIsPastTheDistanceAndInLane) {
  EXPECT_EQ(verdict("{}", cruise()), "safe");
  EXPECT_EQ(check("{}", steady_drive({.speed = 4}, 5)).violations.at(0).message,
            "it ends at 4.0 m/s after 20.0 m of 40.0 m");
  EXPECT_EQ(verdict("{}", cruise(3)), "ending");
}

TEST(Ending, OnTheMoveIsAbleToBrake) {
  // From 4 m/s it needs 16 / 6 m, so with the clearance its lane must be free up to x = 46.14.
  const auto car_at = [](const std::string& x) {
    return R"({"obstacles": [{"y": 0, "length": 4, "width": 2, "x": )" + x + "}]}";
  };
  EXPECT_EQ(verdict(car_at("48.2"), cruise()), "safe");
  EXPECT_EQ(verdict(car_at("48.1"), cruise()), "ending");
  EXPECT_EQ(verdict(R"({"road": {"centerline": [[-5, 0], [45.7, 0]]}})", cruise()), "safe");
  EXPECT_EQ(verdict(R"({"road": {"centerline": [[-5, 0], [45.6, 0]]}})", cruise()), "ending");
}

}  // namespace
}  // namespace overtake
