#include <fmt/core.h>
#include <gtest/gtest.h>

#include "overtake/core/random.hpp"
#include "overtake/formats/camera_file.hpp"
#include "overtake/formats/cloud_reader.hpp"
#include "perception/scans.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace overtake::test {
namespace {

constexpr double kRoad = -1.8;  // The z of the ground in a raw scan.

/// Points 5 cm apart on an upright rectangle.
void add_face(PointCloud& scan, Vec2 from, Vec2 to, Range height, double noise = 0,
              std::uint64_t seed = 1) {
  Random random(seed);
  const std::size_t across = step_count(norm(to - from), 0.05);
  const std::size_t up = step_count(height.size(), 0.05);
  for (std::size_t i = 0; i <= across; ++i) {
    for (std::size_t k = 0; k <= up; ++k) {
      const Vec2 at = mix(from, to, static_cast<double>(i) / static_cast<double>(across));
      const double z =
          kRoad + mix(height.min, height.max, static_cast<double>(k) / static_cast<double>(up));
      scan.points.push_back({at.x + random.normal(noise), at.y + random.normal(noise), z});
    }
  }
}

const PointCloud& empty_road() {
  static const PointCloud scan = raw_scan(street_with({}), 16);
  return scan;
}

TEST(Ground, ASlopeIsNoObstacleAndHeightsCountFromIt) {
  for (const double slope : {0.1, -0.1}) {
    for (const std::size_t beams : {16, 32, 64, 128}) {
      SCOPED_TRACE(fmt::format("slope {}, {} beams", slope, beams));
      const LidarSettings ground{.max_range = 50, .slope = slope};
      EXPECT_EQ(obstacles_in(raw_scan(street_with({}), beams, ground)).size(), 0);
      if (slope > 0 && beams == 64) continue;  // Its highest beam passes beneath the car.
      const auto found = obstacles_in(raw_scan(street_with({car_at(40, 0)}), beams, ground));
      ASSERT_EQ(found.size(), 1);
      EXPECT_TRUE(is_covered(found, {37.85, 0}));
      EXPECT_NEAR(*found[0].height, 1.5, beams == 16 ? 1.2 : 0.5);
    }
  }
}

TEST(Ground, APitchedSensorAndABumpLeaveOnlyTheBox) {
  const Scene scene = street_with({solid(9, 0, 0.6, 6, 0.08), solid(15, 0, 0.5, 0.5, 0.3)});
  for (const double pitch : {3 * kDegree, -3 * kDegree}) {
    const auto found =
        obstacles_in(raw_scan(scene, 64, {}, transform_from_rpy({0, 0, 1.8}, 0, pitch, 0)));
    ASSERT_EQ(found.size(), 1) << pitch;
    EXPECT_NEAR(found[0].x, 15, 0.4);
  }
}

TEST(Ground, ACarIsFoundWhereTheRoadGivesNoReturns) {
  PointCloud scan = raw_scan(street_with({car_at(20, 0)}), 16);
  std::erase_if(scan.points, [](const Vec3& p) { return p.z < kRoad + 0.05 && norm(p.xy()) > 8; });
  const auto found = obstacles_in(scan);
  ASSERT_EQ(found.size(), 1);
  EXPECT_TRUE(is_covered(found, {17.8, 0.8}) && is_covered(found, {22.2, -0.8}));
}

TEST(Ground, NeedsNoSensorHeight) {
  const Scene scene = street_with({car_at(15, 0)});
  for (const std::size_t beams : {16, 64}) {
    EXPECT_EQ(obstacles_in(raw_scan(scene, beams, {}, {.translation = {0, 0, 0.6}})).size(), 1);
    PointCloud from_ground = raw_scan(scene, beams, {.kerb = 0.15});
    for (Vec3& point : from_ground.points) point.z -= kRoad;
    EXPECT_EQ(obstacles_in(from_ground).size(), 1) << beams;
  }
}

TEST(Ground, ReflectionsUnderTheRoadRaiseNoObstacles) {
  for (const std::size_t beams : {16, 32, 64}) {
    PointCloud scan = raw_scan(street_with({car_at(15, 0)}), beams);
    Random random(beams);
    for (Vec3& point : scan.points) {
      const bool in_puddle = norm(point.xy() - Vec2{8, 2}) < 1.5;
      if (point.z > kRoad + 0.05 || !(in_puddle || random.chance(0.02))) continue;
      point = (in_puddle ? 1.5 : random.uniform(1.1, 2)) * point;
    }
    const auto found = obstacles_in(scan);
    ASSERT_EQ(found.size(), 1) << beams;
    EXPECT_NEAR(*found[0].height, 1.4, 0.4);
  }
}

TEST(Ground, EveryMethodFindsACarOnAFlatRoad) {
  for (const FilterMethod& method : ground_methods()) {
    PointCloud scan = raw_scan(street_with({car_at(15, 0)}), 32);
    FilterChain({"ground"}, {}, method.name).apply(scan);
    EXPECT_GT(scan.size(), 300) << method.name;
    const auto found = obstacles_in(scan);
    ASSERT_EQ(found.size(), 1) << method.name;
    EXPECT_NEAR(*found[0].height, 1.5, 0.05) << method.name;
  }
}

TEST(Ground, BeatsPatchworkOnLabelledScans) {
  SKIP_WITHOUT_REAL_DATA();
  const auto f1_of = [](const char* points, const char* labels, const std::string& method) {
    PointCloud scan =
        read_cloud_file(real_data_path(fmt::format("lidar/semantic-kitti/{}", points)));
    const std::string bytes =
        read_file(real_data_path(fmt::format("lidar/semantic-kitti/{}", labels)));
    scan.set_field({"label", Scalar::kUint16, 2, {bytes.begin(), bytes.end()}});
    const auto count =
        [&] {  // Of other points and of ground points, without those that are not scored.
          std::array<double, 2> counts{};
          for (std::size_t i = 0; i < scan.size(); ++i) {
            const auto label = static_cast<int>(scan.fields[1].value(i));
            const Vec3& p = scan.points[i];
            if (label < 2 || label == 70 || p.x < -20 || p.x > 60 || std::abs(p.y) > 20) continue;
            ++counts[label == 40 || label == 44 || label == 48 || label == 49 || label == 60 ||
                     label == 72];
          }
          return counts;
        };
    const auto [others, ground] = count();
    FilterChain({"ground"}, {}, method).apply(scan);
    const auto [others_left, ground_left] = count();
    return 200 * (ground - ground_left) / (2 * ground - ground_left + others - others_left);
  };
  for (const FilterMethod& method : ground_methods()) {
    const double first =
        f1_of("seq00/velodyne/000000.bin", "seq00/labels/000000.label", method.name);
    const double second = f1_of("parallel-gs/000056.bin", "parallel-gs/000056.label", method.name);
    fmt::print("{}: F1 {:.2f} and {:.2f}\n", method.name, first, second);
    EXPECT_GT(first, method.name == "surface" ? 99.26 : 98);
    EXPECT_GT(second, method.name == "surface" ? 97.0 : 95);
  }
}

TEST(Detection, TheOwnBodyIsIgnoredButNotSomeoneBesideIt) {
  PointCloud scan = empty_road();
  add_face(scan, {2.5, -0.6}, {2.5, 0.6}, {0.8, 0.9});   // The bonnet.
  add_face(scan, {-1, 1}, {-0.8, 1.5}, {1.1, 1.3});      // A mast.
  add_face(scan, {1.4, -1}, {1.6, -1.15}, {0.95, 1.1});  // A mirror.
  EXPECT_EQ(obstacles_in(scan).size(), 0);
  add_face(scan, {0.8, 1.2}, {1.2, 1.2}, {1.0, 1.8});  // The lower half is beneath the beams.
  add_face(scan, {3.3, -0.2}, {3.3, 0.2}, {0.8, 1.2});
  EXPECT_EQ(obstacles_in(scan).size(), 2);
}

TEST(Detection, SizeNeverDeletesAnObstacle) {
  PointCloud scan = empty_road();
  add_face(scan, {5, 1}, {5, 3.5}, {0.3, 3.2}, 0.01);
  for (const std::uint64_t seed : {1, 2}) add_face(scan, {5, 1}, {17, 1}, {0.3, 3.2}, 0.01, seed);
  ASSERT_GT(scan.size() - empty_road().size(), 30'000);
  const auto found = obstacles_in(scan);
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].class_name, "truck");
  EXPECT_TRUE(is_covered(found, {5, 3.5}) && is_covered(found, {17, 1}));
  EXPECT_NEAR(found[0].width, 2.5, 0.25);
}

