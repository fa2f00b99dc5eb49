#include "overtake/planning/speed_profile.hpp"

#include <algorithm>

#include "overtake/planning/yielding.hpp"
#include "overtake/safety/check.hpp"

namespace overtake {
namespace {

constexpr double kTimeStep = 0.1;
/// The share of a limit that a plan may use.
constexpr double kLateralShare = 0.9;
constexpr double kSteerRateShare = 0.85;
constexpr double kAccelShare = 0.95;

/// The squared speed that may not be passed at each distance, with braking allowed for.
class Envelope {
 public:
  Envelope(const World& world, const Path& path, const std::vector<double>& limits, double end,
           double end_speed)
      : decel_(gentle_decel(world.vehicle)) {
    for (std::size_t i = 0; i < path.size() && path[i].s < end; ++i)
      nodes_.push_back({path[i].s, square(limits[i])});
    nodes_.push_back(
        {end, std::min(square(end_speed), nodes_.empty() ? kInfinity : nodes_.back().y)});
    for (const Vec2 node : nodes_) {
      const double needed = (square(world.scene.ego.speed) - node.y) / (2 * std::max(node.x, 1e-6));
      decel_ = std::max(decel_, std::min(needed, world.vehicle.max_decel));
    }
    for (std::size_t i = nodes_.size() - 1; i-- > 0;) {
      nodes_[i].y =
          std::min(nodes_[i].y, nodes_[i + 1].y + 2 * decel_ * (nodes_[i + 1].x - nodes_[i].x));
    }
  }

  /// Gentle, or as hard as the start needs.
  [[nodiscard]] double decel() const { return decel_; }

  /// The highest speed within `reachable` that may be had one time step after (`s`, `speed`).
  [[nodiscard]] double next_speed(double s, double speed, Range reachable) const {
    const auto allowed = [&](double next) {
      return square(next) <= at(s + (speed + next) / 2 * kTimeStep);
    };
    if (allowed(reachable.max)) return reachable.max;
    for (int halving = 0; halving < 24; ++halving) {
      (allowed(reachable.middle()) ? reachable.min : reachable.max) = reachable.middle();
    }
    return reachable.min;
  }

 private:
  [[nodiscard]] double at(double s) const {
    const auto after = std::ranges::upper_bound(nodes_, s, {}, &Vec2::x);
    if (after == nodes_.end()) return nodes_.back().y;
    if (after == nodes_.begin()) return after->y;
    const Vec2 before = *(after - 1);
    return mix(before.y, after->y, (s - before.x) / (after->x - before.x));
  }

  std::vector<Vec2> nodes_;
  double decel_;
};

struct Drive {
  const World& world;
  const Path& path;
  const Pace& pace;
  double cruise;
  double end;
  double patience;  ///< The time after which it gives up and stops.

  [[nodiscard]] PlanPoint point(double t, double s, double speed) const {
    PlanPoint at = point_at_distance(path, s);
    at.t = t;
    at.speed = speed;
    return at;
  }

  [[nodiscard]] Trajectory start() const {
    const State& ego = world.scene.ego;
    Trajectory points{point(0, 0, ego.speed)};
    const double turn = std::abs(world.vehicle.steer_for(path.front().curvature) - ego.steer);
    if (pace.steers_first && ego.speed < kStandstill &&
        turn > world.vehicle.max_steer_rate * kTimeStep) {
      points.front().curvature = world.vehicle.curvature_of(ego.steer);
      points.push_back(point(turn / (kSteerRateShare * world.vehicle.max_steer_rate), 0, 0));
    }
    return points;
  }

