#include <gtest/gtest.h>

#include "overtake/geometry/pose.hpp"
#include "overtake/planning/sqp/road_model.hpp"

namespace overtake::sqp {
namespace {

TEST(RoadModel, AStraightDriveLeavesABendAsGeometrySays) {
  // Along the tangent of a circle of 20 m, until it is abreast of 5 m of the circle.
  RoadState state;
  for (int i = 0; i < 10; ++i) state = step_model(state, 0, {0.05, 0.05, 0.05}, 0.5).end;
  EXPECT_NEAR(state.offset, 20 - 20 / std::cos(0.25), 1e-7);
  EXPECT_NEAR(state.heading, -0.25, 1e-7);
}

TEST(RoadModel, AConcentricCircleKeepsItsOffset) {
  const RoadState end = step_model({-2, 0, -1.0 / 8}, 0, {-0.1, -0.1, -0.1}, 1).end;
  EXPECT_NEAR(end.offset, -2, 1e-12);
  EXPECT_NEAR(end.heading, 0, 1e-12);
}

TEST(RoadModel, DerivativesMatchFiniteDifferences) {
  const auto step = [](const std::array<double, 4>& z) {
    return step_model({z[0], z[1], z[2]}, z[3], {0.03, 0.05, 0.06}, 0.8);
  };
  const std::array<double, 4> at{1.2, -0.4, 0.09, -0.02};
  for (std::size_t j = 0; j < at.size(); ++j) {
    std::array<double, 4> above = at;
    std::array<double, 4> below = at;
    above[j] += 1e-6;
    below[j] -= 1e-6;
    const RoadState high = step(above).end;
    const RoadState low = step(below).end;
    EXPECT_NEAR(step(at).jacobian[0][j], (high.offset - low.offset) / 2e-6, 1e-8);
    EXPECT_NEAR(step(at).jacobian[1][j], (high.heading - low.heading) / 2e-6, 1e-8);
    EXPECT_NEAR(step(at).jacobian[2][j], (high.curvature - low.curvature) / 2e-6, 1e-8);
  }
}

TEST(ArcCircle, IsEquation4InALeftBendAndItsMirrorImageInARightOne) {
  const double radius = 15;
  for (const double beside : {-1.27, 1.27}) {
    const double expected = 0.4 - radius * std::cos(0.2) +
                            std::sqrt(square(radius + beside) - square(7 - radius * std::sin(0.2)));
    EXPECT_NEAR(ArcCircle({0.4, 0.2}, 1 / radius).edge(7, beside).offset, expected, 1e-12);
    EXPECT_NEAR(ArcCircle({-0.4, -0.2}, -1 / radius).edge(7, -beside).offset, -expected, 1e-12);
  }
}

TEST(ArcCircle, IsTheExactStraightEdgeOnAStraightRoad) {
  const double expected = 0.4 + 1.27 / std::cos(0.2) + 7 * std::tan(0.2);
  for (const double curvature : {-1e-13, 0.0, 1e-13}) {
    EXPECT_NEAR(ArcCircle({0.4, 0.2}, curvature).edge(7, 1.27).offset, expected, 1e-10);
  }
}

TEST(ArcCircle, DerivativesMatchFiniteDifferences) {
  for (const double curvature : {-0.07, 0.0, 0.07}) {
    for (const double ahead : {-2.66, 0.0, 8.0}) {
      const auto edge = [&](double offset, double heading) {
        return ArcCircle({offset, heading}, curvature).edge(ahead, -1.27);
      };
      EXPECT_NEAR(edge(1, 0.1).by_heading,
                  (edge(1, 0.1 + 1e-6).offset - edge(1, 0.1 - 1e-6).offset) / 2e-6, 1e-7);
      EXPECT_NEAR(edge(1.5, 0.1).offset - edge(1, 0.1).offset, 0.5, 1e-12);
    }
  }
}

}  // namespace
}  // namespace overtake::sqp