TEST(Detection, TwoCarsAreTwoAndOneIsOne) {
  EXPECT_EQ(obstacles_in(raw_scan(street_with({car_at(15, -1.65), car_at(15, 1.65)}), 32)).size(),
            2);
  EXPECT_EQ(obstacles_in(raw_scan(street_with({car_at(7, 3), car_at(12.9, 3)}), 64)).size(), 2);
  for (const double y : {0.0, 2.0, 4.0}) {
    EXPECT_EQ(obstacles_in(raw_scan(street_with({car_at(30, y)}), 16)).size(), 1) << y;
  }
}

TEST(Detection, ACarByABentWallLeavesTheFreeLaneFree) {
  Scene scene = street_with({car_at(14, -0.3)});
  for (int i = -10; i < 50; ++i) {  // It bends away on both sides of the car.
    const double x = i + 0.5;
    scene.obstacles.push_back(
        solid(x, -1.6 - 0.004 * square(x - 14), 1.05, 0.2, 2, -0.008 * (x - 14)));
  }
  for (const std::size_t beams : {16, 32, 64}) {
    const auto found = obstacles_in(raw_scan(scene, beams));
    EXPECT_TRUE(is_covered(found, {11.8, 0.55}) && is_covered(found, {16.2, 0.5}) &&
                is_covered(found, {3, -2}));
    for (const Obstacle& obstacle : found) {
      EXPECT_GT(distance(obstacle.box(), box_at({20, 3, 0}, 80, 4)), 0) << beams << obstacle.id;
      EXPECT_GT(distance(obstacle.box(), box_at({5, 0, 0}, 12, 2)), 0) << beams << obstacle.id;
    }
  }
}

