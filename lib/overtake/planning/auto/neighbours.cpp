#include <algorithm>
#include <utility>

#include "overtake/planning/auto/contacts.hpp"
#include "overtake/planning/auto/stepper.hpp"

namespace overtake::automatic {
namespace {

constexpr double kLongestSample = 0.25;
/// The share of the search's time gaps that the path asks for, so that there is some to spare.
constexpr double kGapShare = 0.8;

/// The box moved `shift` along the road from `s`, at its offset.
Box slid(const World& world, const Box& box, double s, double shift) {
  const LinePoint from = world.line.at(s);
  const LinePoint to = world.line.at(s + shift);
  const auto turned = [&](Vec2 v) {
    return dot(from.tangent, v) * to.tangent + cross(from.tangent, v) * left_of(to.tangent);
  };
  return {to.position + turned(box.center - from.position), turned(box.axis), box.half_length,
          box.half_width};
}

/// The same obstacle twice: at the distance that is needed, and with its berth.
std::array<Neighbour, 2> neighbours_for(const Space& space, const Style& style,
                                        const Occupancy& one, double t, double ego_offset) {
  const World& world = space.world;
  const Neighbour needed{world.traffic.box_at(one.obstacle, t),
                         one.print.offset.middle() > ego_offset ? Side::kLeft : Side::kRight,
                         world.is_low(one.obstacle), needed_from(world, one.obstacle), true};
  // What is clear of the lane may nudge the ego within it, but not out of it.
  const Space::Cell& cell = space.cell_at(one.print.s.middle());
  const double spare =
      (needed.side == Side::kLeft ? one.print.offset.min - cell.lane - cell.swing.body.max
                                  : cell.lane + cell.swing.body.min - one.print.offset.max) -
      needed.distance;
  double berth = berth_for(world, style, one.obstacle);
  if (spare > 0 && !is_vulnerable(world, one.obstacle))
    berth = std::min(berth, spare + world.lane_slack() / 3);
  return {needed, {needed.box, needed.side, needed.low, needed.distance + berth, false}};
}

/// Adds copies of a moving obstacle that are slid, within `shifts`, as near to the ends and the
/// middle of the body at `place` as they get. In a bend, one long box would cut across the lane.
void add_slid(const World& world, Neighbour neighbour, double s, const Range& shifts, double place,
              std::vector<Neighbour>& into) {
  const Vehicle& vehicle = world.vehicle;
  const Box box = neighbour.box;
  double last = kInfinity;
  for (const double ahead : {-vehicle.rear_overhang, vehicle.wheelbase / 2, vehicle.front()}) {
    const double shift = shifts.clamp(place + ahead - s);
    if (shift == std::exchange(last, shift) ||
        std::abs(s + shift - place) > 2 * vehicle.length() + box.radius())
      continue;
    neighbour.box = slid(world, box, s, shift);
    into.push_back(neighbour);
  }
}

void add_standing(const Space& space, const Style& style, const Itinerary& itinerary,
                  const std::vector<double>& places, std::vector<std::vector<Neighbour>>& all) {
  const World& world = space.world;
  for (const Occupancy& one : space.standing) {
    const double offset =
        itinerary
            .at_place(std::max(one.print.s.middle(),
                               std::min(one.print.s.max, places.front() + space.step)))
            .offset;
    // What stands in line with the ego past its last place is for the speed to deal with.
    const bool in_line =
        one.print.offset.grown(world.vehicle.width / 2 + world.scene.task.clearance)
            .contains(offset);
    if (in_line && (one.print.s.min > places.back() || one.print.s.max < places.front())) continue;
    const std::array<Neighbour, 2> both = neighbours_for(space, style, one, 0, offset);
    const Range near =
        one.print.s.grown(1.2 * world.vehicle.length() + both[1].distance + 2 * space.step);
    for (auto s = std::ranges::lower_bound(places, near.min); s != places.end() && *s <= near.max;
         ++s) {
      for (const Neighbour& neighbour : both) all[s - places.begin()].push_back(neighbour);
    }
  }
}

/// For the ego at `place`, which stands for the ego of the itinerary at time `t`.
void add_moving(const Space& space, const Style& style, const Itinerary& itinerary, double place,
                const Range& times, std::vector<Neighbour>& into) {
  const World& world = space.world;
  const double t = times.middle();
  const Itinerary::Stop ego = itinerary.at_time(t);
  const Space::Snapshot& traffic = space.traffic_at(t);
  for (const Occupancy& one : traffic.movers) {
    const TimeGaps gaps = time_gaps(world, style, ego.speed, one.speed);
    const double sweep = std::abs(one.speed - ego.speed) * times.size() / 2;
    const double moved = one.speed * (t - traffic.t);
    const Range beside{one.print.s.min + moved - world.vehicle.front(),
                       one.print.s.max + moved + world.vehicle.rear_overhang};
    if (!Range{beside.min - gaps.behind, beside.max + gaps.ahead}
             .grown(sweep + world.vehicle.length())
             .contains(ego.s))
      continue;
    // The side is the one taken on coming level with it, if the itinerary does so soon.
    const double closing = ego.speed - one.speed;
    const double level =
        beside.contains(ego.s) || closing == 0 ? t : t + (beside.clamp(ego.s) - ego.s) / closing;
    const Range in_line =
        one.print.offset.grown(world.vehicle.width / 2 + 0.9 * needed_from(world, one.obstacle));
    double offset = ego.offset;
    if (in_line.contains(offset) && one.speed >= 0)
      offset = itinerary.at_time(std::clamp(level, t - 2, t + 2)).offset;
    if (in_line.contains(offset)) continue;

    const Range during = Range{place - ego.s, place - ego.s}.grown(sweep);
    for (const Neighbour& neighbour : neighbours_for(space, style, one, t, offset)) {
      // Some of each time gap is needed outright, since the speed is yet to be optimised.
      const double share = neighbour.needed ? (t > 3 ? 0.2 : 0) : kGapShare;
      add_slid(world, neighbour, one.print.s.middle() + moved,
               {during.min - share * gaps.behind, during.max + share * gaps.ahead}, place, into);
    }
  }
}

}  // namespace

std::vector<std::vector<Neighbour>> neighbours_along(const Space& space, const Style& style,
                                                     const Itinerary& itinerary,
                                                     const std::vector<double>& places) {
  std::vector<std::vector<Neighbour>> all(places.size());
  add_standing(space, style, itinerary, places, all);
  for (std::size_t k = 0; k < places.size() && !space.movers.empty(); ++k) {
    const Range times{
        itinerary.at_place((places[k > 0 ? k - 1 : 0] + places[k]) / 2).t,
        itinerary.at_place((places[k] + places[std::min(k + 1, places.size() - 1)]) / 2).t};
    const std::size_t samples = step_count(times.size(), kLongestSample);
    const double each = times.size() / static_cast<double>(samples);
    for (std::size_t i = 0; i < samples; ++i) {
      const double from = times.min + static_cast<double>(i) * each;
      add_moving(space, style, itinerary, places[k], {from, from + each}, all[k]);
    }
  }
  return all;
}

}  // namespace overtake::automatic
