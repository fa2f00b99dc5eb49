#include "overtake/scene/trajectory.hpp"

#include <algorithm>

namespace overtake {
namespace {

PlanPoint beyond(const PlanPoint& end, double curvature, double distance) {
  const Pose pose = along_arc(end.pose(), curvature, distance);
  return {end.t, end.s + distance, pose.x, pose.y, pose.yaw, curvature, end.speed};
}

/// At fraction `u` of the way, on the arc that turns from one yaw to the other.
PlanPoint between(const PlanPoint& a, const PlanPoint& b, double u) {
  const double turn = wrap_angle(b.yaw - a.yaw);
  const Vec2 position = mix(a.position(), b.position(), u) -
                        turn * u * (1 - u) / 2 * left_of(b.position() - a.position());
  const double speed = std::sqrt(std::max(mix(square(a.speed), square(b.speed), u), 0.0));
  const double time_fraction =
      a.speed + speed > 0 ? u * (a.speed + b.speed) / (a.speed + speed) : u;
  return {mix(a.t, b.t, time_fraction),
          mix(a.s, b.s, u),
          position.x,
          position.y,
          a.yaw + u * turn,
          mix(a.curvature, b.curvature, u),
          speed};
}

}  // namespace

PlanPoint point_at_time(const Trajectory& trajectory, double t) {
  const auto after = std::ranges::upper_bound(trajectory, t, {}, &PlanPoint::t);
  if (after == trajectory.begin()) return *after;
  const PlanPoint& a = *(after - 1);
  PlanPoint point;
  if (after == trajectory.end()) {
    point = beyond(a, a.curvature, a.speed * (t - a.t));
  } else {
    const double fraction = (t - a.t) / (after->t - a.t);
    const double speed = mix(a.speed, after->speed, fraction);
    const double sum = a.speed + after->speed;
    point = between(a, *after, sum > 0 ? fraction * (a.speed + speed) / sum : fraction);
    point.speed = speed;
  }
  point.t = t;
  return point;
}

PlanPoint point_at_distance(const Trajectory& trajectory, double s) {
  const auto after = std::ranges::upper_bound(trajectory, s, {}, &PlanPoint::s);
  if (after == trajectory.begin()) {
    PlanPoint point = beyond(*after, 0, s - after->s);
    point.curvature = after->curvature;
    return point;
  }
  const PlanPoint& a = *(after - 1);
  if (after == trajectory.end()) return beyond(a, a.curvature, s - a.s);
  return between(a, *after, (s - a.s) / (after->s - a.s));
}

PathFoot foot_on(const Trajectory& trajectory, Vec2 position, double near_s) {
  PathFoot foot{point_at_distance(trajectory, near_s)};
  for (int step = 0; step < 12; ++step) {
    const Vec2 local = foot.point.pose().to_local(position);
    foot.offset = local.y;
    if (std::abs(local.x) < 1e-6) break;
    const double stretch = std::clamp(1 - foot.point.curvature * local.y, 0.5, 10.0);
    foot.point = point_at_distance(trajectory, foot.point.s + local.x / stretch);
  }
  return foot;
}

std::vector<State> states_of(const Trajectory& trajectory, const Vehicle& vehicle) {
  std::vector<State> states;
  const auto add = [&](const PlanPoint& p) {
    states.push_back({p.t, p.x, p.y, p.yaw, p.speed, vehicle.steer_for(p.curvature)});
  };
  for (std::size_t i = 0; i < trajectory.size(); ++i) {
    const double from = trajectory[i > 0 ? i - 1 : 0].t;
    const std::size_t steps = step_count(trajectory[i].t - from, 0.1);
    for (std::size_t k = 1; k < steps; ++k) {
      const double fraction = static_cast<double>(k) / static_cast<double>(steps);
      add(point_at_time(trajectory, mix(from, trajectory[i].t, fraction)));
    }
    add(trajectory[i]);
  }
  return states;
}

State state_at_time(const std::vector<State>& states, double t) {
  const auto next = std::ranges::upper_bound(states, t, {}, &State::t);
  if (next == states.end()) return states.back();
  if (next == states.begin()) return *next;
  return mix(next[-1], *next, (t - next[-1].t) / (next->t - next[-1].t));
}

State mix(const State& a, const State& b, double fraction) {
  const Pose pose = mix(a.pose(), b.pose(), fraction);
  return {mix(a.t, b.t, fraction),        pose.x, pose.y, pose.yaw, mix(a.speed, b.speed, fraction),
          mix(a.steer, b.steer, fraction)};
}

}  // namespace overtake
