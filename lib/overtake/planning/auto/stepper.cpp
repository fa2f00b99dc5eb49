#include "overtake/planning/auto/stepper.hpp"

namespace overtake::automatic {

TimeGaps time_gaps(const World& world, const Style& style, double ego_speed, double its_speed) {
  if (its_speed < 0) return {style.oncoming_gap * -its_speed + style.time_gap * ego_speed, 0};
  const double standstill = std::min(style.time_gap, 1.0) * world.scale();
  return {standstill + style.time_gap * ego_speed,
          standstill + style.time_gap * std::max(its_speed, 2 * its_speed - ego_speed)};
}

Stepper::Stepper(const Space& space, const Style& style, Fit fit)
    : space_(space),
      style_(style),
      fit_(fit),
      creep_(std::min(0.4 * space.world.cruise_speed(), 1.3 * space.world.scale())),
      movers_(space.world.scene.obstacles.size()) {
  const World& world = space.world;
  for (const std::size_t obstacle : space.movers) {
    movers_[obstacle] = {needed_from(world, obstacle),
                         std::min(style.time_gap, 1.0) * 0.6 * berth_for(world, style, obstacle)};
  }
  for (const Occupancy& one : space.traffic_at(0).movers) {
    if (one.speed < 0) continue;
    Mover& mover = movers_[one.obstacle];
    const double gap = std::max(one.print.s.min - world.start.s - world.vehicle.front(),
                                world.start.s - world.vehicle.rear_overhang - one.print.s.max);
    if (!offsets_barred(one, space.cells[0]).contains(world.start.offset)) continue;
    mover.first_gap = 0.8 * std::max(gap - mover.needed, 0.0);
    if (gap < mover.needed) mover.berth = 0;
  }
}

Range Stepper::offsets_barred(const Occupancy& one, const Space::Cell& cell) const {
  const Mover& mover = movers_[one.obstacle];
  const Range least{one.print.offset.min - mover.needed - cell.swing.body.max,
                    one.print.offset.max + mover.needed - cell.swing.body.min};
  Range barred = least.grown(mover.berth);
  // A berth never takes the ego's own lane from it.
  const double spare = 0.1 * space_.world.scale();
  if (least.min > cell.lane)
    barred.min = std::max(barred.min, std::min(least.min, cell.lane + spare));
  if (least.max < cell.lane)
    barred.max = std::min(barred.max, std::max(least.max, cell.lane - spare));
  return barred;
}

void Stepper::cut(Bands& bands, const Progress& from, const Progress& to) const {
  const World& world = space_.world;
  const std::size_t last = space_.index_of(to.s);
  for (std::size_t i = space_.index_of(from.s) + 1; i <= last; ++i) {
    bands.keep(space_.cells[i].free[static_cast<std::size_t>(fit_)]);
  }
  if (space_.movers.empty()) return;
  const Space::Snapshot& traffic = space_.traffic_at(to.t);
  for (const Occupancy& one : traffic.movers) {
    Range ego;  // In the frame that moves with the obstacle.
    ego.include(from.s - one.speed * (from.t - traffic.t));
    ego.include(to.s - one.speed * (to.t - traffic.t));
    const Mover& mover = movers_[one.obstacle];
    const TimeGaps gaps = time_gaps(world, style_, to.speed, one.speed);
    // A time gap that is short at the start has to open, but not at once.
    const double most = mover.first_gap + std::max(to.t - 2, 0.0) * world.scale();
    const Range near{
        one.print.s.min - world.vehicle.front() - mover.needed - std::min(gaps.behind, most),
        one.print.s.max + world.vehicle.rear_overhang + mover.needed + std::min(gaps.ahead, most)};
    if (ego.overlaps(near)) bands.remove(offsets_barred(one, space_.cells[last]));
  }
}

}  // namespace overtake::automatic
