#include "overtake/planning/path.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"

namespace overtake {
namespace {

constexpr double kPathStep = 0.4;
/// Past the centre of a bend the road-aligned frame folds over. This keeps the figures finite.
constexpr double kLeastStretch = 0.02;

/// Differences are taken to each side, and the calmer side counts, so a kink is no sharp curve.
Lateral differentiated(const std::function<double(double)>& offset, double s, double h) {
  const double here = offset(s);
  const auto one_sided = [&](double step) {
    const double near = offset(s + step);
    const double bend = (offset(s + 2 * step) - 2 * near + here) / square(step);
    return Lateral{here, (near - here) / step - bend * step / 2, bend};
  };
  const Lateral ahead = one_sided(h);
  const Lateral behind = one_sided(-h);
  return std::abs(ahead.bend) <= std::abs(behind.bend) + 1e-3 ? ahead : behind;
}

}  // namespace

PlanPoint path_point(const LinePoint& line, const Lateral& lateral) {
  const double stretch = std::max(1 - line.curvature * lateral.offset, kLeastStretch);
  const double stretch_rate =
      -line.curvature_rate * lateral.offset - line.curvature * lateral.slope;
  const double pace_squared = square(stretch) + square(lateral.slope);
  const double turn_rate =
      line.curvature + (stretch * lateral.bend - lateral.slope * stretch_rate) / pace_squared;
  const Vec2 position = line.beside(lateral.offset);
  return {.x = position.x,
          .y = position.y,
          .yaw = line.yaw + std::atan2(lateral.slope, stretch),
          .curvature = turn_rate / std::sqrt(pace_squared)};
}

Lateral lateral_of(const LinePoint& line, double offset, double yaw, double curvature) {
  const double stretch = std::max(1 - line.curvature * offset, kLeastStretch);
  const double slope =
      stretch * std::tan(std::clamp(wrap_angle(yaw - line.yaw), -80 * kDegree, 80 * kDegree));
  const double stretch_rate = -line.curvature_rate * offset - line.curvature * slope;
  const double pace_squared = square(stretch) + square(slope);
  const double turn_rate = curvature * std::sqrt(pace_squared) - line.curvature;
  return {offset, slope, (turn_rate * pace_squared + slope * stretch_rate) / stretch};
}

Lateral ego_lateral(const World& world) {
  const State& ego = world.scene.ego;
  return lateral_of(world.line.at(world.start.s), world.start.offset, ego.yaw,
                    world.vehicle.curvature_of(ego.steer));
}

void measure(Path& path) {
  path.front().s = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double chord = norm(path[i].position() - path[i - 1].position());
    path[i].s =
        path[i - 1].s + chord * (1 + square(wrap_angle(path[i].yaw - path[i - 1].yaw)) / 24);
  }
}

Path path_from_offsets(const World& world, const Range& stretch,
                       const std::function<double(double)>& offset) {
  const std::size_t steps = step_count(stretch.size(), kPathStep * world.scale());
  Path path;
  path.reserve(steps + 1);
  for (std::size_t i = 0; i <= steps; ++i) {
    const double s =
        mix(stretch.min, stretch.max, static_cast<double>(i) / static_cast<double>(steps));
    path.push_back(path_point(world.line.at(s), differentiated(offset, s, 0.005 * world.scale())));
  }
  measure(path);
  return path;
}

Path path_through(const std::vector<Vec2>& points) {
  Path path;
  for (const Vec2 point : points) {
    if (path.empty() || norm(point - path.back().position()) > 1e-6)
      path.push_back({.x = point.x, .y = point.y});
  }
  ensure(path.size() >= 2, "a path has two distinct points");
  const auto chord = [&](std::size_t i) { return path[i + 1].position() - path[i].position(); };
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const double turn = std::atan2(cross(chord(i - 1), chord(i)), dot(chord(i - 1), chord(i)));
    path[i].curvature = 2 * turn / (norm(chord(i - 1)) + norm(chord(i)));
    path[i].yaw = yaw_of(chord(i)) - path[i].curvature * norm(chord(i)) / 2;
  }
  const std::size_t last = path.size() - 1;
  path[0].curvature = path[1].curvature;
  path[0].yaw = yaw_of(chord(0)) - path[0].curvature * norm(chord(0)) / 2;
  path[last].curvature = path[last - 1].curvature;
  path[last].yaw = yaw_of(chord(last - 1)) + path[last].curvature * norm(chord(last - 1)) / 2;
  measure(path);
  return path;
}

double finish_s(const World& world) { return world.goal_s() + 0.05 * world.scale(); }

}  // namespace overtake
