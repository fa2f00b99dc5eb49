#include "overtake/planning/moving/lead.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace overtake::moving {

Lead lead_at(const World& world, const Row& row, double t) {
  const Lead steady{{row.print.s.min + row.speed * t, row.print.s.max + row.speed * t}, row.speed};
  const auto surprise = [&](const Occupancy& one) {
    return std::abs(one.print.s.middle() - steady.s.clamp(one.print.s.middle()));
  };
  const auto stands = [&](std::size_t obstacle) { return world.traffic.top_speed(obstacle) == 0; };
  if (std::ranges::all_of(row.obstacles, stands)) return steady;
  Lead lead;
  for (const std::size_t obstacle : row.obstacles) {
    const std::vector<Occupancy> places = occupancies_of(world, obstacle, t);
    if (places.empty()) continue;
    const Occupancy& place = *std::ranges::min_element(places, {}, surprise);
    lead.s.include(place.print.s);
    if (place.speed >= kStandstill) lead.speed = std::max(lead.speed, place.speed);
  }
  return lead.s.empty() ? steady : lead;
}

Passage passage_past(const World& world, Row row, double s, double gap, double speed) {
  if (row.speed > 0) {
    const auto place_after = [&](double gain) {
      return std::min(s + std::max(gain, 0.0) * speed / (speed - row.speed), world.route.end());
    };
    const double lengths = row.print.s.size() + world.vehicle.length();
    row.print.s = {place_after(gap), place_after(gap + lengths) + world.vehicle.front()};
  }
  return passage_beside(world, row);
}

double next_lane_offset(const World& world, const Passage& passage) {
  const double room = std::min(0.5 * world.scale(), passage.offsets.size() / 2);
  return passage.offsets.grown(-room).clamp(sign_of(passage.side) * world.scene.road.lane_width);
}

Violation refusal_at(const World& world, const Row& row, Violation facts) {
  if (facts.obstacle.empty()) facts.obstacle = world.scene.obstacles[row.obstacles.front()].id;
  const double s = lead_at(world, row, facts.t.value_or(0)).s.min;
  facts.s = s - world.start.s;
  facts.position = world.line.to_world({s, row.print.offset.middle()});
  return facts;
}

std::optional<Violation> still_ahead(const World& world, const Row& row, const PlanPoint& end) {
  const Lead lead = lead_at(world, row, end.t);
  if (world.line.project(end.position(), world.start.s + end.s).s > lead.s.max) return std::nullopt;
  return refusal_at(
      world, row,
      {.kind = "lead_speed",
       .message = fmt::format("{}, by then at {:.1f} m/s, would still be ahead after the manoeuvre",
                              ids_of(world, row.obstacles), lead.speed),
       .t = end.t});
}

}  // namespace overtake::moving