TEST(Detection, ARearFaceHasASteadyYawAndAnAssumedLength) {
  for (const double yaw : {0.0, 12 * kDegree, -25 * kDegree}) {
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
      SCOPED_TRACE(fmt::format("yaw {}, seed {}", yaw, seed));
      const Pose rear{18, 0.5, yaw};
      PointCloud scan = empty_road();
      add_face(scan, rear.to_world({0, -0.9}), rear.to_world({0, 0.9}), {0.3, 1.4}, 0.02, seed);
      const auto found = obstacles_in(scan);
      ASSERT_EQ(found.size(), 1);
      EXPECT_NEAR(found[0].yaw, yaw, 3 * kDegree);
      EXPECT_TRUE(found[0].length_assumed);
      EXPECT_TRUE(is_covered(found, rear.to_world({4.8, 0})));
      EXPECT_FALSE(is_covered(found, rear.to_world({-0.3, 0})));
    }
  }
}

TEST(Detection, ACarThatShowsTwoSidesIsMeasured) {
  for (const double yaw : {0.0, -0.3, 0.9, 1.5}) {
    const auto found = obstacles_in(raw_scan(street_with({car_at(9, 5, yaw)}), 64));
    ASSERT_EQ(found.size(), 1);
    EXPECT_EQ(found[0].class_name, "car");
    EXPECT_FALSE(found[0].length_assumed) << yaw;
    EXPECT_NEAR(std::remainder(found[0].yaw - yaw, kPi), 0, 2 * kDegree);
    EXPECT_NEAR(found[0].length, 4.4, 0.25);
    EXPECT_NEAR(found[0].width, 1.8, 0.25);
  }
}

TEST(Detection, KeepsAPoleAChildAndADistantPedestrian) {
  const Scene scene = street_with(
      {solid(12, 0, 0.05, 0.05, 2), solid(20, 2, 0.25, 0.3, 1.1), solid(45, -3, 0.3, 0.5, 1.75)});
  for (const std::size_t beams : {16, 32, 64}) {
    const auto found = obstacles_in(raw_scan(scene, beams));
    ASSERT_EQ(found.size(), 3) << beams;
    EXPECT_EQ(found[0].class_name, "pole");
    EXPECT_TRUE(is_covered(found, {19.9, 2}) && is_covered(found, {44.85, -3}));
  }
}

TEST(Detection, ABranchConcernsTheBusAndNotTheShuttle) {
  PointCloud scan = empty_road();
  add_face(scan, {15, -1}, {15, 1}, {3, 3.1});
  EXPECT_EQ(obstacles_in(scan).size(), 0);
  EXPECT_EQ(obstacles_in(scan, vehicle_preset("bus")).size(), 1);
}

TEST(Detection, SnowflakesAreNoObstacles) {
  PointCloud scan = empty_road();
  Random random(3);
  for (int i = 0; i < 400; ++i) {
    scan.points.push_back(
        {random.uniform(-9, 9), random.uniform(-9, 9), kRoad + random.uniform(0.5, 3)});
  }
  EXPECT_LE(obstacles_in(scan).size(), 1);
}

