#include "overtake/evaluation/passing.hpp"

#include <algorithm>

#include "overtake/scene/occupancy.hpp"

namespace overtake {
namespace {

/// A collision further off than this, in seconds, is none.
constexpr double kCollisionHorizon = 30;

void lower(Metrics::Figure& figure, double value) {
  figure = std::min(figure.value_or(kInfinity), value);
}

/// When two boxes first touch if `b` keeps `velocity` relative to `a`; infinite if never.
double time_to_collision(const Box& a, const Box& b, Vec2 velocity) {
  Range touching{0, kInfinity};
  for (const Vec2 unit : {a.axis, left_of(a.axis), b.axis, left_of(b.axis)}) {
    const double reach = a.reach(unit) + b.reach(unit);
    const double apart = dot(b.center - a.center, unit);
    const double rate = dot(velocity, unit);
    if (std::abs(rate) < 1e-9) {
      if (std::abs(apart) > reach) return kInfinity;
      continue;
    }
    touching.min = std::max(touching.min, -apart / rate - reach / std::abs(rate));
    touching.max = std::min(touching.max, -apart / rate + reach / std::abs(rate));
  }
  return touching.empty() ? kInfinity : touching.min;
}

void add_time_to_collision(const World& world, const Motion& motion, Metrics& metrics) {
  double least = kCollisionHorizon;
  for (const State& state : motion.states) {
    const Box body = world.vehicle.body(state.pose());
    const Vec2 velocity = state.speed * body.axis;
    const auto consider = [&](std::size_t obstacle, const Box& box, Vec2 its_velocity) {
      const Box facing = world.is_low(obstacle) ? world.vehicle.between_axles(state.pose()) : body;
      least = std::min(least, time_to_collision(facing, box, its_velocity - velocity));
    };
    Box later = body;
    later.center = body.center + least * velocity;
    Bounds swept = bounds_of(body);
    swept.include(bounds_of(later));
    world.traffic.for_each_parked_in(
        swept, [&](std::size_t obstacle, const Box& box) { consider(obstacle, box, {}); });
    for (const std::size_t obstacle : world.traffic.moving()) {
      if (state.t < world.traffic.appears_at(obstacle)) continue;
      consider(obstacle, world.traffic.box_at(obstacle, state.t),
               world.traffic.velocity_at(obstacle, state.t));
    }
  }
  if (least < kCollisionHorizon) metrics.min_time_to_collision = least;
}

/// The ego's body at each state, in the road's frame.
struct Bodies {
  std::vector<Footprint> prints;
  std::vector<bool> out;  ///< Whether any of it is over the line to the passing lane.
};

Bodies bodies_of(const World& world, const Motion& motion) {
  const Road& road = world.scene.road;
  Bodies bodies;
  for (std::size_t i = 0; i < motion.states.size(); ++i) {
    const Footprint print =
        world.route.footprint(world.vehicle.body(motion.states[i].pose()), motion.places[i].s);
    bodies.prints.push_back(print);
    bodies.out.push_back((road.passing_side == Side::kLeft ? print.offset.max : -print.offset.min) >
                         road.lane_width / 2);
  }
  return bodies;
}

/// For an obstacle that is ahead in the ego's lane at the start; it counts only if it is passed.
void add_gaps(const World& world, const Motion& motion, const Bodies& bodies,
              const Occupancy& first, Metrics& metrics) {
  Footprint print = first.print;
  Metrics::Figure pull_out;
  Metrics::Figure alongside;
  for (std::size_t i = 0; i < motion.states.size(); ++i) {
    const State& state = motion.states[i];
    const Footprint& ego = bodies.prints[i];
    const Box box = world.traffic.box_at(first.obstacle, state.t);
    if (world.traffic.top_speed(first.obstacle) > 0)
      print = world.route.footprint(box, print.s.middle());
    if (ego.s.max < print.s.min) {
      if (i > 0 && bodies.out[i] && !bodies.out[i - 1]) pull_out = print.s.min - ego.s.max;
    } else if (ego.s.min <= print.s.max) {
      lower(alongside, distance(world.body_facing(first.obstacle, state.pose()), box));
    } else if (alongside) {
      lower(metrics.alongside_gap, *alongside);
      if (pull_out) lower(metrics.pull_out_gap, *pull_out);
      const bool returns = bodies.out[i - 1] && !bodies.out[i];
      if (!ego.offset.overlaps(print.offset) && !returns) continue;
      lower(metrics.cut_in_gap, ego.s.min - print.s.max);
      return;
    }
  }
}

}  // namespace

void add_passing(const World& world, const Motion& motion, Metrics& metrics) {
  const Bodies bodies = bodies_of(world, motion);
  double time = 0;
  double travelled = 0;
  for (std::size_t i = 1; i < motion.states.size(); ++i) {
    const double share = (bodies.out[i - 1] ? 0.5 : 0) + (bodies.out[i] ? 0.5 : 0);
    time += share * (motion.states[i].t - motion.states[i - 1].t);
    travelled += share * norm(motion.states[i].position() - motion.states[i - 1].position());
  }
  metrics.passing_lane_time = time;
  metrics.passing_lane_distance = travelled;
  const Range lane = Range{0, 0}.grown(world.vehicle.width / 2 + world.scene.task.clearance);
  for (const Occupancy& one :
       occupancies_in(world, {bodies.prints.front().s.max, bodies.prints.back().s.min})) {
    if (one.speed >= 0 && one.print.offset.overlaps(lane))
      add_gaps(world, motion, bodies, one, metrics);
  }
  add_time_to_collision(world, motion, metrics);
}

}  // namespace overtake
