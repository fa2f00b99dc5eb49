#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>

#include "cloud/pcl_oracle.hpp"
#include "overtake/cloud/filters.hpp"
#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/cloud_reader.hpp"
#include "overtake/formats/pcd.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

constexpr std::array kEncodings{PcdEncoding::kAscii, PcdEncoding::kBinary,
                                PcdEncoding::kBinaryCompressed};

template <class... T>
std::string bytes_of(T... values) {
  return (std::string(reinterpret_cast<const char*>(&values), sizeof values) + ...);
}

struct Reading {
  std::vector<PointCloud> frames;
  std::string warnings;
  std::string errors;
};

/// As from a pipe, which gives a few bytes at a time and does not tell its size.
Reading read_all(const std::string& bytes, const std::string& name = "scan") {
  std::size_t offset = 0;
  const auto source = [&](char* out, std::size_t capacity) {
    const std::size_t count = bytes.copy(out, std::min(capacity, 7 + bytes.size() / 50), offset);
    offset += count;
    return count;
  };
  CloudReader reader(ByteStream(source, name));
  Reading reading;
  std::vector<std::string> warnings;
  for (bool more = true; more;) {
    try {
      std::optional<PointCloud> frame = reader.next(warnings);
      more = frame.has_value();
      if (frame) reading.frames.push_back(std::move(*frame));
    } catch (const InputError& error) {
      reading.errors += error.what();
    }
  }
  reading.warnings = join(warnings, "\n");
  return reading;
}

PointCloud read_one(const std::string& bytes, const std::string& name = "scan") {
  Reading reading = read_all(bytes, name);
  EXPECT_EQ(reading.errors, "");
  EXPECT_EQ(reading.frames.size(), 1);
  return reading.frames.empty() ? PointCloud{} : reading.frames[0];
}

std::string xyz_header(int points, const char* data) {
  return fmt::format(
      "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH {0}\nHEIGHT 1\nPOINTS "
      "{0}\nDATA {1}\n",
      points, data);
}

/// Bit for bit, but for the sign and payload of a NaN.
void expect_same(const PointCloud& ours, const std::vector<Field>& theirs) {
  ASSERT_EQ(theirs.size(), ours.fields.size() + 3);
  for (const Field& field : theirs) {
    ASSERT_EQ(field.bytes.size(), ours.size() * field.stride()) << field.name;
    const Field* own = ours.field(field.name);
    if (own != nullptr && own->bytes == field.bytes) continue;
    const auto axis = field.name == "x" ? &Vec3::x : (field.name == "y" ? &Vec3::y : &Vec3::z);
    for (std::size_t i = 0; i < ours.size(); ++i) {
      const double value = own != nullptr ? own->value(i) : ours.points[i].*axis;
      if (value != field.value(i) && !(std::isnan(value) && std::isnan(field.value(i)))) {
        FAIL() << field.name << " of point " << i << ": " << value << " and " << field.value(i);
      }
    }
  }
}

void expect_pcl_reads_what_we_write(const PointCloud& cloud) {
  const TempDir folder;
  for (const PcdEncoding encoding : kEncodings) {
    folder.write("out.pcd", write_pcd(cloud, encoding));
    const auto theirs = pcl_read(folder.path("out.pcd"));
    ASSERT_TRUE(theirs) << static_cast<int>(encoding);
    expect_same(cloud, *theirs);
    expect_same(read_one(folder.read("out.pcd")), *theirs);
  }
}

PointCloud sample_cloud() {
  PointCloud cloud{.points = {{500000.001, 5400000.002, 30.003}, {500001.5, 5400002.25, 31}}};
  cloud.set_field(make_field<std::uint8_t>("ring", Scalar::kUint8, {3, 250}));
  cloud.set_field(make_field<double>("time", Scalar::kFloat64, {1700000000.123456, 1700000000.2}));
  cloud.info = {.time = 1700000000.25,
                .map_from_cloud = transform_from_rpy({1, 2, 3}, 0.1, 0.2, 0.3),
                .cloud_from_sensor = transform_from_pose({4, 5, 1}),
                .ground_points = 9,
                .double_precision = true};
  return cloud;
}