TEST(Detection, MapCoordinatesGiveTheSameObstaclesMovedAlike) {
  const Pose ego{500'000, 5'400'000, 2};
  PointCloud scan = raw_scan(street_with({car_at(9, 4)}), 32);
  const Obstacle local = obstacles_in(scan).at(0);
  transform_cloud(scan, transform_from_pose(ego, 300));
  const Obstacle moved = obstacles_in(scan).at(0);
  EXPECT_LT(norm(moved.box().center - ego.to_world(local.box().center)), 0.01);
  scan.info.cloud_from_sensor = {};
  EXPECT_CONTAINS(error_of([&] { return obstacles_in(scan); }), "give its pose");
}

TEST(Detection, KittiScansNeverBlockTheStartAndCoverTheCarAhead) {
  SKIP_WITHOUT_REAL_DATA();
  for (const std::string& file : scan_files(real_data_path("lidar/kitti-object/velodyne"))) {
    const auto found = obstacles_in(read_cloud_file(file));
    for (const Obstacle& obstacle : found)
      EXPECT_GT(distance(obstacle.box(), Vehicle().body({})), 0.2) << file;
    if (!file.ends_with("000007.bin")) continue;
    for (const Vec2 corner : box_at({25.29, 0.7, 0.02}, 3.2, 1.66).corners())
      EXPECT_TRUE(is_covered(found, corner, 0.25));
  }
}

/// 1000 x 600 pixels with a focal length of 500, at the lidar and looking along x.
Camera test_camera() {
  ByteStream json =
      ByteStream::of_memory(R"({"width":1000,"height":600,"fx":500,"fy":500,"cx":500,"cy":300})");
  return read_camera(json);
}

TEST(Camera, EachFormatOfBoxesGivesABusItsLength) {
  // The rear of the bus, 2 m wide and 2 m tall at 20 m, spans pixels 475 to 525 and 295 to 345.
  const PointCloud scan = raw_scan(street_with({solid(25, 0, 10, 2, 2), car_at(12, -5)}), 64);
  for (const char* text : {"5 0.5 0.533 0.05 0.083 0.9\n9 0.1 0.1 0.05 0.05\n",
                           "Tram 0 0 0 475 295 525 345 2 2 10 0 0 25 0\nDontCare -1 -1 -10 1 1 9 9 "
                           "-1 -1 -1 -1 -1 -1 -10\n",
                           R"([{"frame_id":1,"objects":[{"class_id":5,"name":"bus","confidence":0.9,
            "relative_coordinates":{"center_x":0.5,"center_y":0.533,"width":0.05,"height":0.083}}]}])"}) {
    ByteStream bytes = ByteStream::of_memory(text);
    const CameraFrame image{test_camera(), read_image_boxes(bytes, {1000, 600}).at(0)};
    const auto found = Perceiver(default_scene()).observe(scan, &image).obstacles;
    ASSERT_EQ(found.size(), 2);
    EXPECT_EQ(found[0].class_name, "car");
    EXPECT_EQ(found[1].class_name, "bus");
    EXPECT_NEAR(found[1].length, 12, 0.01);
  }
  EXPECT_NEAR(obstacles_in(scan).at(1).length, 5, 0.01);
}

TEST(Camera, BadFilesNameTheLine) {
  ByteStream pixels = ByteStream::of_memory("2 0.5 0.5 0.1 0.1\n2 500 300 50 50\n", "a.txt");
  EXPECT_CONTAINS(error_of([&] { return read_image_boxes(pixels, {1000, 600}); }), "a.txt: line 2");
  ByteStream calibration = ByteStream::of_memory("P2: 1 2 3\n");
  EXPECT_CONTAINS(error_of([&] { return read_camera(calibration); }), "P2 with 12 numbers");
}

TEST(Camera, KittiLabelsNameTheCyclist) {
  SKIP_WITHOUT_REAL_DATA();
  ByteStream calibration = ByteStream::open(real_data_path("lidar/kitti-object/calib/000007.txt"));
  ByteStream labels = ByteStream::open(real_data_path("lidar/kitti-object/label_2/000007.txt"));
  CameraFrame image{read_camera(calibration)};
  image.boxes = read_image_boxes(labels, image.camera.image_size).at(0);
  const PointCloud scan = read_cloud_file(real_data_path("lidar/kitti-object/velodyne/000007.bin"));
  const auto found = Perceiver(default_scene()).observe(scan, &image).obstacles;
  EXPECT_EQ(nearest_to(found, {34.37, 12.64})->class_name, "cyclist");
  EXPECT_EQ(nearest_to(found, {25.29, 0.7})->class_name, "car");
  EXPECT_EQ(nearest_to(found, {47.83, 7.45})->class_name, "car");
}

}  // namespace
}  // namespace overtake::test
