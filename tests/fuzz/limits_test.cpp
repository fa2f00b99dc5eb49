// The limits of docs/limits.md, through the real tools and under a memory cap of 1 GB.

#include <gtest/gtest.h>

#include <algorithm>

#include "support/shell.hpp"

namespace overtake::test {
namespace {

/// In `command`, `repeat TEXT N` writes TEXT on N lines.
Outcome capped(const std::string& command) {
  return shell("ulimit -v 1000000; repeat() { head -n \"$2\" < <(yes \"$1\"); }\n" + command);
}

void expect_refused(const std::string& command, const std::string& message) {
  const Outcome outcome = capped(command);
  EXPECT_EQ(outcome.exit_code, 2) << command;
  EXPECT_EQ(outcome.out, "") << command;
  EXPECT_NE(outcome.err.find(message), std::string::npos) << command << "\n" << outcome.err;
  EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << command << "\n" << outcome.err;
}

TEST(Limits, Points) {
  const std::string message = "50000001 points are more than the limit of 50000000";
  for (const std::string encoding : {"ascii", "binary", "binary_compressed"}) {
    expect_refused(
        R"(printf 'FIELDS x y z\nPOINTS 50000001\nDATA )" + encoding + "\n' | pcd-filter", message);
  }
  expect_refused(R"({ printf 'ply\nformat ascii 1.0\nelement vertex 50000001\n'
                      printf 'property float %s\n' x y z; echo end_header; } | detect-obstacle)",
                 message);
  expect_refused("truncate -s 800000016 scan.bin; pcd-filter scan.bin", message);
}

TEST(Limits, Obstacles) {
  const auto with = [](const std::string& more) {
    return R"(car='{"x": 9, "y": 90, "length": 1, "width": 1}'
              { echo '{"obstacles": ['; repeat "$car," )" +
           more + R"(; echo "$car]}"; } | plan-overtake --planner sigmoid)";
  };
  EXPECT_EQ(capped(with("19999")).exit_code, 0);
  expect_refused(with("20000"), "has 20001 items; the limit is 20000");
}

TEST(Limits, RoadLength) {
  expect_refused(R"(echo '{"road": {"centerline": [[0, 0], [200001, 0]]}}' | plan-overtake)",
                 "the limit is 200000 m");
  expect_refused(R"(echo '{"task": {"distance": 20001}}' | plan-overtake)", "to 20000 m");
  expect_refused(R"(printf 'x,y\n0,0\n200001,0\n' | make-scene -)", "to 200000 m");
}

TEST(Limits, SimulatedTime) {
  expect_refused(R"(echo {} | plan-overtake | jq '.plan.points[-1].t = 7201' | track-path)",
                 "to 7200 s");
  expect_refused(
      R"(echo {} | plan-overtake | track-path | jq '.run.states[-1].t = 7201' | eval-path)",
      "to 7200 s");
}

TEST(Limits, Nesting) {
  const auto nested = [](const std::string& depth) {
    return R"({ echo '{"meta":'; repeat [ )" + depth + "; repeat ] " + depth +
           "; echo }; } | plan-overtake";
  };
  EXPECT_EQ(capped(nested("63")).exit_code, 0);
  expect_refused(nested("64"), "nested over 64 deep");
  expect_refused(nested("1000000"), "nested over 64 deep");
  expect_refused("{ echo '<osm>'; repeat '<a>' 1000000; } | make-scene -", "cut off");
}

TEST(Limits, DocumentSize) {
  // With the document and the list, that is one value too many.
  for (const std::string value : {"0", "{}"}) {
    expect_refused(
        R"({ echo '{"meta": ['; repeat ')" + value + ",' 2999998; echo '0]}'; } | plan-overtake",
        "over 3000000 values");
  }
  const Outcome commas_in_text = capped(
      R"({ printf '{"meta": "\\"'; repeat , 3000001 | tr -d '\n'; echo '"}'; } | plan-overtake)");
  EXPECT_EQ(commas_in_text.exit_code, 0) << commas_in_text.err;
  expect_refused("echo 1,2 >road.csv; truncate -s 129M road.csv; make-scene road.csv", "limit");
  expect_refused("echo '<osm>' >map.osm; truncate -s 257M map.osm; make-scene map.osm", "limit");
}

TEST(Limits, DecompressedSize) {
  expect_refused(R"(printf 'FIELDS x y z\nPOINTS 49000000\nDATA binary_compressed\n%b' \
                      '\x10\0\0\0\0\x2b\x0c\x23' | pcd-filter)",
                 "the body has 588000000, packed into 16");
  // A zstd frame whose blocks of four bytes each stand for 128 KiB of zeros.
  expect_refused(R"({ printf '\x28\xb5\x2f\xfd\0\x58'; printf '\x02\0\x10\0%.0s' {1..100}; } >a.zstd
                    bag-to-pcd a.zstd)",
                 "it unpacks to more than");
}

}  // namespace
}  // namespace overtake::test
