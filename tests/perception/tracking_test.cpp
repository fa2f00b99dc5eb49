#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>
#include <utility>

#include "overtake/formats/cloud_reader.hpp"
#include "overtake/formats/json.hpp"
#include "overtake/formats/pose_file.hpp"
#include "perception/scans.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace overtake::test {
namespace {

Obstacle moving(Obstacle obstacle, double speed) {
  obstacle.speed = speed;
  return obstacle;
}

/// For each frame at 10 Hz, the detected obstacle nearest to the scene's first.
std::vector<Obstacle> follow_first(const Scene& scene, int frames,
                                   const Rig& rig = single_lidar({})) {
  const World world(scene);
  const LidarSimulator lidar(world, rig, {.kerb = 0.12});
  Perceiver perceiver(scene);
  std::vector<Obstacle> seen;
  for (int i = 0; i < frames; ++i) {
    const Scene now = perceiver.observe(lidar.scan(ego_pose_at(world, i / 10.0), i / 10.0));
    EXPECT_NEAR(now.ego.speed, scene.ego.speed, 0.01);
    const Obstacle* nearest =
        nearest_to(now.obstacles, world.traffic.pose_at(0, i / 10.0).position());
    seen.push_back(nearest != nullptr ? *nearest : Obstacle{});
  }
  return seen;
}

Scene driving_past(std::vector<Obstacle> obstacles, double speed) {
  Scene scene = street_with(std::move(obstacles));
  scene.ego.speed = speed;
  return scene;
}

TEST(Lidar, RingsLieWhereTheBeamsMeetTheGround) {
  const PointCloud scan = raw_scan(street_with({}), 16, {.range_noise = 0});
  ASSERT_EQ(scan.size(), 7 * 1800);  // The beam at -1 degree would reach 103 m.
  EXPECT_NEAR(norm(scan.points[0].xy()), 1.8 / std::tan(15 * kDegree), 1e-9);
  for (const Vec3& point : scan.points) ASSERT_NEAR(point.z, -1.8, 1e-9);
}

TEST(Lidar, EveryReturnIsOnASurfaceAndNoneIsInAShadow) {
  const Scene scene = street_with({solid(12, 0, 4, 2, 2.5)});
  const PointCloud scan = raw_scan(scene, 32, {.range_noise = 0, .slope = 0.05, .kerb = 0.12});
  std::map<std::string, int> count;
  for (const Vec3& p : scan.points) {
    const double height = p.z + 1.8 - 0.05 * std::max(p.x - 10, 0.0);
    const double past_edge = std::max(p.y - 4.5, -1.5 - p.y);
    std::string surface = "none";
    if (std::abs(p.x - 10) < 1e-6 && std::abs(p.y) <= 1) surface = "box";
    if (std::abs(past_edge) < 1e-6 && height < 0.12) surface = "kerb";
    if (std::abs(height - (past_edge > 0 ? 0.12 : 0)) < 1e-6)
      surface = past_edge > 0 ? "verge" : "road";
    ++count[surface];
    ASSERT_FALSE(p.x > 10.01 && std::abs(p.y) < 0.099 * p.x && p.z < 0.07 * p.x);
  }
  EXPECT_FALSE(count.contains("none"));
  for (const char* surface : {"box", "kerb", "verge", "road"})
    EXPECT_GT(count[surface], 100) << surface;
}

TEST(Lidar, NoiseIsSeededAndHasItsDeviation) {
  const Scene scene = street_with({});
  const PointCloud exact = raw_scan(scene, 16, {.range_noise = 0});
  const PointCloud noisy = raw_scan(scene, 16, {.range_noise = 0.05});
  EXPECT_TRUE(noisy.points == raw_scan(scene, 16, {.range_noise = 0.05}).points);
  EXPECT_FALSE(noisy.points == raw_scan(scene, 16, {.range_noise = 0.05, .seed = 2}).points);
  double squares = 0;
  for (std::size_t i = 0; i < exact.size(); ++i)
    squares += square(norm(noisy.points[i] - exact.points[i]));
  EXPECT_NEAR(std::sqrt(squares / static_cast<double>(exact.size())), 0.05, 0.002);
}

TEST(Lidar, TheShuttlesRigSeesWhatTheRoofLidarCannot) {
  const Scene scene = street_with({solid(4, 0, 0.3, 0.3, 0.5), solid(2, -1.6, 0.3, 0.3, 0.5)});
  const World world(scene);
  const Rig five = shuttle_rig(scene.vehicle);
  EXPECT_EQ(obstacles_in(LidarSimulator(world, five).scan({}, 0)).size(), 2);
  EXPECT_EQ(obstacles_in(LidarSimulator(world, {five.front()}).scan({}, 0)).size(), 0);
}

TEST(Tracking, MeasuresTheSpeedOfWhatMoves) {
  struct Case {
    Obstacle car;
    double ego_speed;
  };
  for (const auto& [car, ego_speed] :
       {Case{moving(car_at(18, 0), 1), 3}, Case{moving(car_at(15, 0), 8), 4},
        Case{moving(car_at(45, 3, kPi), 12), 3}, Case{moving(car_at(-12, 3), 9), 3},
        Case{moving(car_at(-9, 3.5), 24), 21},                      // It draws alongside.
        Case{moving(solid(15, -4, 0.5, 0.5, 3, kPi / 2), 1.4), 1},  // Too tall for a person.
        Case{moving(car_at(20, -12, kPi / 2), 6), 0},
        Case{moving(solid(12, -4, 0.4, 0.5, 1.7, kPi / 2), 1.4), 1}}) {
    const std::vector<Obstacle> seen = follow_first(driving_past({car}, ego_speed), 36);
    for (std::size_t i = 6; i < seen.size(); ++i) {
      SCOPED_TRACE(fmt::format("{} m/s from x = {}, frame {}", car.speed, car.x, i));
      EXPECT_EQ(seen[i].id, seen[5].id);
      EXPECT_NEAR(seen[i].speed, car.speed, 0.3);
      EXPECT_NEAR(wrap_angle(seen[i].yaw - car.yaw), 0, 0.25);
    }
  }
}

TEST(Tracking, AParkedBusStaysParkedAndGetsItsLength) {
  const Obstacle bus = solid(26, 3, 15, 2.5, 3.2);
  const std::vector<Obstacle> seen = follow_first(driving_past({bus}, 8), 55);
  EXPECT_TRUE(seen.front().length_assumed);
  EXPECT_LT(seen.front().length, 14.5);
  for (const Obstacle& obstacle : seen) {
    EXPECT_EQ(obstacle.id, seen.front().id);
    EXPECT_EQ(obstacle.speed, 0);
  }
  EXPECT_FALSE(seen.back().length_assumed);
  EXPECT_NEAR(seen.back().length, 15, 0.4);
  EXPECT_NEAR(seen.back().x, 26, 0.3);
}

TEST(Tracking, WallsAndRowsOfCarsDoNotTravelWithTheEgo) {
  Scene scene = driving_past({solid(40, 6, 120, 0.3, 2)}, 4);
  for (int i = 0; i < 8; ++i) scene.obstacles.push_back(car_at(8 + 5.8 * i, -2.6));
  const World world(scene);
  for (const std::size_t beams : {16, 32}) {
    const LidarSimulator lidar(world, single_lidar({}, beams));
    Perceiver perceiver(scene);
    for (int i = 0; i < 40; ++i) {
      for (const Obstacle& obstacle :
           perceiver.observe(lidar.scan(ego_pose_at(world, i / 10.0), i / 10.0)).obstacles) {
        EXPECT_EQ(obstacle.speed, 0) << fmt::format("{} beams, frame {}: {} at {}, {}", beams, i,
                                                    obstacle.class_name, obstacle.x, obstacle.y);
      }
    }
  }
}

TEST(Tracking, APedestrianKeepsItsIdBehindAPillar) {
  const Obstacle walker = moving(solid(16, -2.5, 0.4, 0.4, 1.7, kPi / 2), 1.5);
  const std::vector<Obstacle> seen =
      follow_first(driving_past({walker, solid(10, 0, 0.6, 0.6, 3)}, 0), 32);
  EXPECT_NEAR(seen[17].y, 0.05, 0.5);  // Wholly hidden.
  EXPECT_NEAR(seen[17].x, 16, 0.5);
  EXPECT_EQ(seen.back().id, seen.front().id);
}

TEST(Tracking, TimeMustGoForward) {
  Tracker tracker;
  EXPECT_TRUE(tracker.update({}, 5, {}).empty());
  EXPECT_CONTAINS(error_of([&] { return tracker.update({}, 5, {}); }), "must be later");
}

TEST(Tracking, ParkedCarsInKittiKeepTheirIdsAndStandStill) {
  SKIP_WITHOUT_REAL_DATA();
  const std::string folder = real_data_path("lidar/kitti-tracking-0001");
  ByteStream pose_file = ByteStream::open(folder + "/poses.estimated.txt");
  std::vector<std::string> warnings;
  const PoseTrack poses = read_poses(pose_file, warnings);
  Perceiver perceiver(default_scene());
  std::map<double, std::string> id_of_label;
  double sightings = 0;
  double steady = 0;
  for (std::size_t i = 0; i < poses.poses.size(); ++i) {
    PointCloud scan = read_cloud_file(fmt::format("{}/velodyne/{:06}.bin", folder, i));
    scan.info = {.time = 0.1 * static_cast<double>(i), .map_from_cloud = poses.poses[i]};
    const Scene scene = perceiver.observe(scan);
    const Json labels = parse_json(read_file(fmt::format("{}/{:06}.boxes.json", folder, i)));
    for (const JsonView& label : JsonView(labels).at("boxes").items()) {
      if (label.at("points").number() < 20) continue;
      const Vec2 place =
          scene.ego.pose().to_world({label.at("x").number(), label.at("y").number()});
      const Obstacle& found = *nearest_to(scene.obstacles, place);
      const std::string before =
          std::exchange(id_of_label[label.at("track_id").number()], found.id);
      if (i < 5 || before.empty()) continue;
      ++sightings;
      steady += found.id == before && found.speed < 0.5 && distance(found.box(), place) < 1 ? 1 : 0;
    }
  }
  EXPECT_GT(sightings, 50);
  EXPECT_GT(steady / sightings, 0.9);
  fmt::print("{} of {} sightings are steady\n", steady, sightings);
}

}  // namespace
}  // namespace overtake::test
