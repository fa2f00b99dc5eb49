#include "overtake/geometry/reference_line.hpp"

#include <gtest/gtest.h>

#include "overtake/core/error.hpp"
#include "overtake/core/random.hpp"

namespace overtake {
namespace {

double peak_curvature(const ReferenceLine& line) {
  double peak = 0;
  for (int i = 0; i <= 500; ++i) {
    peak = std::max(peak, std::abs(line.at(line.length() * i / 500).curvature));
  }
  return peak;
}

TEST(ReferenceLine, RepeatedPointsMakeAStraightLine) {
  const ReferenceLine line({{0, 0}, {10, 0}, {10, 0}, {10.000001, 0.000001}, {60, 0}});
  EXPECT_NEAR(line.length(), 60, 1e-6);
  EXPECT_LT(peak_curvature(line), 1e-9);
}

TEST(ReferenceLine, NoiseDoesNotBecomeCurvature) {
  Random random(1);
  std::vector<Vec2> points;
  for (int i = 0; i <= 100; ++i) points.push_back({i + random.normal(0.02), random.normal(0.02)});
  EXPECT_LT(peak_curvature(ReferenceLine(points)), 1e-3);
}

TEST(ReferenceLine, OnePointIsAnError) {
  EXPECT_THROW(ReferenceLine({{1, 1}, {1, 1}}), InputError);
}

TEST(ReferenceLine, FollowsACircleInUtm) {
  const Vec2 center{500000, 5400000};
  std::vector<Vec2> points;
  for (int i = 0; i <= 80; ++i) points.push_back(center + 20 * direction(i / 20.0));
  const ReferenceLine line(points);
  EXPECT_NEAR(line.stations().back() - line.stations().front(), 80, 0.05);
  EXPECT_NEAR(line.at(40).curvature, 0.05, 5e-4);
  const RoadPoint foot = line.project(line.to_world({33.3, -2.5}));
  EXPECT_NEAR(foot.s, 33.3, 1e-4);
  EXPECT_NEAR(foot.offset, -2.5, 1e-4);
}

TEST(ReferenceLine, PassesACrossingTwice) {
  std::vector<Vec2> points;
  for (int i = 10; i <= 190; ++i) {
    points.push_back({60 * std::cos(i * kPi / 100), 30 * std::sin(i * kPi / 50)});
  }
  const ReferenceLine line(points);
  const std::vector<RoadPoint> feet = line.passes({0.2, 0}, 3);
  ASSERT_EQ(feet.size(), 2U);
  for (const RoadPoint& foot : feet) {
    EXPECT_NEAR(line.project({0.2, 0}, foot.s - 4).s, foot.s, 1e-3);
  }
}

}  // namespace
}  // namespace overtake
