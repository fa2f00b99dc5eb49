#include "overtake/scene/occupancy.hpp"

#include <algorithm>

namespace overtake {

std::vector<Occupancy> occupancies_of(const World& world, std::size_t obstacle, double t) {
  if (t < world.traffic.appears_at(obstacle)) return {};
  const Box box = world.traffic.box_at(obstacle, t);
  const double reach = world.route.widest() + world.scene.task.clearance + box.radius();
  std::vector<RoadPoint> feet = world.line.passes(box.center, reach);
  for (const double end : {0.0, world.line.length()}) {
    // The road goes on straight past its ends, and so does the traffic on it.
    const LinePoint line = world.line.at(end);
    const RoadPoint foot{end + dot(box.center - line.position, line.tangent),
                         cross(line.tangent, box.center - line.position)};
    const bool past = end > 0 ? foot.s > end : foot.s < end;
    if (feet.empty() && past && std::abs(foot.offset) < reach) feet.push_back(foot);
  }
  std::vector<Occupancy> all;
  all.reserve(feet.size());
  for (const RoadPoint& foot : feet) {
    all.push_back({obstacle, world.route.footprint(box, foot.s),
                   dot(world.traffic.velocity_at(obstacle, t), world.line.at(foot.s).tangent)});
  }
  return all;
}

std::vector<Occupancy> occupancies_in(const World& world, const Range& stretch, double t) {
  std::vector<Occupancy> all;
  for (std::size_t i = 0; i < world.scene.obstacles.size(); ++i) {
    for (const Occupancy& one : occupancies_of(world, i, t)) {
      if (one.print.s.overlaps(stretch)) all.push_back(one);
    }
  }
  std::ranges::stable_sort(all, {}, [](const Occupancy& one) { return one.print.s.min; });
  return all;
}

}  // namespace overtake