  [[nodiscard]] Trajectory run(const Envelope& envelope, const Yielding& yielding) const {
    const Vehicle& vehicle = world.vehicle;
    Trajectory points = start();
    for (PlanPoint now = points.back();;) {
      const bool stopping = pace.stop_at || now.t > patience;
      if (stopping ? now.speed == 0 && (now.s > end - 1e-3 || now.t > patience) : now.s >= end)
        break;
      const double wanted = now.t > patience ? 0 : std::max(cruise, 0.0);
      const double fastest =
          std::min(now.speed + kAccelShare * vehicle.max_accel * kTimeStep,
                   std::max(wanted, now.speed - gentle_decel(vehicle) * kTimeStep));
      const double slowest = std::max(now.speed - envelope.decel() * kTimeStep, 0.0);
      const double next = std::min(envelope.next_speed(now.s, now.speed, {slowest, fastest}),
                                   yielding.next_speed(now, kTimeStep));
      const double travel = (now.speed + next) / 2 * kTimeStep;
      if (!stopping && now.s + travel >= end) {
        const double last = std::sqrt(mix(square(now.speed), square(next), (end - now.s) / travel));
        now = point(now.t + std::max(2 * (end - now.s) / (now.speed + last), 1e-3), end, last);
      } else {
        now = point(now.t + kTimeStep, now.s + travel, next < 1e-4 ? 0 : next);
      }
      // A wait needs only its two ends.
      if (points.size() > 1 && now.s == points[points.size() - 2].s &&
          now.curvature == points[points.size() - 2].curvature) {
        points.pop_back();
      }
      points.push_back(now);
    }
    if (points.size() > 1 && points.back().s == points[points.size() - 2].s) points.pop_back();
    return points;
  }
};

}  // namespace

double gentle_decel(const Vehicle& vehicle) { return vehicle.max_decel / 3; }

std::vector<double> speed_limits(const World& world, const Path& path, double top_speed) {
  const Vehicle& vehicle = world.vehicle;
  // The steering rate is taken over a window, so that a jump in curvature slows the vehicle to a
  // crawl at which the controller can round it off, and not to a halt.
  const double half_window = vehicle.wheelbase / 4;
  const auto steer_at = [&](double s) {
    return vehicle.steer_for(point_at_distance(path, std::max(s, 0.0)).curvature);
  };
  std::vector<double> limits;
  limits.reserve(path.size());
  for (const PlanPoint& point : path) {
    const double turn = std::abs(steer_at(point.s + half_window) - steer_at(point.s - half_window));
    const double limit = std::min(
        std::sqrt(kLateralShare * vehicle.max_lateral_accel / (std::abs(point.curvature) + 1e-12)),
        kSteerRateShare * vehicle.max_steer_rate * 2 * half_window / (turn + 1e-12));
    limits.push_back(std::min(std::max(limit, 0.2 * world.scale()), top_speed));
  }
  return limits;
}

Trajectory timed(const World& world, const Path& path, const Pace& pace) {
  const double cruise =
      std::min(pace.speed.value_or(world.cruise_speed()), world.vehicle.max_speed);
  const double end = std::max(pace.stop_at.value_or(path.back().s), 0.0);
  const std::vector<double> limits =
      speed_limits(world, path, std::max(cruise, world.scene.ego.speed));
  const Drive drive{world, path,
                    pace,  cruise,
                    end,   std::min(120 + 6 * end / std::max(cruise, 1e-3), kMaxDuration - 300)};
  Yielding yielding(world, path, drive.patience);
  double end_speed = pace.stop_at ? 0 : kInfinity;
  for (int attempt = 0;; ++attempt) {
    Trajectory points = drive.run(Envelope(world, path, limits, end, end_speed), yielding);
    if (attempt == 12) return points;
    if (pace.yields && yielding.learn_from(points)) continue;
    const PlanPoint& last = points.back();
    if (last.speed == 0) return points;
    const double room =
        braking_room(world, world.line.project(last.position(), world.start.s + last.s), last.t)
            .speed;
    if (last.speed <= 0.95 * room || 0.85 * room >= end_speed || end_speed <= kStandstill * 10)
      return points;
    end_speed = std::max(0.85 * room, kStandstill * 10);
  }
}

}  // namespace overtake
