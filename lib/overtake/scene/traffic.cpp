#include "overtake/scene/traffic.hpp"

#include <algorithm>

namespace overtake {
namespace {

/// How far an obstacle's yaw may be from the road's for it to count as driving along it.
constexpr double kAlongRoad = 20 * kDegree;

/// The first sample of the leg that holds `t`; there are at least two samples.
std::size_t leg_at(const std::vector<TimedPose>& samples, double t) {
  const auto after = std::ranges::upper_bound(samples, t, {}, &TimedPose::t);
  return std::clamp<std::size_t>(after - samples.begin(), 1, samples.size() - 1) - 1;
}

Pose along_samples(const std::vector<TimedPose>& samples, double t) {
  if (samples.size() == 1 || t <= samples.front().t) return samples.front().pose();
  const std::size_t leg = leg_at(samples, t);
  const double fraction = (t - samples[leg].t) / (samples[leg + 1].t - samples[leg].t);
  Pose pose = mix(samples[leg].pose(), samples[leg + 1].pose(), fraction);
  if (fraction > 1) pose.yaw = samples.back().yaw;
  return pose;
}

/// Where the line passes within `reach`, or else its straight continuations do.
std::vector<RoadPoint> feet_of(const ReferenceLine& line, Vec2 point, double reach) {
  std::vector<RoadPoint> feet = line.passes(point, reach);
  if (!feet.empty()) return feet;
  for (const double end : {0.0, line.length()}) {
    const RoadPoint foot = line.project(point, end);
    if (std::abs(foot.offset) <= reach) feet.push_back(foot);
  }
  return feet;
}

}  // namespace

Traffic::Traffic(const std::vector<Obstacle>& obstacles, const Route& route)
    : obstacles_(obstacles), route_(route) {
  std::vector<Bounds> bounds;
  for (std::size_t i = 0; i < obstacles.size(); ++i) {
    motions_.push_back(motion_of(obstacles[i]));
    const bool moves = motions_[i].top_speed > 0 || appears_at(i) > 0;
    (moves ? moving_ : parked_).push_back(i);
    if (!moves) bounds.push_back(bounds_of(motions_[i].box));
  }
  index_ = BoxIndex(bounds);
}

Traffic::Motion Traffic::motion_of(const Obstacle& obstacle) const {
  Motion motion{obstacle.box()};
  const std::vector<TimedPose>& samples = obstacle.trajectory;
  if (!samples.empty()) {
    motion.box = overtake::box_at(samples.front().pose(), obstacle.length, obstacle.width);
    for (std::size_t i = 1; i < samples.size(); ++i) {
      const double travel =
          norm(samples[i].pose().position() - samples[i - 1].pose().position()) +
          motion.box.radius() * std::abs(wrap_angle(samples[i].yaw - samples[i - 1].yaw));
      motion.top_speed = std::max(motion.top_speed, travel / (samples[i].t - samples[i - 1].t));
    }
    return motion;
  }
  motion.top_speed = obstacle.speed;
  if (obstacle.speed == 0) return motion;
  for (const RoadPoint& foot : feet_of(route_.line(), motion.box.center, 2 * route_.widest())) {
    const double road_yaw = route_.line().at(foot.s).yaw;
    const double relative_yaw = wrap_angle(obstacle.yaw - road_yaw);
    if (std::abs(std::sin(relative_yaw)) > std::sin(kAlongRoad)) continue;
    // Of the two laps of a loop, oncoming traffic starts on the second.
    const double preference = std::cos(relative_yaw) > 0 ? -0.01 : 0.01;
    if (motion.on_road && std::abs(foot.offset) > std::abs(motion.on_road->offset) + preference) {
      continue;
    }
    // In a bend the corners outrun the centre.
    motion = {motion.box, 2 * obstacle.speed, foot, relative_yaw, road_yaw};
  }
  return motion;
}

double Traffic::appears_at(std::size_t obstacle) const {
  const std::vector<TimedPose>& samples = obstacles_[obstacle].trajectory;
  return samples.empty() ? -kInfinity : samples.front().t;
}

Pose Traffic::along_road(const Motion& motion, double distance) const {
  // A parallel curve is shorter than the line by its offset times the angle turned.
  const RoadPoint start = *motion.on_road;
  const double travel = std::cos(motion.relative_yaw) > 0 ? distance : -distance;
  double s = start.s + travel;
  LinePoint line = route_.line().at(s);
  for (int newton = 0; newton < 8; ++newton) {
    const double excess = s - start.s - start.offset * (line.yaw - motion.start_yaw) - travel;
    if (std::abs(excess) < 1e-7) break;
    s -= excess / std::max(1 - line.curvature * start.offset, 0.5);
    line = route_.line().at(s);
  }
  const Vec2 position = line.beside(start.offset);
  return {position.x, position.y, wrap_angle(line.yaw + motion.relative_yaw)};
}

Pose Traffic::pose_at(std::size_t obstacle, double t) const {
  const Obstacle& shape = obstacles_[obstacle];
  if (!shape.trajectory.empty()) return along_samples(shape.trajectory, t);
  const Motion& motion = motions_[obstacle];
  if (motion.on_road) return along_road(motion, shape.speed * t);
  const Vec2 position = motion.box.center + shape.speed * t * motion.box.axis;
  return {position.x, position.y, shape.yaw};
}

Box Traffic::box_at(std::size_t obstacle, double t) const {
  if (motions_[obstacle].top_speed == 0) return motions_[obstacle].box;
  const Obstacle& shape = obstacles_[obstacle];
  return overtake::box_at(pose_at(obstacle, t), shape.length, shape.width);
}

Vec2 Traffic::velocity_at(std::size_t obstacle, double t) const {
  const Obstacle& shape = obstacles_[obstacle];
  if (shape.trajectory.size() == 1) return {};
  if (shape.trajectory.empty()) {
    const Motion& motion = motions_[obstacle];
    if (!motion.on_road) return shape.speed * motion.box.axis;
    const double forward = std::cos(motion.relative_yaw) > 0 ? shape.speed : -shape.speed;
    return forward * direction(pose_at(obstacle, t).yaw - motion.relative_yaw);
  }
  const std::size_t leg = leg_at(shape.trajectory, t);
  const TimedPose& from = shape.trajectory[leg];
  const TimedPose& to = shape.trajectory[leg + 1];
  return (to.pose().position() - from.pose().position()) / (to.t - from.t);
}

double Traffic::next_knot(std::size_t obstacle, double t) const {
  const std::vector<TimedPose>& samples = obstacles_[obstacle].trajectory;
  const auto after = std::ranges::upper_bound(samples, t, {}, &TimedPose::t);
  return after == samples.end() ? kInfinity : after->t;
}

}  // namespace overtake
