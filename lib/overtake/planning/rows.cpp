#include "overtake/planning/rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/safety/motion.hpp"

namespace overtake {
namespace {

/// Beyond the clearance, for the error of tracking.
constexpr double kLaneMargin = 0.03;
constexpr double kSameSpeed = 0.5;

Range mirrored(const Range& range, Side side) {
  return side == Side::kLeft ? range : Range{-range.max, -range.min};
}

/// Over all the places from which the body is alongside `stretch`.
Swing swing_along(const World& world, const Range& stretch, double offset) {
  const Range axle{stretch.min - world.vehicle.front(), stretch.max + world.vehicle.rear_overhang};
  const std::size_t steps = step_count(axle.size(), world.vehicle.length() / 2);
  Swing widest;
  for (std::size_t i = 0; i <= steps; ++i) {
    const Swing swing = swing_at(
        world,
        {mix(axle.min, axle.max, static_cast<double>(i) / static_cast<double>(steps)), offset});
    widest.body.include(swing.body);
    widest.axles.include(swing.axles);
  }
  return widest;
}

bool is_in_the_way(const World& world, const LaneLine& lane, const Occupancy& one) {
  const double margin = world.scene.task.clearance + kLaneMargin * world.scale();
  if (one.print.s.max < world.start.s + world.vehicle.front() || one.speed < -kStandstill)
    return false;
  const double last_front = world.goal_s() + world.vehicle.front() + margin;
  const double time = world.scene.task.distance / world.cruise_speed();
  if (one.print.s.min + one.speed * time > last_front || one.speed >= world.cruise_speed())
    return false;
  const double offset = lane.settled(one.print.s.middle());
  const Swing swing = swing_along(world, one.print.s, offset);
  const Range band = world.is_low(one.obstacle) ? swing.axles : swing.body;
  return one.print.offset.overlaps({offset + band.min - margin, offset + band.max + margin});
}

/// `opposite` is what bounds the gap on its other side, unless the road's edge does.
Violation too_narrow(const World& world, Row row, std::optional<std::size_t> opposite,
                     double available, double needed) {
  if (opposite && std::ranges::count(row.obstacles, *opposite) == 0)
    row.obstacles.push_back(*opposite);
  const std::string& id = world.scene.obstacles[row.obstacles.front()].id;
  const double s = row.print.s.min - world.start.s;
  return {
      .kind = "gap",
      .message = fmt::format("{0} leave{1} {3:.{2}f} m at s = {4:.1f} m; the {5} needs {6:.{2}f} m",
                             ids_of(world, row.obstacles), row.obstacles.size() > 1 ? "" : "s",
                             decimals_to_tell(available, needed), std::max(available, 0.0), s,
                             world.vehicle.name, needed),
      .obstacle = id,
      .s = s,
      .position = world.line.to_world({row.print.s.min, row.print.offset.middle()}),
      .needed = needed,
      .available = std::max(available, 0.0)};
}

/// Offsets are mirrored so that the side is the left one.
Passage passage_on(const World& world, const Row& row, Side side, std::vector<Occupancy> others) {
  const double clearance = world.scene.task.clearance;
  double edge = mirrored(row.print.offset, side).max;
  const Swing swing =
      swing_along(world, row.print.s, sign_of(side) * (edge + clearance + world.vehicle.width / 2));
  const Range body = mirrored(swing.body, side);
  const double road_limit = std::min(
      mirrored(world.route.narrowest(row.print.s), side).max - mirrored(swing.axles, side).max,
      mirrored(world.route.narrowest(row.print.s, Surface::kSweepable), side).max - body.max);
  for (Occupancy& other : others) other.print.offset = mirrored(other.print.offset, side);
  std::ranges::sort(others, {}, [](const Occupancy& other) { return other.print.offset.min; });
  others.push_back({.print = {.offset = {kInfinity, kInfinity}}});

  std::optional<Passage> best;
  for (const Occupancy& other : others) {
    if (other.print.offset.max <= edge) continue;
    const Range offsets{edge + clearance - body.min,
                        std::min(road_limit, other.print.offset.min - clearance - body.max)};
    if (!best || offsets.size() > best->offsets.size()) {
      best = {side, sign_of(side) * edge, mirrored(offsets, side)};
      const double available = std::min(other.print.offset.min, road_limit + body.max) - edge;
      const auto opposite = other.print.offset.min < road_limit + body.max
                                ? std::optional(other.obstacle)
                                : std::nullopt;
      if (offsets.empty())
        best->refusal = too_narrow(world, row, opposite, available, available - offsets.size());
    }
    if (!offsets.empty()) break;
    edge = other.print.offset.max;
  }
  return *best;
}

}  // namespace

std::vector<Row> rows_ahead(const World& world, const LaneLine& lane, double least_gap) {
  std::vector<Row> rows;
  for (const Occupancy& one :
       occupancies_in(world, {world.start.s, world.goal_s() + 2 * world.vehicle.length() +
                                                 world.scene.task.clearance})) {
    if (!is_in_the_way(world, lane, one)) continue;
    const double speed = one.speed < kStandstill ? 0 : one.speed;
    const bool joins = !rows.empty() && one.print.s.min - rows.back().print.s.max < least_gap &&
                       std::abs(speed - rows.back().speed) < kSameSpeed * world.scale();
    Row& row = joins ? rows.back() : rows.emplace_back();
    // Both legs of a hairpin may meet the same one.
    if (std::ranges::count(row.obstacles, one.obstacle) == 0) row.obstacles.push_back(one.obstacle);
    row.print.s.include(one.print.s);
    row.print.offset.include(one.print.offset);
    row.speed = std::max(row.speed, speed);
  }
  return rows;
}

double Passage::offset_near(double wanted) const {
  const Range near_half = side == Side::kLeft ? Range{offsets.min, offsets.middle()}
                                              : Range{offsets.middle(), offsets.max};
  return near_half.clamp(wanted);
}

Passage passage_beside(const World& world, const Row& row) {
  std::vector<Occupancy> others =
      occupancies_in(world, row.print.s.grown(world.vehicle.length() / 2));
  std::erase_if(others,
                [](const Occupancy& other) { return std::abs(other.speed) >= kStandstill; });
  Passage usual = passage_on(world, row, world.scene.road.passing_side, others);
  if (!usual.refusal) return usual;
  Passage other = passage_on(world, row, opposite(world.scene.road.passing_side), others);
  return other.offsets.size() > usual.offsets.size() + 1e-6 ? other : usual;
}

std::string ids_of(const World& world, const std::vector<std::size_t>& obstacles) {
  const auto id = [&](std::size_t i) { return world.scene.obstacles[obstacles[i]].id; };
  if (obstacles.size() == 1) return id(0);
  if (obstacles.size() == 2) return fmt::format("{} and {}", id(0), id(1));
  if (obstacles.size() == 3) return fmt::format("{}, {} and {}", id(0), id(1), id(2));
  return fmt::format("{} and {} more", id(0), obstacles.size() - 1);
}

std::string describe_pass(const World& world, const std::vector<std::size_t>& obstacles,
                          Side side) {
  return fmt::format("passes {} on the {}", ids_of(world, obstacles), name_of(side));
}

std::optional<Violation> road_too_short(const World& world, double needed_s) {
  const double needed = needed_s + world.vehicle.front() - world.start.s;
  const double available = world.route.end() - world.start.s;
  if (needed <= available) return std::nullopt;
  return Violation{
      .kind = "road_end",
      .message = fmt::format("the road ends at s = {:.1f} m; passing needs {:.1f} m more",
                             available, std::max(needed - available, 0.1)),
      .s = available,
      .position = world.line.to_world({world.route.end(), 0}),
      .needed = needed,
      .available = available};
}

}  // namespace overtake
