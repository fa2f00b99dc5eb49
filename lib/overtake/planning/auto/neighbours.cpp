#include <algorithm>

#include "overtake/planning/auto/contacts.hpp"
#include "overtake/planning/auto/stepper.hpp"

namespace overtake::automatic {
namespace {

constexpr double kLongestSample = 0.25;
/// The share of the search's time gaps that the path asks for, so that there is some to spare.
constexpr double kGapShare = 0.8;

Box lengthened(Box box, Vec2 tangent, const Range& stretch) {
  box.center = box.center + stretch.middle() * tangent;
  box.half_length += stretch.size() / 2 * std::abs(dot(box.axis, tangent));
  box.half_width += stretch.size() / 2 * std::abs(cross(box.axis, tangent));
  return box;
}

Neighbour neighbour_for(const Space& space, const Style& style, const Occupancy& one,
                        double ego_offset) {
  const World& world = space.world;
  Neighbour neighbour{.side = one.print.offset.middle() > ego_offset ? Side::kLeft : Side::kRight,
                      .low = world.is_low(one.obstacle),
                      .needed = needed_from(world, one.obstacle),
                      .berth = berth_for(world, style, one.obstacle)};
  // What is clear of the lane may nudge the ego within it, but not out of it.
  const Space::Cell& cell = space.cell_at(one.print.s.middle());
  const double spare =
      (neighbour.side == Side::kLeft ? one.print.offset.min - cell.lane - cell.swing.body.max
                                     : cell.lane + cell.swing.body.min - one.print.offset.max) -
      neighbour.needed;
  if (spare > 0 && !is_vulnerable(world, one.obstacle))
    neighbour.berth = std::min(neighbour.berth, spare + world.lane_slack() / 3);
  return neighbour;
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
    Neighbour neighbour = neighbour_for(space, style, one, offset);
    neighbour.wanted = neighbour.box = world.traffic.box_at(one.obstacle, 0);
    const Range near = one.print.s.grown(1.2 * world.vehicle.length() + neighbour.needed +
                                         neighbour.berth + 2 * space.step);
    for (auto s = std::ranges::lower_bound(places, near.min); s != places.end() && *s <= near.max;
         ++s) {
      all[s - places.begin()].push_back(neighbour);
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

    Neighbour& neighbour = into.emplace_back(neighbour_for(space, style, one, offset));
    const Vec2 tangent = world.line.at(one.print.s.middle()).tangent;
    const Box box =
        world.traffic.box_at(one.obstacle, std::max(t, world.traffic.appears_at(one.obstacle)));
    const Range during = Range{place - ego.s, place - ego.s}.grown(sweep);
    // Some of each time gap is needed outright, since the speed is yet to be optimised.
    const auto with_gaps = [&](double share) {
      return lengthened(box, tangent,
                        {during.min - share * gaps.behind, during.max + share * gaps.ahead});
    };
    neighbour.box = with_gaps(t > 3 ? 0.2 : 0);
    neighbour.wanted = with_gaps(kGapShare);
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
