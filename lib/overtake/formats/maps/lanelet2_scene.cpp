#include "overtake/formats/maps/lanelet2_scene.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/maps/lane_road.hpp"
#include "overtake/scene/route.hpp"

namespace overtake {
namespace {

constexpr double kLongestStraightOn = 1'000;
constexpr double kFarthestFromLane = 10;
constexpr std::size_t kMostStartsTried = 2'000;

Vec2 point_named(const Lanelet2Map& lanelets, std::string_view text) {
  const bool geographic = text.starts_with("geo:");
  const std::vector<std::string_view> parts = split(text.substr(geographic ? 4 : 0), ',');
  if (parts.size() != 2) throw InputError(in_quotes(text) + " is not X,Y or geo:LAT,LON");
  if (!geographic) return {parse_quantity(parts[0], "m"), parse_quantity(parts[1], "m")};
  if (!lanelets.projection) {
    throw InputError("the map is in local_x and local_y; give X,Y, or --origin to use lat and lon");
  }
  Projection projection = *lanelets.projection;
  return projection({parse_quantity(parts[0], "deg"), parse_quantity(parts[1], "deg")});
}

/// A lanelet's id stands for the place at `fraction` along it.
std::vector<LanePlace> places_named(const Lanelet2Map& lanelets, std::string_view text,
                                    double fraction) {
  const LaneMap& map = lanelets.map;
  std::vector<LanePlace> places;
  if (text.find(',') == std::string_view::npos) {
    for (std::size_t i = 0; i < map.lanes.size(); ++i) {
      if (map.lanes[i].id == text) places.push_back({i, fraction});
    }
    if (!places.empty()) return places;
    throw InputError(fmt::format("the map has no lanelet {} for cars; --list shows those it has",
                                 in_quotes(text)));
  }
  for (const LaneFoot& foot : lanes_at(map, point_named(lanelets, text))) {
    if (!foot.inside && !(foot.distance <= kFarthestFromLane)) {
      throw InputError(
          fmt::format("{} is {:.0f} m from the nearest lanelet; --list shows where they are",
                      in_quotes(text), foot.distance));
    }
    places.push_back(foot.place);
  }
  return places;
}

LaneRoute longest_straight_on(const LaneMap& map, const std::vector<LanePlace>& starts) {
  LaneRoute best;
  double longest = -1;
  for (const LanePlace& start : starts) {
    LaneRoute route{{start.lane}, start.fraction};
    for (const std::size_t lane : lanes_ahead(map, {start.lane}, kLongestStraightOn))
      route.lanes.push_back(lane);
    double length = 0;
    for (const std::size_t lane : route.lanes) length += length_of(map.lanes[lane].center);
    if (length > longest) best = std::move(route);
    longest = std::max(longest, length);
  }
  return best;
}

LaneRoute route_between(const Lanelet2Map& lanelets, std::string_view from, std::string_view to) {
  const LaneMap& map = lanelets.map;
  if (from.empty() && !to.empty()) throw InputError("--to needs --from");
  std::vector<LanePlace> starts;
  if (!from.empty()) starts = at_place("--from", [&] { return places_named(lanelets, from, 0); });
  for (std::size_t i = 0; from.empty() && i < std::min(map.lanes.size(), kMostStartsTried); ++i) {
    starts.push_back({i, 0});
  }
  if (to.empty()) return longest_straight_on(map, starts);
  const auto goals = at_place("--to", [&] { return places_named(lanelets, to, 1); });
  if (const std::optional<LaneRoute> route = find_route(map, starts, goals)) return *route;
  throw InputError(fmt::format("no route leads from {} to {} in the lanelets' direction{}",
                               in_quotes(from), in_quotes(to),
                               find_route(map, goals, starts) ? "; one leads the other way" : ""));
}

}  // namespace

Scene scene_on_map(const Lanelet2Map& lanelets, std::string_view from, std::string_view to,
                   const Vehicle& vehicle, std::vector<std::string>& notes) {
  const LaneRoute route = route_between(lanelets, from, to);
  const RouteLine line = line_of(lanelets.map, route, 100);
  Scene scene = default_scene(vehicle);
  scene.road = road_along(lanelets.map, line);
  const Route road(scene.road);
  const Polyline ends = points_at(
      line.points, {line.start / length_of(line.points), line.end / length_of(line.points)});
  const double start = road.line().project(ends[0], line.start).s;
  // At the very start of the road, the tail is kept on it.
  const Pose pose = road.pose_at({std::max(start, vehicle.rear_overhang), 0});
  scene.ego = {0, rounded(pose.x), rounded(pose.y), rounded(wrap_angle(pose.yaw))};
  scene.task.speed = std::min(scene.task.speed, scene.road.speed_limit.value_or(kInfinity));
  const double length =
      road.line().project(ends[1], line.end).s - std::max(start, vehicle.rear_overhang);
  scene.task.distance = rounded(Range{0.1, 20'000}.clamp(length), 2);
  notes.push_back(fmt::format("the route is {:.0f} m by lanelets {}{}{}", line.end - line.start,
                              ids_of(lanelets.map, route.lanes),
                              line.lane_changes > 0 ? ", with fixed lane changes" : "",
                              to.empty() ? "; --from and --to choose another" : ""));
  return scene;
}

}  // namespace overtake
