#include "overtake/planning/auto/space.hpp"

#include <algorithm>

#include "overtake/safety/clearance.hpp"

namespace overtake::automatic {
namespace {

constexpr double kTick = 0.25;
constexpr double kTrackingMargin = 0.03;

double end_of(const World& world) {
  const double overrun = std::max(40 * world.vehicle.wheelbase, 15 * world.cruise_speed());
  return std::max(std::min(world.goal_s() + overrun,
                           world.route.end() - world.vehicle.front() - 0.5 * world.scale()),
                  world.start.s);
}

std::vector<Occupancy> standing_in(const World& world, const Range& stretch) {
  std::vector<Occupancy> all = occupancies_in(world, stretch);
  std::erase_if(all,
                [&](const Occupancy& one) { return world.traffic.top_speed(one.obstacle) > 0; });
  return all;
}

std::vector<std::size_t> movers_of(const World& world) {
  std::vector<std::size_t> movers = world.traffic.moving();
  std::erase_if(movers, [&](std::size_t obstacle) { return follows_ego(world, obstacle); });
  return movers;
}

void subtract(std::vector<Range>& free, const Range& cut) {
  for (std::size_t i = 0; i < free.size(); ++i) {
    if (cut.min >= free[i].max || cut.max <= free[i].min) continue;
    const Range above{cut.max, free[i].max};
    free[i].max = cut.min;
    if (!above.empty()) free.insert(free.begin() + static_cast<std::ptrdiff_t>(++i), above);
  }
  std::erase_if(free, [](const Range& range) { return range.empty(); });
}

}  // namespace

double needed_from(const World& world, std::size_t obstacle) {
  const double wanted = world.scene.task.clearance + kTrackingMargin * world.scale();
  if (world.traffic.appears_at(obstacle) > 0) return wanted;
  return std::min(wanted, distance(world.body_facing(obstacle, world.scene.ego.pose()),
                                   world.traffic.box_at(obstacle, 0)));
}

Space::Space(const World& of)
    : world(of),
      step(std::max(0.5 * of.scale(), 0.1 * of.cruise_speed())),
      end(end_of(of)),
      lane(of, end),
      standing(standing_in(
          of, Range{of.start.s, end}.grown(of.vehicle.length() + of.scene.task.clearance))),
      movers(movers_of(of)),
      cells(step_count(end - of.start.s, step) + 1) {
  add_road();
  for (const Occupancy& one : standing) {
    for (const Fit fit : {Fit::kRoomy, Fit::kTight, Fit::kAngled}) cut_out(one, fit);
  }
}

std::size_t Space::index_of(double s) const {
  return static_cast<std::size_t>(
      std::clamp((s - world.start.s) / step + 0.5001, 0.0, static_cast<double>(cells.size() - 1)));
}

void Space::add_road() {
  const Range straight = Range{0, 0}.grown(world.vehicle.width / 2);
  const std::size_t stride = step_count(world.vehicle.length() / 3, step);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    Cell& cell = cells[i];
    const double s = s_of(i);
    cell.lane = lane.settled(s);
    cell.swing = i % stride == 0 ? swing_at(world, {s, 0}) : cells[i - 1].swing;
    const Range edges = world.route.edges(s);
    const Range level{edges.min - straight.min, edges.max - straight.max};
    std::array<Range, 3> rooms{offsets_on_road(world, s, cell.swing), level, level};
    for (std::size_t fit = 0; fit < rooms.size(); ++fit) {
      // A vehicle that starts over an edge is given the distance to come back in.
      if (s < world.start.s + 4 * world.vehicle.length() && !cells[0].free[1].empty() &&
          !rooms[fit].empty() &&
          !world.route.edges(world.start.s).grown(-straight.max).contains(world.start.offset)) {
        rooms[fit].include(world.start.offset);
      }
      if (!rooms[fit].empty()) cell.free[fit] = {rooms[fit]};
    }
  }
}

void Space::cut_out(const Occupancy& one, Fit fit) {
  const Vehicle& vehicle = world.vehicle;
  const bool low = world.is_low(one.obstacle);
  const double needed = needed_from(world, one.obstacle) - 0.02 * world.scale();
  // In pulling out the nose leads, so the axle need not be clear until well after the nose is
  // level.
  const double nose =
      (low ? vehicle.wheelbase : vehicle.front()) * (fit == Fit::kRoomy ? 0.6 : 0.2);
  Range stretch{
      std::max(one.print.s.min - nose - needed,
               std::min(one.print.s.min, world.start.s + vehicle.wheelbase)),
      one.print.s.max + (fit == Fit::kRoomy && !low ? vehicle.rear_overhang + needed : 0)};
  if (fit == Fit::kAngled)
    stretch = one.print.s.grown(-std::min(one.print.s.size() / 4, vehicle.wheelbase / 2));
  if (stretch.max < world.start.s || stretch.min > end) return;
  for (std::size_t i = index_of(stretch.min); i <= index_of(stretch.max); ++i) {
    Range body = low ? cells[i].swing.axles : cells[i].swing.body;
    if (fit != Fit::kRoomy) body = Range{0, 0}.grown(vehicle.width / 2);
    subtract(cells[i].free[static_cast<std::size_t>(fit)],
             {one.print.offset.min - needed - body.max, one.print.offset.max + needed - body.min});
  }
}

const Space::Snapshot& Space::traffic_at(double t) const {
  const auto tick = static_cast<std::size_t>(t / kTick + 0.5001);
  while (snapshots_.size() <= tick) {
    Snapshot snapshot{static_cast<double>(snapshots_.size()) * kTick};
    for (const std::size_t obstacle : movers) {
      for (const Occupancy& one : occupancies_of(world, obstacle, snapshot.t))
        snapshot.movers.push_back(one);
    }
    snapshots_.push_back(std::move(snapshot));
  }
  return snapshots_[tick];
}

}  // namespace overtake::automatic
