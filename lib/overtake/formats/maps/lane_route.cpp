#include "overtake/formats/maps/lane_route.hpp"

#include <algorithm>
#include <queue>
#include <set>

#include "overtake/core/error.hpp"
#include "overtake/core/range.hpp"
#include "overtake/core/text.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {
namespace {

/// In metres of detour. A change within a short stretch is steep, and costs more.
double cost_of_change(double length) { return 30 + 3'000 / std::max(length, 0.1); }

/// One way of arriving in a lane.
struct Arrival {
  LanePlace place;
  double cost = 0;
  std::optional<std::size_t> from;
  bool is_goal = false;
};

LaneRoute route_to(const std::vector<Arrival>& arrivals, const Arrival& goal) {
  LaneRoute route{.end = goal.place.fraction};
  for (std::optional<std::size_t> at = goal.from; at; at = arrivals[*at].from) {
    route.lanes.push_back(arrivals[*at].place.lane);
    route.start = arrivals[*at].place.fraction;
  }
  std::ranges::reverse(route.lanes);
  return route;
}

/// From the end of one lane to the end of the next.
double turn_into(const Lane& before, const Lane& next) {
  const Polyline last = points_at(before.center, {0.9, 1});
  const Polyline ahead = points_at(next.center, {0.9, 1});
  return std::abs(wrap_angle(yaw_of(ahead[1] - ahead[0]) - yaw_of(last[1] - last[0])));
}

Polyline blend(const Lane& from, const Lane& to, const Range& within) {
  const double length =
      require_within(length_of(from.center), {0, kMaxRoadLength}, "a lane's length", "m");
  const std::size_t steps = std::max<std::size_t>(step_count(length, 1), 8);
  std::vector<double> fractions;
  for (std::size_t i = 0; i <= steps; ++i) {
    fractions.push_back(static_cast<double>(i) / static_cast<double>(steps));
  }
  Polyline points = points_at(from.center, fractions);
  const Polyline other = points_at(to.center, fractions);
  for (std::size_t i = 0; i <= steps; ++i) {
    const double u =
        std::clamp((fractions[i] - within.min) / std::max(within.size(), 1e-3), 0.0, 1.0);
    points[i] = mix(points[i], other[i], u * u * u * (10 + u * (6 * u - 15)));
  }
  return points;
}

}  // namespace

std::optional<LaneRoute> find_route(const LaneMap& map, const std::vector<LanePlace>& starts,
                                    const std::vector<LanePlace>& goals) {
  std::vector<Arrival> arrivals;
  std::priority_queue<std::pair<double, std::size_t>> open;
  const auto add = [&](const Arrival& arrival) {
    open.emplace(-arrival.cost, arrivals.size());
    arrivals.push_back(arrival);
  };
  for (const LanePlace& start : starts) add({start});
  // A lane that was started in halfway can be entered once more, for a goal behind the start.
  std::set<std::pair<std::size_t, bool>> closed;
  while (!open.empty()) {
    const std::size_t index = open.top().second;
    const Arrival here = arrivals[index];
    open.pop();
    if (here.is_goal) return route_to(arrivals, here);
    if (!closed.emplace(here.place.lane, here.place.fraction > 0).second) continue;
    const Lane& lane = map.lanes[here.place.lane];
    const double length = length_of(lane.center);
    const double rest = (1 - here.place.fraction) * length;
    for (const LanePlace& goal : goals) {
      const double ahead = (goal.fraction - here.place.fraction) * length;
      if (goal.lane == here.place.lane && ahead >= 0) add({goal, here.cost + ahead, index, true});
    }
    for (const std::size_t next : lane.successors) add({{next, 0}, here.cost + rest, index});
    for (const std::size_t next : lane.changes) {
      add({{next, here.place.fraction}, here.cost + cost_of_change(rest), index});
    }
  }
  return std::nullopt;
}

std::vector<std::size_t> lanes_ahead(const LaneMap& map, const std::vector<std::size_t>& lanes,
                                     double length) {
  std::set<std::size_t> used(lanes.begin(), lanes.end());
  std::vector<std::size_t> ahead;
  for (const Lane* last = &map.lanes[lanes.back()]; length > 0 && !last->successors.empty();) {
    const std::size_t next = std::ranges::min(
        last->successors, {}, [&](std::size_t i) { return turn_into(*last, map.lanes[i]); });
    if (!used.insert(next).second) break;
    ahead.push_back(next);
    last = &map.lanes[next];
    length -= length_of(last->center);
  }
  return ahead;
}

RouteLine line_of(const LaneMap& map, const LaneRoute& route, double run_out) {
  std::vector<std::size_t> lanes = route.lanes;
  for (const std::size_t lane : lanes_ahead(map, route.lanes, run_out)) lanes.push_back(lane);
  const auto follows = [&](std::size_t i) {
    return std::ranges::count(map.lanes[lanes[i - 1]].successors, lanes[i]) > 0;
  };
  RouteLine line;
  double along = 0;
  for (std::size_t first = 0, last = 0; first < lanes.size(); first = ++last) {
    while (last + 1 < lanes.size() && !follows(last + 1)) ++last;
    const bool has_end = last + 1 == route.lanes.size();
    const Range within{first == 0 ? route.start : 0, has_end ? route.end : 1};
    const Lane& lane = map.lanes[lanes[first]];
    const Polyline piece =
        first == last ? lane.center : blend(lane, map.lanes[lanes[last]], within);
    if (first > 0) along += norm(piece.front() - line.points.back());
    const double length = length_of(piece);
    if (first == 0) line.start = within.min * length;
    if (has_end) line.end = along + within.max * length;
    along = require_within(along + length, {0, kMaxRoadLength / 2}, "the route's length", "m");
    line.points.insert(line.points.end(), piece.begin(), piece.end());
    line.lanes.resize(line.points.size(), lanes[last]);
    line.lane_changes += last - first;
  }
  return line;
}

std::string ids_of(const LaneMap& map, const std::vector<std::size_t>& lanes) {
  constexpr std::size_t kAtEachEnd = 5;
  std::vector<std::string> ids;
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const bool shown = i < kAtEachEnd || i + kAtEachEnd >= lanes.size();
    if (shown || i == kAtEachEnd) ids.push_back(shown ? map.lanes[lanes[i]].id : "...");
  }
  return join(ids, " ");
}

}  // namespace overtake
