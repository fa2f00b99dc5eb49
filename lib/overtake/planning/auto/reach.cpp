#include "overtake/planning/auto/reach.hpp"

#include <algorithm>

namespace overtake::automatic {
namespace {

constexpr double kSteepest = 0.8;

/// An S-curve of length l moves sideways by up to curvature l^2 / 4, or curvature_rate l^3 / 32.
void spread_front(Band::Front& front, const Agility& agility, double distance) {
  const double bend =
      std::min(front.bend + agility.curvature_rate * distance * 6 / 32, agility.curvature / 2);
  double slope = front.slope + (front.bend + bend) / 2 * distance;
  // Levelling out from a slope the wrong way is one arc, not two.
  if (front.slope < 0)
    slope = std::max(slope, std::min(front.slope + agility.curvature * distance, 0.0));
  slope = std::min(slope, kSteepest);
  front = {front.offset + (front.slope + slope) / 2 * distance, slope, bend};
}

}  // namespace

Agility agility_at(const World& world, const Style& style, Fit fit, double speed) {
  // A band spreads by S-curves, and one that need not level out gets twice as far.
  constexpr std::array kLockShares{0.6, 1.0, 2.0};
  const double lock = world.vehicle.max_curvature() * kLockShares[static_cast<std::size_t>(fit)];
  if (speed <= 0) return {lock, kInfinity};
  return {std::min(lock, style.lateral_accel / square(speed)),
          std::min(style.steer_rate / (world.vehicle.wheelbase * speed),
                   style.lateral_jerk / (square(speed) * speed))};
}

void Band::spread(const Agility& agility, double distance) {
  if (distance <= 0) return;
  spread_front(right, agility, distance);
  spread_front(left, agility, distance);
}

Band Band::within(const Range& range) const {
  return {-right.offset < range.min ? Front{-range.min} : right,
          left.offset > range.max ? Front{range.max} : left};
}

Band band_at_start(const World& world) {
  const Lateral ego = ego_lateral(world);
  const double slope = std::clamp(ego.slope, -kSteepest, kSteepest);
  const double slack = 0.03 * world.scale();
  return {{slack - ego.offset, -slope, std::max(-ego.bend / 2, 0.0)},
          {slack + ego.offset, slope, std::max(ego.bend / 2, 0.0)}};
}

void Bands::remove(const Range& cut) {
  for (std::size_t i = count_; i-- > 0;) {
    const Item item = items_[i];
    const Range offsets = item.band.offsets();
    if (cut.min >= offsets.max || cut.max <= offsets.min) continue;
    items_[i] = items_[--count_];
    if (offsets.min <= cut.min)
      items_[count_++] = {item.band.within({-kInfinity, cut.min}), item.origin};
    if (offsets.max >= cut.max && count_ < kMost)
      items_[count_++] = {item.band.within({cut.max, kInfinity}), item.origin};
  }
}

void Bands::keep(const std::vector<Range>& free) {
  double from = -kInfinity;
  for (const Range& range : free) {
    remove({from, range.min});
    from = range.max;
  }
  remove({from, kInfinity});
}

void Bands::merge() {
  for (std::size_t i = 0; i < count_; ++i) {
    for (std::size_t k = count_; k-- > i + 1;) {
      Band& band = items_[i].band;
      const Band& other = items_[k].band;
      if (!band.offsets().overlaps(other.offsets())) continue;
      if (other.left.offset > band.left.offset) band.left = other.left;
      if (other.right.offset > band.right.offset) band.right = other.right;
      items_[k] = items_[--count_];
    }
  }
}

Reach reach_of(const Space& space, Fit fit) {
  const World& world = space.world;
  const Agility agility = agility_at(world, {}, fit, 0);
  Bands bands(band_at_start(world));
  Reach reach;
  bool was_in_lane = false;
  for (std::size_t i = 0; i < space.cells.size() && !bands.empty(); ++i) {
    const double s = space.s_of(i);
    reach.blocked_at = s;
    if (i > 0) {
      for (Bands::Item& item : bands) item.band.spread(agility, space.step);
      bands.merge();
      bands.keep(space.cells[i].free[static_cast<std::size_t>(fit)]);
    }
    const bool in_lane = std::ranges::any_of(bands, [&](const Bands::Item& item) {
      return item.band.offsets().grown(world.lane_slack() / 2).contains(space.cells[i].lane);
    });
    if (in_lane) reach.in_lane = {was_in_lane ? reach.in_lane.min : s, s};
    was_in_lane = in_lane;
    if (in_lane && s >= finish_s(world) && space.end >= finish_s(world)) return {reach.in_lane};
  }
  return reach;
}

}  // namespace overtake::automatic
