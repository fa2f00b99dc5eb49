#include "overtake/safety/sweep.hpp"

#include <algorithm>

namespace overtake {
namespace {

/// Branch and bound over time.
///
/// While both poses change linearly, the separation of two boxes along a fixed direction is concave
/// but for the sagitta of their turning corners. So its values at the two ends, less that sagitta,
/// bound the distance all through an interval.
class Sweep {
 public:
  Sweep(const World& world, std::size_t obstacle, const State& from, const State& to, double cutoff)
      : world_(world), obstacle_(obstacle), from_(from), to_(to), least_(cutoff) {}

  std::optional<Approach> run() {
    const double start = std::max(from_.t, world_.traffic.appears_at(obstacle_));
    if (start > to_.t) return std::nullopt;
    Moment before = moment_at(start);
    while (before.t < to_.t) {
      const Moment after =
          moment_at(std::min(to_.t, world_.traffic.next_knot(obstacle_, before.t)));
      search(before, after, 0);
      before = after;
    }
    return best_;
  }

 private:
  struct Moment {
    double t = 0;
    Box ego;
    Box other;
    Gap gap;
  };

  Moment moment_at(double t) {
    const double fraction = to_.t > from_.t ? (t - from_.t) / (to_.t - from_.t) : 0;
    Moment moment{t, world_.body_facing(obstacle_, mix(from_.pose(), to_.pose(), fraction)),
                  world_.traffic.box_at(obstacle_, t)};
    moment.gap = gap_between(moment.ego, moment.other);
    if (moment.gap.distance < least_) {
      least_ = moment.gap.distance;
      best_ = {obstacle_, t, moment.gap};
    }
    return moment;
  }

  [[nodiscard]] double sagitta(const Moment& a, const Moment& b) const {
    // An angle is at most pi / 2 times its chord.
    double depth = (body_radius(world_.vehicle) * squared_norm(b.ego.axis - a.ego.axis) +
                    a.other.radius() * squared_norm(b.other.axis - a.other.axis)) *
                   square(kPi / 2) / 8;
    const Obstacle& shape = world_.scene.obstacles[obstacle_];
    if (shape.trajectory.empty() && shape.speed > 0) {
      const Vec2 midway = world_.traffic.pose_at(obstacle_, (a.t + b.t) / 2).position();
      depth += 2 * norm(midway - mix(a.other.center, b.other.center, 0.5));
    }
    return depth;
  }

  void search(const Moment& a, const Moment& b, int depth) {
    if (least_ <= 0 || depth > 20) return;
    const auto along_gap_of = [](const Moment& own, const Moment& other) {
      const Vec2 unit = (own.gap.to - own.gap.from) / own.gap.distance;
      return std::min(own.gap.distance, separation_along(other.ego, other.other, unit));
    };
    const double bound = std::max(along_gap_of(a, b), along_gap_of(b, a)) - sagitta(a, b);
    if (bound > 0 && bound >= least_ - kSweepTolerance) return;
    const Moment middle = moment_at((a.t + b.t) / 2);
    search(a, middle, depth + 1);
    search(middle, b, depth + 1);
  }

  const World& world_;
  std::size_t obstacle_;
  const State& from_;
  const State& to_;
  double least_;
  std::optional<Approach> best_;
};

}  // namespace

double body_radius(const Vehicle& vehicle) {
  return norm({std::max(vehicle.front(), vehicle.rear_overhang), vehicle.width / 2});
}

std::optional<Approach> closest_between(const World& world, std::size_t obstacle, const State& from,
                                        const State& to, double cutoff) {
  return Sweep(world, obstacle, from, to, cutoff).run();
}

}  // namespace overtake
