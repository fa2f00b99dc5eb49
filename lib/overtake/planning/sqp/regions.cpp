#include "overtake/planning/sqp/regions.hpp"

#include <algorithm>

namespace overtake::sqp {
namespace {

constexpr double kRampSlope = 2;

void tighten(Boundary& boundary, const Boundary& other) {
  if (other.reach < boundary.reach) boundary = other;
}

}  // namespace

Corridor::Corridor(const World& world, Surface surface, const Stations& cells) : cells_(cells) {
  const std::size_t radius = step_count(world.vehicle.wheelbase / 3, cells.step);
  const double reach = cells.step * static_cast<double>(radius + 1);
  std::vector<Range> narrowest;
  for (std::size_t cell = 0; cell < cells.count; ++cell) {
    narrowest.push_back(
        world.route.narrowest(Range{cells.s(cell), cells.s(cell)}.grown(reach), surface));
  }
  for (std::size_t cell = 0; cell < cells.count; ++cell) {
    Range edges;
    const std::size_t end = std::min(cell + radius + 1, cells.count);
    for (std::size_t i = cell - std::min(cell, radius); i < end; ++i) edges.include(narrowest[i]);
    sides_[static_cast<std::size_t>(Side::kLeft)].push_back({edges.max});
    sides_[static_cast<std::size_t>(Side::kRight)].push_back({-edges.min});
  }
}

void Corridor::exclude(const std::vector<Blocker>& blockers, std::size_t index) {
  const Blocker& blocker = blockers[index];
  std::vector<Boundary>& side = sides_[static_cast<std::size_t>(opposite(blocker.pass_on))];
  for (std::size_t i = 0; i < blocker.offsets.size(); ++i) {
    const Range& span = blocker.offsets[i];
    tighten(side[blocker.first_cell + i],
            {blocker.pass_on == Side::kLeft ? -span.max : span.min, index});
  }
}

void Corridor::ramp_steps() {
  const double rise = kRampSlope * cells_.step;
  for (std::vector<Boundary>& side : sides_) {
    for (std::size_t i = 1; i < side.size(); ++i) {
      tighten(side[i], {side[i - 1].reach + rise, side[i - 1].blocker});
    }
    for (std::size_t i = side.size() - 1; i > 0; --i) {
      tighten(side[i - 1], {side[i].reach + rise, side[i].blocker});
    }
  }
}

Boundary Corridor::at(Side side, double s) const {
  const double place = (Range{cells_.first, cells_.last()}.clamp(s) - cells_.first) / cells_.step;
  const std::size_t cell = std::min(static_cast<std::size_t>(place), cells_.count - 2);
  const Boundary& before = at_cell(side, cell);
  const Boundary& after = at_cell(side, cell + 1);
  return {mix(before.reach, after.reach, place - static_cast<double>(cell)),
          before.reach < after.reach ? before.blocker : after.blocker};
}

Regions classify_ground(const World& world, const Stations& cells,
                        const std::vector<Blocker>& blockers, const Settings& settings) {
  Regions regions{{world, Surface::kDrivable, cells},
                  {world, settings.body_on_road ? Surface::kDrivable : Surface::kSweepable, cells}};
  for (std::size_t i = 0; i < blockers.size(); ++i) {
    regions.drivable.exclude(blockers, i);
    if (settings.body_on_road || !world.is_low(blockers[i].obstacle)) {
      regions.sweepable.exclude(blockers, i);
    }
  }
  return regions;
}

}  // namespace overtake::sqp
