#include "overtake/safety/clearance.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/scene/occupancy.hpp"

namespace overtake {
namespace {

/// How much nearer than at the start still counts as no nearer: what a lidar's boxes are good to.
constexpr double kStartTolerance = 0.01;
constexpr double kContact = 1e-6;

/// Calls `visit(obstacle, from, to)` for each step of the motion and each obstacle that may come
/// within `reach()` during it, step by step.
template <class Reach, class Visit>
void for_each_encounter(const World& world, const std::vector<State>& states, Among among,
                        Reach reach, Visit visit) {
  const Traffic& traffic = world.traffic;
  const auto travel_of = [&](const State& a, const State& b) {
    return norm(b.position() - a.position()) +
           body_radius(world.vehicle) * std::abs(wrap_angle(b.yaw - a.yaw));
  };
  double top_speed = 1e-3;
  for (std::size_t i = 1; i < states.size(); ++i) {
    top_speed =
        std::max(top_speed, travel_of(states[i - 1], states[i]) / (states[i].t - states[i - 1].t));
  }
  std::vector<double> clear_until(among == Among::kAll ? traffic.moving().size() : 0, -kInfinity);
  for (std::size_t i = 0; i < states.size(); ++i) {
    const State& from = states[i > 0 ? i - 1 : 0];
    const State& to = states[i];
    const Box body = world.vehicle.body(from.pose());
    const double travel = travel_of(from, to);
    if (i == 0 || travel > 0) {
      traffic.for_each_parked_in(bounds_of(body).grown(travel + reach()),
                                 [&](auto obstacle, const Box& box) {
                                   if (separation(body, box) < travel + reach())
                                     visit(obstacle, from, to);
                                 });
    }
    for (std::size_t k = 0; k < clear_until.size(); ++k) {
      if (to.t < clear_until[k]) continue;
      const std::size_t obstacle = traffic.moving()[k];
      const double spare = separation(body, traffic.box_at(obstacle, from.t)) - reach();
      clear_until[k] = std::max(from.t + spare / (top_speed + traffic.top_speed(obstacle)),
                                traffic.appears_at(obstacle));
      if (to.t >= clear_until[k]) visit(obstacle, from, to);
    }
  }
}

std::vector<State> with_hold(std::vector<State> states) {
  if (std::abs(states.back().speed) >= kStandstill) return states;
  constexpr int kSteps = 20;
  for (int i = 0; i < kSteps; ++i) {
    states.push_back(states.back());
    states.back().t += kHoldTime / kSteps;
  }
  return states;
}

bool is_behind_in_lane(const World& world, std::size_t obstacle, double t, RoadPoint ego) {
  const double half_lane = world.scene.road.lane_width / 2;
  return std::abs(ego.offset) <= half_lane &&
         std::ranges::any_of(occupancies_of(world, obstacle, t), [&](const Occupancy& one) {
           return one.print.s.middle() < ego.s && one.speed >= 0 &&
                  std::abs(one.print.offset.middle()) <= half_lane;
         });
}

/// What is known of one obstacle as the check moves along.
struct Watch {
  double needed = -1;  ///< Negative until it first comes near.
  std::optional<Breach> breach;
  double last_seen = 0;
  std::optional<Breach> excused;  ///< The first such spell, once it is over.
};

double needed_at_start(const World& world, std::size_t obstacle, const State& start,
                       double wanted) {
  const std::optional<Approach> near = closest_between(world, obstacle, start, start, wanted);
  if (!near) return wanted;
  const double allowed = near->gap.distance - kStartTolerance * world.scale();
  const double clearance = world.scene.task.clearance;
  return std::max(
      {allowed, near->gap.distance >= clearance ? clearance : near->gap.distance / 2, kContact});
}

}  // namespace

bool follows_ego(const World& world, std::size_t obstacle) {
  const double appears = std::max(world.traffic.appears_at(obstacle), 0.0);
  return world.traffic.top_speed(obstacle) > 0 &&
         is_behind_in_lane(world, obstacle, appears, world.start);
}

std::vector<Breach> breaches_of(const World& world, const Motion& motion, Among among,
                                double margin) {
  const double wanted = std::max(world.scene.task.clearance + margin, kContact);
  std::vector<Watch> watches(world.scene.obstacles.size());
  const auto visit = [&](std::size_t obstacle, const State& from, const State& to) {
    Watch& watch = watches[obstacle];
    if (watch.breach && watch.breach->excused && from.t > watch.last_seen) {
      // The excuse is for one spell. The obstacle may yet be met again, ahead or alongside.
      if (!watch.excused) watch.excused = watch.breach;
      watch.breach.reset();
    }
    if (watch.breach && !watch.breach->excused &&
        (from.t > watch.last_seen || watch.breach->worst.gap.distance == 0)) {
      return;
    }
    if (watch.needed < 0)
      watch.needed = needed_at_start(world, obstacle, motion.states.front(), wanted);
    if (watch.needed < wanted && !closest_between(world, obstacle, from, from, wanted)) {
      watch.needed = wanted;
    }
    const auto near =
        closest_between(world, obstacle, from, to, std::max(watch.needed - 1e-9, kContact));
    if (!near) return;
    if (!watch.breach) {
      watch.breach = {from.t, *near, watch.needed,
                      follows_ego(world, obstacle) &&
                          is_behind_in_lane(world, obstacle, from.t, motion.place_at(from.t))};
    }
    if (near->gap.distance < watch.breach->worst.gap.distance) watch.breach->worst = *near;
    watch.last_seen = to.t;
  };
  for_each_encounter(
      world, among == Among::kAll ? with_hold(motion.states) : motion.states, among,
      [&] { return wanted; }, visit);
  std::vector<Breach> breaches;
  for (const Watch& watch : watches) {
    if (watch.excused) breaches.push_back(*watch.excused);
    if (watch.breach && !(watch.excused && watch.breach->excused))
      breaches.push_back(*watch.breach);
  }
  std::ranges::stable_sort(breaches, {}, &Breach::since);
  return breaches;
}

Violation violation_of(const World& world, const Motion& motion, const Breach& breach) {
  const std::string& id = world.scene.obstacles[breach.worst.obstacle].id;
  const Gap& gap = breach.worst.gap;
  std::string message =
      fmt::format("{0} is {2:.{1}f} m away {{at}}, where {3:.{1}f} m is needed", id,
                  decimals_to_tell(gap.distance, breach.needed), gap.distance, breach.needed);
  if (gap.distance < kContact) message = fmt::format("{} is hit {{at}}", id);
  if (breach.excused) message = fmt::format("{} runs up from behind {{at}}", id);
  if (world.traffic.top_speed(breach.worst.obstacle) > 0) {
    message.insert(message.rfind("{at}") + 4, fmt::format(" (t = {:.1f} s)", breach.worst.t));
  }
  return located({.kind = "clearance",
                  .message = message,
                  .obstacle = id,
                  .position = mix(gap.from, gap.to, 0.5),
                  .needed = breach.needed,
                  .available = gap.distance},
                 world, motion, breach.worst.t);
}

std::optional<Approach> closest_approach(const World& world, const Motion& motion) {
  std::optional<Approach> best;
  const auto least = [&] { return best ? best->gap.distance : kInfinity; };
  for_each_encounter(world, motion.states, Among::kAll, least,
                     [&](std::size_t obstacle, const State& from, const State& to) {
                       if (auto near = closest_between(world, obstacle, from, to, least()))
                         best = near;
                     });
  return best;
}

}  // namespace overtake
