#include "overtake/cloud/filters.hpp"

#include <gtest/gtest.h>

#include "cloud/pcl_oracle.hpp"
#include "overtake/cloud/point_tree.hpp"
#include "overtake/formats/cloud_reader.hpp"
#include "overtake/formats/pose_file.hpp"
#include "overtake/formats/rig_file.hpp"
#include "overtake/perception/clusters.hpp"
#include "perception/scans.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace overtake::test {
namespace {

void round_to_floats(PointCloud& cloud) {
  for (Vec3& p : cloud.points)
    p = {static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z)};
}

/// PCL orders its voxels differently, and sums them in 4-byte floats.
void expect_same_voxels(const Points& ours, const Points& theirs) {
  ASSERT_EQ(ours.size(), theirs.size());
  Points both = ours;
  both.insert(both.end(), theirs.begin(), theirs.end());
  const std::vector<float> gaps = PointTree(both).mean_neighbour_distances(1);
  EXPECT_LT(*std::ranges::max_element(gaps), 1e-4);
}

void expect_same_as_pcl(PointCloud cloud) {
  round_to_floats(cloud);
  const Points cropped =
      pcl_pass_through(pcl_pass_through(cloud.points, "x", -10.1, 30.3), "y", -12.7, 12.7);
  crop(cloud, {.x = {-10.1, 30.3}, .y = {-12.7, 12.7}});
  ASSERT_TRUE(cloud.points == cropped);

  voxel_downsample(cloud, 0.15);
  expect_same_voxels(cloud.points, pcl_voxel(cropped, 0.15));
  round_to_floats(cloud);
  const std::size_t before = cloud.size();
  EXPECT_TRUE(euclidean_clusters(cloud.points, {0.3}) == pcl_clusters(cloud.points, 0.3));

  PointCloud by_radius = cloud;
  remove_radius_outliers(by_radius, 0.3, 4);
  EXPECT_TRUE(by_radius.points == pcl_radius(cloud.points, 0.3, 4));
  EXPECT_LT(by_radius.size(), before);

  const Points usual = pcl_statistical(cloud.points, 20, 1);
  remove_statistical_outliers(cloud, 20, 1);
  EXPECT_TRUE(cloud.points == usual);
  EXPECT_LT(cloud.size(), before);
}

TEST(Filters, MeanWhatPclsMeanOnASimulatedScan) {
  expect_same_as_pcl(raw_scan(street_with({car_at(12, 0), car_at(8, 4, 0.4)}), 32, {.kerb = 0.12}));
}

TEST(Filters, MeanWhatPclsMeanOnRealScans) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* file :
       {"lidar/kitti-object/velodyne/000003.bin", "lidar/sensors/libbeam/snowy_scan.pcd",
        "lidar/sensors/nebula-40p/1673400149711850138.pcd"}) {
    SCOPED_TRACE(file);
    expect_same_as_pcl(read_cloud_file(real_data_path(file)));
  }
}

TEST(Filters, SmallVoxelsOverALargeExtentDoNotOverflow) {
  PointCloud cloud{.points = {{0.01, 0.01, 0.01}, {0.02, 0.01, 0.01}, {200, 200, 20}}};
  cloud.set_field(make_field<float>("intensity", Scalar::kFloat32, {1, 2, 7}));
  cloud.set_field(make_field<std::uint8_t>("ring", Scalar::kUint8, {4, 9, 5}));
  voxel_downsample(cloud, 0.05);
  ASSERT_EQ(cloud.size(), 2);
  EXPECT_NEAR(cloud.points[0].x, 0.015, 1e-12);
  EXPECT_EQ(cloud.field("intensity")->value(0), 1.5);
  EXPECT_EQ(cloud.field("ring")->value(0), 4);
  EXPECT_EQ(cloud.field("ring")->value(1), 5);
}