TEST(Pcd, ReadsEveryRealFileAsPclDoes) {
  SKIP_WITHOUT_REAL_DATA();
  const std::string list =
      shell(fmt::format("find -L '{}' -name '*.pcd'", real_data_path("lidar"))).out;
  std::size_t compared = 0;
  for (const std::string_view line : split(trim(list), '\n')) {
    const std::string path(line);
    SCOPED_TRACE(path);
    const Reading ours = read_all(read_file(path));
    const auto theirs = pcl_read(path);
    if (ours.frames.empty()) {
      EXPECT_CONTAINS(ours.errors, "no x field");
    } else if (!theirs) {
      EXPECT_CONTAINS(ours.warnings, "going by POINTS");
    } else {
      expect_same(ours.frames[0], *theirs);
      if (ours.frames[0].size() < 10'000) expect_pcl_reads_what_we_write(ours.frames[0]);
      ++compared;
    }
  }
  EXPECT_GE(compared, 35);
}

TEST(Pcd, PclReadsAllThreeEncodingsEvenOfNothing) {
  expect_pcl_reads_what_we_write(sample_cloud());
  expect_pcl_reads_what_we_write({});
}

TEST(Pcd, MillimetresTimeAndPosesPassThrough) {
  const PointCloud cloud = sample_cloud();
  for (const PcdEncoding encoding : kEncodings) {
    const Reading back =
        read_all(write_pcd(cloud, encoding) + write_pcd({}, encoding) + write_pcd(cloud, encoding));
    ASSERT_EQ(back.frames.size(), 3) << back.errors;
    EXPECT_EQ(back.warnings, "");
    const PointCloud& last = back.frames[2];
    EXPECT_TRUE(last.points == cloud.points);
    EXPECT_EQ(last.info.time, cloud.info.time);
    EXPECT_EQ(last.info.ground_points, 9);
    EXPECT_LT(norm(last.info.map_from_cloud->apply({9, 9, 9}) -
                   cloud.info.map_from_cloud->apply({9, 9, 9})),
              1e-9);
    EXPECT_NEAR(planar_pose(last.info.cloud_from_sensor).yaw, 1, 1e-8);
  }
  EXPECT_CONTAINS(read_all(xyz_header(1, "ascii") + "500000.001 5400000.002 0\n").warnings,
                  "step by 0.5 m");
}

TEST(Pcd, OldAndOddHeadersReadLikeTheCleanOne) {
  const float starts_with_newline = std::bit_cast<float>(0x3F80000A);
  for (const std::string header :
       {"VERSION .5\r\nFIELDS x y z\r\nSIZE 4 4 4\r\nTYPE F F F\r\nWIDTH 1\r\nHEIGHT 1\r\nPOINTS "
        "1\r\nDATA binary\r\n",
        "# by a driver\n\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 1\nDATA binary\n",
        "\xEF\xBB\xBFVERSION .7\nFIELDS  x\ty z \nPOINTS 1\nDATA binary\n"}) {
    EXPECT_TRUE(read_one(header + bytes_of(starts_with_newline, 2.0F, 3.0F)).points ==
                Points({{starts_with_newline, 2, 3}}))
        << header;
  }
}

TEST(Pcd, OtherFieldsSurviveWhateverTheLayout) {
  const auto record = [](float x) {
    return bytes_of(std::uint8_t{7}, 1e9 + x, std::int16_t{-1}, x, 2.0F, 0.0F, 3.0F,
                    std::int16_t{5}, std::int16_t{6});
  };
  const std::string header =
      "FIELDS ring time _ x y _ none z pair\nSIZE 1 8 1 4 4 4 4 4 2\nTYPE U F U F F F F F I\n"
      "COUNT 1 1 2 1 1 1 0 1 2\nPOINTS 2\nDATA ";
  for (const std::string& body :
       {"binary\n" + record(-9) + record(1),
        std::string("ascii\n7 0 0 0 -9 2 0 3 5 6\n7 1000000001 0 0 1 2 0 3 5 6\n")}) {
    PointCloud cloud = read_one(header + body);
    crop(cloud, {.x = {0, 5}});
    cloud = read_one(write_pcd(cloud));
    ASSERT_TRUE(cloud.points == Points({{1, 2, 3}}));
    ASSERT_EQ(cloud.fields.size(), 3);
    EXPECT_EQ(cloud.field("ring")->value(0), 7);
    EXPECT_EQ(cloud.field("time")->value(0), 1e9 + 1);
    EXPECT_EQ(std::string(cloud.field("pair")->bytes.data(), 4),
              bytes_of(std::int16_t{5}, std::int16_t{6}));
  }
}

TEST(Pcd, AZeroWidthIsReadWithAWarning) {
  const Reading reading =
      read_all("FIELDS x y z\nWIDTH 0\nHEIGHT 0\nPOINTS 2\nDATA ascii\n1 2 3\n4 5 6\n");
  EXPECT_EQ(reading.frames.at(0).size(), 2);
  EXPECT_CONTAINS(reading.warnings, "WIDTH 0 times HEIGHT 0 is not POINTS 2");
}

TEST(Pcd, FramesMayBePaddedAndABadOneLosesNoOther) {
  const std::string frame = write_pcd({.points = {{1, 2, 3}}});
  for (const std::string& padding :
       {std::string(4096, '\0'), std::string(100, '\xCD'), std::string("\n")}) {
    const Reading reading = read_all(fmt::format("{0}{1}{0}{1}", frame, padding));
    EXPECT_EQ(reading.frames.size(), 2);
    EXPECT_EQ(reading.errors, "");
  }
  const Reading reading = read_all(frame + xyz_header(2, "ascii") + "1 2 x\n3 4 5\n" + frame);
  EXPECT_EQ(reading.frames.size(), 2);
  EXPECT_CONTAINS(reading.errors, "scan, frame 2: point 1 of 2: \"x\" is not a number");
}

TEST(Pcd, InvalidPointsAreDroppedAndCounted) {
  PointCloud cloud = read_one(
      "FIELDS x y z i\nWIDTH 2\nHEIGHT 2\nDATA ascii\nnan nan nan 1\n0 0 0 2\n1 inf 3 3\n0 0 1 "
      "4\n");
  EXPECT_EQ(cloud.rows, 2);
  EXPECT_EQ(drop_invalid_points(cloud), 3);
  EXPECT_EQ(cloud.rows, 1);
  EXPECT_EQ(cloud.field("i")->value(0), 4);
}

TEST(Pcd, ErrorsNameTheCauseAndTheSizes) {
  EXPECT_CONTAINS(read_all("").errors, "found 0 bytes");
  EXPECT_CONTAINS(read_all("FIELDS a y z\nPOINTS 0\nDATA ascii\n").errors,
                  "no x field among \"a y z\"");
  EXPECT_CONTAINS(read_all(xyz_header(2, "binary") + std::string(20, 'a')).errors,
                  "promises 24 bytes of points, but 20 follow");
  EXPECT_CONTAINS(read_all(xyz_header(3, "ascii") + "1 2 3\n").errors,
                  "promises 3 points, but 1 follow");
  EXPECT_CONTAINS(read_all(xyz_header(50'000'001, "binary")).errors, "limit of 50000000");
  EXPECT_CONTAINS(
      read_all(xyz_header(40'000'000, "binary_compressed") + bytes_of(10, 480'000'000)).errors,
      "packed into 10");
  EXPECT_CONTAINS(read_all(xyz_header(1, "zip")).errors, "unknown encoding");
  EXPECT_CONTAINS(read_all("VERSION 0.7\nFIELDS x y").errors, "ends before DATA");
  EXPECT_CONTAINS(read_all("{\"obstacles\": []}").errors, "is JSON");
}

TEST(Pcd, DamageAnywhereGivesPointsOrAMessage) {
  Random random(1);
  for (const PcdEncoding encoding : kEncodings) {
    const std::string whole = write_pcd(sample_cloud(), encoding);
    for (std::size_t i = 0; i < whole.size(); ++i) {
      std::string damaged = whole;
      damaged[i] =
          static_cast<char>(random.chance(0.5) ? random.index(256) : '0' + random.index(10));
      for (const Reading& reading : {read_all(damaged), read_all(whole.substr(0, i))}) {
        EXPECT_TRUE(!reading.frames.empty() || !reading.errors.empty()) << i;
      }
    }
  }
}

TEST(Ply, ReadsTextAndBothByteOrders) {
  const auto header = [](const char* format) {
    return fmt::format(
        "ply\nformat {} 1.0\ncomment c\nelement camera 1\nproperty uchar id\nelement vertex 1\n"
        "property uchar red\nproperty float x\nproperty float y\nproperty double z\n"
        "element face 1\nproperty list uchar int vertex_indices\nend_header\n",
        format);
  };
  const auto swapped = [](auto value) {
    const std::string bytes = bytes_of(value);
    return std::string(bytes.rbegin(), bytes.rend());
  };
  for (const std::string& file :
       {header("ascii") + "1\n9 1 2 3\n3 0 0 0\n",
        header("binary_little_endian") + "\1\11" + bytes_of(1.0F, 2.0F, 3.0),
        header("binary_big_endian") + "\1\11" + swapped(1.0F) + swapped(2.0F) + swapped(3.0)}) {
    const PointCloud cloud = read_one(file);
    ASSERT_TRUE(cloud.points == Points({{1, 2, 3}}));
    EXPECT_EQ(cloud.field("red")->value(0), 9);
  }
}

TEST(BareFloats, TheValuesTellKittiFromNuScenes) {
  std::string four;
  std::string five;
  for (int i = 0; i < 40; ++i) {  // Either file is a whole number of points of both sizes.
    const std::string point = bytes_of(0.37F * static_cast<float>(i), 2.5F, -1.7F, 20.0F);
    four += point;
    five += point + bytes_of(static_cast<float>(i % 32));
  }
  EXPECT_TRUE(read_one(four).points == read_one(five).points);
  EXPECT_EQ(read_one(five).field("ring")->value(33), 1);
  EXPECT_EQ(read_one(five.substr(0, 80), "a.pcd.bin").size(), 4);
  EXPECT_CONTAINS(read_all(four.substr(0, 630), "a.bin").errors,
                  "630 bytes are not a whole number of points of 16");
}

TEST(Text, AnyUsualSeparatorGivesTheSamePoints) {
  for (const char* text :
       {"1.5 2 3 9\n4 5 6 8\n", "1.5\t2\t3\t9\r\n\r\n4\t5\t6\t8", "1.5, 2, 3, 9\n4, 5, 6, 8\n",
        "x;y;z;intensity\n1,5;2;3;9\n4;5;6;8\n;;;\n", "2\n1.5 2 3 9\n4 5 6 8\n",
        "My scan\n\"Intensity\",\"Z\",\"Y\",\"X\"\n9,3,2,\"1,5\"\n8,6,5,4\n",
        "//X Y Z Intensity\n1.5 2 3 9\n# note\n4 5 6 8\n",
        "x [mm],y [mm],z [mm],intensity\n1500,2000,3000,9\n4000,5000,6000,8\n"}) {
    const PointCloud cloud = read_one(text);
    ASSERT_TRUE(cloud.points == Points({{1.5, 2, 3}, {4, 5, 6}})) << text;
    EXPECT_EQ(cloud.field("intensity")->value(1), 8) << text;
  }
  EXPECT_TRUE(read_one("500000.001 5400000.002 3\n").info.double_precision);
  EXPECT_CONTAINS(read_all("1 2 3\n4 five 6\n").errors,
                  "line 2, column 2: \"five\" is not a number");
  EXPECT_CONTAINS(read_all("1 two 3\n4 5 6\n").errors,
                  "neither a row of names nor a row of numbers");
  EXPECT_CONTAINS(read_all("1 2 3\r4 5 6\r").errors, "CR alone");
  EXPECT_CONTAINS(read_all("1,2,3\n#VALUE!,5,6\n").errors, "line 2, column 1");
  EXPECT_CONTAINS(read_all("1 2 3\n4 5\n").errors, "line 2: expected 3 values");
}

}  // namespace
}  // namespace overtake::test
