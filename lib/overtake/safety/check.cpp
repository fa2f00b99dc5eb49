#include "overtake/safety/check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/safety/clearance.hpp"
#include "overtake/safety/edges.hpp"
#include "overtake/safety/limits.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake {
namespace {

std::optional<Violation> check_ending(const World& world, const Motion& motion) {
  const State& last = motion.states.back();
  const RoadPoint place = motion.places.back();
  if (std::abs(last.speed) < kStandstill) return std::nullopt;
  const auto ending = [&](const std::string& how, double needed, double available,
                          std::string id = {}) {
    return located({.kind = "ending",
                    .message = fmt::format("it ends at {:.1f} m/s {}", last.speed, how),
                    .obstacle = std::move(id),
                    .needed = needed,
                    .available = available},
                   world, motion, last.t);
  };
  const double covered = place.s - world.start.s;
  const double distance = world.scene.task.distance;
  if (covered < distance - 0.5 * world.scale()) {
    return ending(fmt::format("after {:.1f} m of {:.1f} m", covered, distance), distance, covered);
  }
  const double half_lane = world.scene.road.lane_width / 2;
  if (std::abs(place.offset) > half_lane) {
    return ending(fmt::format("and {:.1f} m off its lane's centre", std::abs(place.offset)),
                  std::abs(place.offset), half_lane);
  }
  const BrakingRoom room = braking_room(world, place, last.t);
  if (last.speed <= room.speed) return std::nullopt;
  const std::string id = room.obstacle ? world.scene.obstacles[*room.obstacle].id : "";
  return ending(fmt::format("but could brake for {} only from {:.1f} m/s",
                            room.obstacle ? id : "the road's end", room.speed),
                last.speed, room.speed, id);
}

}  // namespace

BrakingRoom braking_room(const World& world, RoadPoint place, double t) {
  const Vehicle& vehicle = world.vehicle;
  const double front = place.s + vehicle.front();
  const auto stoppable = [&](double gap) {
    return std::sqrt(2 * vehicle.max_decel * std::max(gap, 0.0));
  };
  BrakingRoom room{stoppable(world.route.end() - front)};
  const Range band =
      Range{place.offset, place.offset}.grown(vehicle.width / 2 + 0.1 * world.scale());
  for (const Occupancy& one : occupancies_in(world, {place.s, kInfinity}, t)) {
    if (one.print.s.middle() < place.s || !one.print.offset.overlaps(band)) continue;
    const double speed =
        std::max(one.speed + stoppable(one.print.s.min - front - world.scene.task.clearance), 0.0);
    if (speed < room.speed) room = {speed, one.obstacle};
  }
  return room;
}

SafetyReport check_motion(const World& world, const Motion& motion) {
  SafetyReport report{check_limits(world, motion)};
  for (const Breach& breach : breaches_of(world, motion)) {
    (breach.excused ? report.excused : report.violations)
        .push_back(violation_of(world, motion, breach));
  }
  if (auto edge = check_edges(world, motion).violation)
    report.violations.push_back(std::move(*edge));
  if (auto ending = check_ending(world, motion)) report.violations.push_back(std::move(*ending));
  std::ranges::stable_sort(report.violations, {}, &Violation::t);
  return report;
}

}  // namespace overtake