TEST(Filters, EveryStepTakesEmptyCoincidentAndAbsurdClouds) {
  const std::vector<std::string> all{"ground",   "statistical", "radius",
                                     "isolated", "voxel",       "crop"};
  for (const FilterMethod& ground : ground_methods()) {
    for (const Points& points :
         {Points{}, Points{{5, 0, 0}}, Points(5000, {5, 1, 0}),
          Points{{1e30, 0, 0}, {0, -1e300, 1e38}, {5, 0, 1e-40}, {6, 0, 0}}}) {
      for (const std::string& step : all) {
        PointCloud cloud{.points = points};
        const std::vector<StepReport> reports = FilterChain({step}, {}, ground.name).apply(cloud);
        EXPECT_EQ(reports.at(0).points, cloud.size());
        EXPECT_LE(cloud.size(), points.size());
      }
      EXPECT_LE(obstacles_in({.points = points}).size(), 1);
    }
  }
}

TEST(Filters, BadSettingsAreNamed) {
  const auto error_with = [](const Setting& setting) {
    return error_of([&] { return FilterChain(default_filter_steps(), {{"x_min", "5"}, setting}); });
  };
  EXPECT_CONTAINS(error_with({"x_max", "1"}), "crop.x_min = 5 must not be above crop.x_max = 1");
  EXPECT_CONTAINS(error_with({"deviations", "2"}), "statistical, which is not in use");
  EXPECT_CONTAINS(error_of([] { return FilterChain({"voxle"}); }), "did you mean \"voxel\"");
}

TEST(Transform, FollowsRosAndInvertsAndInterpolates) {
  const Transform pose = transform_from_rpy({1, 2, 3}, 0, kPi / 4, kPi / 2);
  EXPECT_LT(norm(pose.apply({std::sqrt(2), 0, 0}) - Vec3{1, 3, 2}), 1e-12);
  for (const double angle : {0.3, 2.0, kPi, -2.9}) {
    const Transform turned = transform_from_rpy({4, 5, 6}, angle, 0.4, -angle);
    const Transform again = transform_from_quaternion(turned.translation, quaternion_of(turned));
    EXPECT_LT(norm((inverse(again) * turned).apply({7, 8, 9}) - Vec3{7, 8, 9}), 1e-12);
  }
  const PoseTrack track{{transform_from_pose({0, 0, 3}), transform_from_pose({4, 0, -3})},
                        {10, 12}};
  EXPECT_NEAR(planar_pose(*pose_at(track, 10.5)).x, 1, 1e-12);
  EXPECT_NEAR(planar_pose(*pose_at(track, 10.5)).yaw, 3 + (kPi - 3) / 2, 1e-9);
  EXPECT_FALSE(pose_at(track, 12.2));
}

TEST(Rig, MergesScansWithUnlikeFields) {
  PointCloud front{.points = {{1, 0, 0}}};
  front.set_field(make_field<std::uint8_t>("intensity", Scalar::kUint8, {200}));
  PointCloud left{.points = {{1, 0, 0}}};
  left.set_field(make_field<float>("intensity", Scalar::kFloat32, {0.5F}));
  left.set_field(make_field<std::uint16_t>("ring", Scalar::kUint16, {7}));
  const PointCloud merged = merge_scans({{"front", parse_sensor_pose("2,0,1,0,0,0")},
                                         {"left", parse_sensor_pose("0,50cm,1,0,0,90deg")}},
                                        {front, left});
  EXPECT_LT(norm(merged.points[0] - Vec3{3, 0, 1}) + norm(merged.points[1] - Vec3{0, 1.5, 1}),
            1e-12);
  EXPECT_EQ(merged.field("intensity")->value(0), 200);
  EXPECT_EQ(merged.field("intensity")->value(1), 0.5);
  EXPECT_EQ(merged.field("ring")->value(0), 0);
  EXPECT_EQ(merged.field("ring")->value(1), 7);
  EXPECT_CONTAINS(error_of([] { return parse_sensor_pose("0,0,2,0,0,90"); }), "write 90deg");
}

