// fixtures/README.md describes the drive that all the recordings hold.
#include <gtest/gtest.h>

#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/bag/cloud_frames.hpp"
#include "overtake/formats/bag/decompress.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::bag {
namespace {

using test::error_of;

constexpr double kStart = 1'700'000'000;

std::string fixture(const std::string& name) {
  return test::source_path("tests/import/fixtures/" + name);
}

struct Reading {
  std::vector<PointCloud> frames;
  std::string warnings;
  std::string damage;

  Listener listener() {
    return {.warn = [this](const std::string& text) { warnings += text; },
            .damage = [this](const InputError& error) { damage += error.what(); }};
  }
  void take(Recording recording, const FrameChoice& choice) {
    read_cloud_frames(recording, choice, [&](const PointCloud& cloud) { frames.push_back(cloud); });
  }
};

Reading read_path(const std::string& path, const FrameChoice& choice = {}) {
  Reading reading;
  reading.take(Recording::open({path}, reading.listener()), choice);
  return reading;
}

Reading read_bytes(std::string bytes) {
  Reading reading;
  ByteStream stream = ByteStream::of_memory(std::move(bytes));
  reading.take(Recording::of_stream(stream, reading.listener()), {});
  return reading;
}

void expect_points(const PointCloud& cloud, int frame) {
  ASSERT_EQ(cloud.size(), 40U);
  EXPECT_TRUE(std::isnan(cloud.points[0].x)) << "a missing return must not be moved to the mount";
  for (int i = 1; i < 40; ++i) {
    ASSERT_LT(norm(cloud.points[i] - Vec3{1 - i * frame / 4.0, 1.0 * i, 2 - i / 8.0}), 1e-9);
    ASSERT_EQ(cloud.field("intensity")->value(i), 10 * i);
    ASSERT_EQ(cloud.field("ring")->value(i), i % 4);
  }
}

void expect_pose(const PointCloud& cloud, double t) {
  EXPECT_NEAR(*cloud.info.time, kStart + t, 1e-6);
  ASSERT_TRUE(cloud.info.map_from_cloud);
  const Pose pose = planar_pose(*cloud.info.map_from_cloud);
  EXPECT_LT(norm(pose.position() - Vec2{100 + 2 * t, 50 + t}), 1e-5);
  EXPECT_NEAR(wrap_angle(pose.yaw - 0.5 - 0.2 * t), 0, 1e-5);
}

const std::vector<std::string> kFiles{"plain.bag", "bz2.bag",   "lz4.bag",        "plain.mcap",
                                      "lz4.mcap",  "zstd.mcap", "unchunked.mcap", "plain.db3"};

TEST(Bag, EveryContainerGivesTheSameFramesAndPoses) {
  std::vector<std::string> names = kFiles;
  names.insert(names.end(), {"folder", "folder/metadata.yaml", "unclosed.bag.active"});
  for (const std::string& name : names) {
    SCOPED_TRACE(name);
    const Reading reading = read_path(fixture(name));
    ASSERT_EQ(reading.frames.size(), 5U);
    EXPECT_EQ(reading.warnings.empty(), name != "unclosed.bag.active") << reading.warnings;
    EXPECT_EQ(reading.damage, "");
    for (int k = 0; k < 5; ++k) {
      expect_points(reading.frames[k], k);
      expect_pose(reading.frames[k], k / 10.0);
      EXPECT_EQ(reading.frames[k].rows, 2U);
      EXPECT_EQ(reading.frames[k].info.cloud_from_sensor.translation, (Vec3{1, 0, 2}));
    }
  }
}

TEST(Bag, ChoosesByTimeStrideAndCount) {
  for (const std::string& name : kFiles) {
    SCOPED_TRACE(name);
    const auto frames = read_path(fixture(name), {.time = {0.2, 0.4}, .stride = 2}).frames;
    ASSERT_EQ(frames.size(), 2U);
    expect_pose(frames[0], 0.1);
    expect_pose(frames[1], 0.3);
    const auto one =
        read_path(fixture(name), {.time = {kStart + 0.2, kInfinity}, .count = 1}).frames;
    ASSERT_EQ(one.size(), 1U);
    expect_pose(one[0], 0.2);
    EXPECT_CONTAINS(error_of([&] {
                      return read_path(fixture(name), {.time = {9, 10}});
                    }),
                    "lasts 0.58 s");
  }
}

TEST(Bag, LeavesThePointsInTheSensorsFrameOnRequest) {
  const PointCloud cloud = read_path(fixture("lz4.mcap"), {.pose = {.frame = "sensor"}}).frames[0];
  EXPECT_EQ(cloud.points[8], (Vec3{8, 0, -1}));
  const Pose pose = planar_pose(*cloud.info.map_from_cloud);
  EXPECT_NEAR(pose.x, 100 + std::cos(0.5), 1e-5);
  EXPECT_NEAR(pose.yaw, 0.5 + kPi / 2, 1e-5);
  EXPECT_FALSE(read_path(fixture("lz4.mcap"), {.pose = {"none"}}).frames[0].info.map_from_cloud);
  EXPECT_CONTAINS(
      error_of([] { return read_path(fixture("zstd.mcap"), {.pose = {.frame = "roof"}}); }),
      "it has \"base_link lidar map\"");
}

TEST(Bag, AsksWhenThereIsAChoice) {
  const std::string path = fixture("choices.mcap");
  EXPECT_CONTAINS(error_of([&] { return read_path(path); }), "--topic: /points, /rear");
  EXPECT_CONTAINS(error_of([&] { return read_path(path, {"/pionts"}); }), "\"/points\"");
  EXPECT_CONTAINS(error_of([&] { return read_path(path, {"/odom"}); }), "is nav_msgs/Odometry");
  EXPECT_CONTAINS(read_path(path, {"points"}).warnings, "--pose: /odom, /wheels");
  expect_pose(read_path(path, {.topic = "points", .pose = {"/odom"}}).frames[3], 0.3);
}

TEST(Bag, FindsPosesThroughoutALongRecordingButInventsNone) {
  const Reading reading = read_path(fixture("long.mcap"));
  ASSERT_EQ(reading.frames.size(), 5U);
  for (const int k : {0, 1, 2, 4}) expect_pose(reading.frames[k], 30 * k);
  EXPECT_FALSE(reading.frames[3].info.map_from_cloud);
  EXPECT_CONTAINS(reading.warnings, "no transform is near their time: 1");
}

TEST(Bag, ACutAnywhereGivesTheWholeFramesAndAWarning) {
  for (const std::string& name : kFiles) {
    const std::string bytes = test::read_file(fixture(name));
    std::size_t most = 0;
    for (std::size_t size = 0; size < bytes.size(); size += 131) {
      SCOPED_TRACE(name + " cut at " + std::to_string(size));
      Reading reading;
      static_cast<void>(error_of([&] { return reading = read_bytes(bytes.substr(0, size)); }));
      ASSERT_GE(reading.frames.size(), most);
      most = reading.frames.size();
      if (most == 0) continue;
      EXPECT_CONTAINS(reading.warnings, "cut off");
      EXPECT_EQ(reading.damage, "");
      for (std::size_t k = 0; k < most; ++k) expect_points(reading.frames[k], static_cast<int>(k));
    }
    EXPECT_GE(most, 4U) << name;
  }
}

TEST(Bag, AChunkWithABadChecksumIsLostAlone) {
  std::string bytes = test::read_file(fixture("plain.mcap"));
  bytes[bytes.find("intensity", bytes.find("intensity") + 1) + 200] ^= 1;
  const Reading reading = read_bytes(bytes);
  ASSERT_EQ(reading.frames.size(), 4U);
  expect_points(reading.frames[1], 2);
  EXPECT_CONTAINS(reading.damage, "checksum");
}

TEST(Bag, ABadCloudIsToldAndTheOthersGoOn) {
  std::string bytes = test::read_file(fixture("unchunked.mcap"));
  bytes[bytes.find(std::string("\2\0\0\0\x14\0\0\0", 8)) + 7] = 1;
  const Reading reading = read_bytes(bytes);
  EXPECT_EQ(reading.frames.size(), 4U);
  EXPECT_CONTAINS(reading.damage, "2 x 16777236 points of 24 bytes do not fit in its 960 bytes");
}

TEST(Bag, DamageIsNeverMoreThanAnInputError) {
  Random random(7);
  std::size_t frames = 0;
  for (const std::string& name : kFiles) {
    const std::string bytes = test::read_file(fixture(name));
    for (int trial = 0; trial < 100; ++trial) {
      std::string copy = bytes;
      for (int i = 0; i < 4; ++i) {
        char& byte =
            copy[static_cast<std::size_t>(random.uniform() * static_cast<double>(copy.size()))];
        byte = static_cast<char>(byte ^ (1 << (trial % 8)));
      }
      static_cast<void>(error_of([&] { return frames += read_bytes(copy).frames.size(); }));
    }
  }
  EXPECT_GT(frames, 2'000U);
}

TEST(Bag, RefusesWhatUnpacksPastItsLimit) {
  ByteStream stream =
      decompressed(ByteStream::open(fixture("folder/part_1.db3.zstd")), "zstd", 1000);
  EXPECT_CONTAINS(error_of([&] { return stream.read_all(1 << 20); }), "more than 1000 bytes");
  EXPECT_CONTAINS(error_of([] { return read_bytes("#ROSRECORD V1.2\n"); }), "rosbag fix");
  EXPECT_CONTAINS(error_of([] { return read_bytes("x,y\n1,2\n"); }), "is not a ROS 1 bag");
}

TEST(Bag, ReadsBigEndianCdrWithPaddedRows) {
  std::string data(4, '\0');
  const auto add = [&](std::initializer_list<std::uint32_t> words) {
    for (const std::uint32_t word : words) {
      for (const int shift : {24, 16, 8, 0}) data += static_cast<char>(word >> shift);
    }
  };
  add({5, 0, 2, 'l' << 24, 2, 1, 3});
  for (const std::uint32_t i : {0U, 1U, 2U}) add({2, ('x' + i) << 24, 4 * i, 5 << 24, 1});
  add({1 << 24, 12, 16, 32, 1, 2, 3, 99, 4, 5, 6, 99});
  const Topic topic{"/points", "sensor_msgs/PointCloud2", "cdr"};
  const StampedCloud result = decode_cloud({topic, 9, data});
  EXPECT_EQ(result.frame, "l");
  EXPECT_EQ(result.cloud.info.time, 5);
  EXPECT_EQ(result.cloud.points, (std::vector<Vec3>{{1, 2, 3}, {4, 5, 6}}));
}

TEST(Bag, AFolderWithNoMetadataIsReadAndAMissingPartIsTold) {
  const test::TempDir folder;
  folder.write("b_0.db3", test::read_file(fixture("folder/part_0.db3")));
  EXPECT_EQ(read_path(folder.path()).frames.size(), 3U);
  folder.write("metadata.yaml",
               "rosbag2_bagfile_information: {relative_file_paths: [b_0.db3, ../b_1.db3]}");
  const Reading reading = read_path(folder.path());
  EXPECT_EQ(reading.frames.size(), 3U);
  EXPECT_CONTAINS(reading.damage, "b_1.db3: No such file");
}

TEST(Bag, RealRecordings) {
  SKIP_WITHOUT_REAL_DATA();
  const auto luminar = read_path(test::real_data_path("lidar/ros/embag/test.bag")).frames;
  ASSERT_EQ(luminar.size(), 5U);
  EXPECT_EQ(luminar[0].size(), 35'707U);
  const auto ouster = read_path(test::real_data_path("lidar/ros/pointcloudset/test.mcap")).frames;
  ASSERT_EQ(ouster.size(), 2U);
  EXPECT_EQ(ouster[0].size(), 2048U * 64);
  EXPECT_EQ(ouster[0].fields.size(), 6U);
  EXPECT_CONTAINS(
      error_of([] { return read_path(test::real_data_path("lidar/ros/nebula-vlp16-packets")); }),
      "only raw lidar packets (/velodyne_packets");
}

}  // namespace
}  // namespace overtake::bag
