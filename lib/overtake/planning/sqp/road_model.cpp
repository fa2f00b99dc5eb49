#include "overtake/planning/sqp/road_model.hpp"

#include <algorithm>
#include <cmath>

#include "overtake/geometry/pose.hpp"

namespace overtake::sqp {
namespace {

/// The model is singular for a vehicle that stands across the road, and so is the arc at its ends.
/// An iterate may stray there, so both are evaluated no nearer than this.
constexpr double kLeastCosine = 0.2;

/// A quantity, then its derivatives by the start's three members and by the curvature's rate.
using Jet = std::array<double, 5>;

Jet plus(Jet sum, double factor, const Jet& term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
  return sum;
}

struct Slope {
  Jet offset{};
  Jet heading{};
};

Slope slope_at(const Jet& offset, const Jet& heading, const Jet& curvature, double road) {
  const double secant = 1 / std::max(std::cos(heading[0]), kLeastCosine);
  const double tangent = std::sin(heading[0]) * secant;
  const double stretch = 1 - road * offset[0];
  const double turn = curvature[0] * secant;
  Slope slope{{stretch * tangent}, {stretch * turn - road}};
  for (std::size_t i = 1; i < offset.size(); ++i) {
    slope.offset[i] = stretch * secant * secant * heading[i] - road * tangent * offset[i];
    slope.heading[i] =
        stretch * (secant * curvature[i] + turn * tangent * heading[i]) - road * turn * offset[i];
  }
  return slope;
}

}  // namespace

ModelStep step_model(const RoadState& start, double curvature_rate, const StepCurvatures& road,
                     double length) {
  const Jet offset{start.offset, 1, 0, 0, 0};
  const Jet heading{start.heading, 0, 1, 0, 0};
  const auto curvature = [&](double along) {
    return Jet{start.curvature + along * curvature_rate, 0, 0, 1, along};
  };
  std::array<Jet, 3> end{offset, heading, curvature(length)};
  Slope slope;
  for (const std::size_t place : {0, 1, 1, 2}) {
    const double along = length * static_cast<double>(place) / 2;
    slope = slope_at(plus(offset, along, slope.offset), plus(heading, along, slope.heading),
                     curvature(along), road[place]);
    const double weight = length / (place == 1 ? 3 : 6);
    end[0] = plus(end[0], weight, slope.offset);
    end[1] = plus(end[1], weight, slope.heading);
  }
  ModelStep step{.end = {end[0][0], end[1][0], end[2][0]}};
  for (std::size_t i = 0; i < end.size(); ++i) {
    std::copy(end[i].begin() + 1, end[i].end(), step.jacobian[i].begin());
  }
  return step;
}

ArcCircle::ArcCircle(const RoadState& state, double road_curvature)
    : offset_(state.offset),
      sin_(std::sin(state.heading)),
      cos_(std::max(std::cos(state.heading), kLeastCosine)),
      curvature_(road_curvature) {}

EdgeOffset ArcCircle::edge(double ahead, double beside) const {
  // Eq. 4's square root, times the curvature.
  const double root = std::sqrt(std::max(
      square(1 + curvature_ * beside) - square(curvature_ * ahead - sin_), square(kLeastCosine)));
  const double lateral =
      (2 * (beside + ahead * sin_) + curvature_ * (square(beside) - square(ahead))) / (root + cos_);
  return {offset_ + lateral, (lateral * sin_ + ahead * cos_) / root};
}

}  // namespace overtake::sqp