TEST(Rig, FindsTheTiltThatAPoseLacks) {
  const Scene scene = street_with({car_at(10, 0), solid(0, 5, 60, 0.3, 6)});
  EXPECT_FALSE(find_tilt(raw_scan(scene, 32, {.slope = 0.1})));
  for (const auto& [roll, pitch] : {std::pair{0.0, 0.8}, {0.5, 0.0}, {kPi, 0.0}}) {
    const auto tilt =
        find_tilt(raw_scan(scene, 128, {}, transform_from_rpy({0, 0, 1.8}, roll, pitch, 0)));
    ASSERT_TRUE(tilt) << roll;
    EXPECT_NEAR(wrap_angle(tilt->roll - roll), 0, 0.02);
    EXPECT_NEAR(tilt->pitch, pitch, 0.02);
  }
}

PoseTrack poses_in(const std::string& text) {
  ByteStream bytes = ByteStream::of_memory(text, "poses");
  std::vector<std::string> warnings;
  return read_poses(bytes, warnings);
}

TEST(Poses, ATimeIsInTheUnitThatItsNameEndsWith) {
  EXPECT_DOUBLE_EQ(poses_in("timestamp_ns,x,y,yaw\n0,0,0,0\n100000000,1,0,0\n").times.at(1), 0.1);
  EXPECT_DOUBLE_EQ(poses_in("time_ms,x,y,yaw\n0,0,0,0\n100,1,0,0\n").times.at(1), 0.1);
}

TEST(Poses, AllFormatsGiveTheSameDrive) {
  for (const char* text : {"1 0 0 0 0 1 0 0 0 0 1 0\n0 -1 0 5 1 0 0 2 0 0 1 0\n",
                           "# timestamp tx ty tz qx qy qz qw\n7 0 0 0 0 0 0 1\n7.5 5 2 0 0 0 "
                           "0.70710678 0.70710678\n",
                           "\xEF\xBB\xBFtime;x;y;yaw [deg]\r\n7;0;0;0\r\n7,5;5,0;2;90\r\n",
                           "qw,qx,qy,qz,y,x,t\n1,0,0,0,0,0,7\n1,0,0,1,2,5,7.5\n",
                           "1 0 0 0 0 1 0 0 0 0 1 0\n0 0 -1 -2 0 1 0 0 1 0 0 5\n0 0 -1 -12 0 1 0 0 "
                           "1 0 0 5\n"}) {  // A camera's.
    SCOPED_TRACE(text);
    const PoseTrack track = poses_in(text);
    const Pose second = planar_pose(track.poses.at(1));
    EXPECT_LT(norm(second.position() - Vec2{5, 2}) + std::abs(second.yaw - kPi / 2), 1e-6);
    EXPECT_TRUE(track.times.empty() || track.times[1] == 7.5);
  }
  EXPECT_NEAR(poses_in("timestamp,x,y,yaw\n1700000000500000000,0,0,0\n").times.at(0), 1700000000.5,
              1e-6);
}

TEST(Poses, BadLinesAreNamed) {
  const auto error_in = [](const char* text) { return error_of([&] { return poses_in(text); }); };
  EXPECT_CONTAINS(error_in("2 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 1\n"),
                  "poses: line 2: the time 1 must be later");
  EXPECT_CONTAINS(error_in("1 0 0 0 0 0 0 0\n"), "quaternion is zero");
  EXPECT_CONTAINS(error_in("2 0 0 0 0 2 0 0 0 0 2 0\n"), "not a rotation");
  EXPECT_CONTAINS(error_in("x,y,yaw\n0,0,0\n1,nan,0\n"), "line 3");
  EXPECT_CONTAINS(error_in("0 0 0 0\n"), "4 columns");
}

TEST(Poses, TimesMayBeDates) {
  ByteStream bytes = ByteStream::of_memory("2011-09-26 23:59:59.95\n2011-09-27 00:00:00.05\n");
  const std::vector<double> times = read_times(bytes);
  EXPECT_NEAR(times.at(0), 1317081599.95, 1e-6);
  EXPECT_NEAR(times.at(1) - times.at(0), 0.1, 1e-6);
}

}  // namespace
}  // namespace overtake::test
