#include "overtake/planning/yielding.hpp"

#include <algorithm>

#include "overtake/planning/speed_profile.hpp"
#include "overtake/safety/clearance.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake {
namespace {

constexpr double kTick = 0.2;
constexpr double kHeadway = 2;  ///< The two-second rule.
constexpr double kMargin = 0.05;

double time_of(std::size_t tick) { return static_cast<double>(tick) * kTick; }

}  // namespace

Range Yielding::blocked(std::size_t obstacle, std::size_t tick) const {
  const double margin = world_.scene.task.clearance + kMargin * world_.scale();
  const double sight = 2 * (kHeadway * world_.cruise_speed() + world_.vehicle.wheelbase);
  Range distances;
  for (const Occupancy& one : occupancies_of(world_, obstacle, time_of(tick))) {
    const Range along = one.print.s.grown(margin);
    // A lead does not vanish where the path ends: the ego is still behind it there.
    const double beyond = along.min - prints_.back().s.max;
    if (one.speed > 0 && Range{0, sight}.contains(beyond) &&
        prints_.back().offset.overlaps(one.print.offset.grown(margin))) {
      distances.include(path_.back().s + beyond);
    }
    const auto first = std::ranges::partition_point(
        prints_, [&](const Footprint& body) { return body.s.max < along.min; });
    for (auto body = first; body != prints_.end() && body->s.min <= along.max; ++body) {
      if (!body->offset.overlaps(one.print.offset.grown(margin))) continue;
      const double s = path_[body - prints_.begin()].s;
      distances.include({s - std::max(body->s.max - along.min, 0.0) * (body == first ? 1 : 0), s});
    }
  }
  return distances;
}

bool Yielding::give_way(std::size_t obstacle, std::size_t tick) {
  while (tick > 0 && !blocked(obstacle, tick - 1).empty()) --tick;
  std::vector<double> bound(tick > 0 ? tick - 1 : 0, kInfinity);
  for (Range spell = blocked(obstacle, tick); !spell.empty() && time_of(tick) < horizon_ + 30;
       spell = blocked(obstacle, ++tick)) {
    bound.resize(tick + 2, spell.min);
    bound[tick] = spell.min;
  }
  for (std::size_t i = bound.size() - 1; i-- > 0;) bound[i] = std::min(bound[i], bound[i + 1]);
  bound_.resize(std::max(bound_.size(), bound.size()), kInfinity);
  bool lowered = false;
  for (std::size_t i = 0; i < bound.size(); ++i) {
    lowered = lowered || bound[i] < bound_[i];
    bound_[i] = std::min(bound_[i], bound[i]);
  }
  return lowered;
}

bool Yielding::learn_from(const Trajectory& drive) {
  std::vector<std::size_t> others = world_.traffic.moving();
  std::erase_if(others, [&](std::size_t obstacle) { return follows_ego(world_, obstacle); });
  double s = world_.start.s;
  for (std::size_t i = prints_.size(); i < path_.size() && !others.empty(); ++i) {
    s = world_.line.project(path_[i].position(), s).s;
    prints_.push_back(world_.route.footprint(world_.vehicle.body(path_[i].pose()), s));
  }
  for (std::size_t tick = 0; !others.empty() && time_of(tick) <= drive.back().t; ++tick) {
    const PlanPoint ego = point_at_time(drive, time_of(tick));
    const Range near{ego.s - ego.speed * kTick,
                     ego.s + kHeadway * ego.speed + world_.vehicle.wheelbase / 2};
    for (auto obstacle = others.begin(); obstacle != others.end(); ++obstacle) {
      if (!blocked(*obstacle, tick).overlaps(near)) continue;
      if (give_way(*obstacle, tick)) return true;
      others.erase(obstacle);
      break;
    }
  }
  return false;
}

double Yielding::speed_within(const PlanPoint& now, double decel, double headway,
                              double gap) const {
  // Braking from the speed sought, s + headway * speed + gap stays below the bound at each tick.
  double speed = kInfinity;
  const double until = now.t + now.speed / decel + 4 * kTick;
  for (auto tick = static_cast<std::size_t>(now.t / kTick + 1.5);
       tick < bound_.size() && time_of(tick) < until; ++tick) {
    const double ahead = time_of(tick) - now.t;
    const double room = std::max(bound_[tick] - gap - now.s, 0.0);
    const double braking = (room + decel * ahead * (ahead / 2 + headway)) / (ahead + headway);
    const double stopping = std::sqrt(2 * decel * room);
    speed = std::min(speed, braking > decel * ahead ? braking : stopping);
  }
  return speed;
}

double Yielding::next_speed(const PlanPoint& now, double dt) const {
  const Vehicle& vehicle = world_.vehicle;
  const double gentle = gentle_decel(vehicle);
  PlanPoint next = now;
  next.s += now.speed * dt;
  const double polite =
      std::max(speed_within(next, gentle, kHeadway, vehicle.wheelbase), now.speed - gentle * dt);
  const double needed = speed_within(next, 0.8 * vehicle.max_decel, 0, 0.1 * world_.scale());
  const double speed = std::max(std::min(polite, needed), now.speed - vehicle.max_decel * dt);
  return speed < gentle * dt / 2 ? 0 : speed;
}

}  // namespace overtake
