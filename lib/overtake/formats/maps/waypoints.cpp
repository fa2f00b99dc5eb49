#include "overtake/formats/maps/waypoints.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/formats/maps/lane_map.hpp"
#include "overtake/scene/route.hpp"

namespace overtake {
namespace {

void project(TrackTable& track, const MapOrigin& origin, std::vector<std::string>& notes) {
  Projection projection(origin);
  for (Vec2& point : track.points) {
    point = projection({point.y, point.x});
    point = {rounded(point.x, 4), rounded(point.y, 4)};
  }
  if (origin.is_set()) return;
  notes.push_back(
      fmt::format("positions are in UTM zone {}; --origin changes that", projection.zone()));
}

/// How many points there are before the vehicle first backs up by `length` against its yaw.
std::size_t points_going_forward(const TrackTable& track, double length) {
  double along = 0;
  double farthest = 0;
  std::size_t count = 1;
  for (std::size_t i = 1; i < track.yaws.size(); ++i) {
    along += dot(track.points[i] - track.points[i - 1], direction(track.yaws[i]));
    if (along < farthest - length) return count;
    if (along > farthest) count = i + 1;
    farthest = std::max(farthest, along);
  }
  return track.points.size();
}

void cut_where_it_reverses(TrackTable& track, double length, std::vector<std::string>& notes) {
  const std::size_t count = points_going_forward(track, length);
  if (count == track.points.size()) return;
  if (count == 1) {
    notes.emplace_back("the yaws point against the order of the waypoints, and are not used");
    track.yaws.clear();
    return;
  }
  notes.push_back(
      fmt::format("the route backs up after waypoint {}, so the road ends there", count));
  track.points.resize(count);
  for (auto* list : {&track.times, &track.speeds, &track.left_widths, &track.right_widths}) {
    list->resize(std::min(list->size(), count));
  }
}

/// The speed at which half of the way is driven, so that standing still does not count.
std::optional<double> usual_speed(const TrackTable& track) {
  std::vector<std::pair<double, double>> speed_and_length;
  double total = 0;
  for (std::size_t i = 1; i < track.points.size(); ++i) {
    const double length = norm(track.points[i] - track.points[i - 1]);
    const double time = track.times.empty() ? 0 : track.times[i] - track.times[i - 1];
    const double speed = track.speeds.empty() ? (time > 0 ? length / time : 0) : track.speeds[i];
    if (speed < 0.05) continue;
    speed_and_length.emplace_back(speed, length);
    total += length;
  }
  std::ranges::sort(speed_and_length);
  double slower = 0;
  for (const auto& [speed, length] : speed_and_length) {
    slower += length;
    if (slower >= total / 2) return rounded(speed, 3);
  }
  return std::nullopt;
}

}  // namespace

Scene scene_on_waypoints(TrackTable track, Scene scene, const MapOrigin& origin,
                         std::vector<std::string>& notes) {
  if (track.geographic) project(track, origin, notes);
  cut_where_it_reverses(track, scene.vehicle.wheelbase / 2, notes);
  Road& road = scene.road;
  require_within(length_of(track.points), {road.lane_width / 6, longest_road(road.lane_width)},
                 "the route's length", "m");
  road.centerline = track.points;
  road.assumed = false;
  if (!track.left_widths.empty()) road.left = {track.left_widths};
  if (!track.right_widths.empty()) road.right = {track.right_widths};

  const Pose along = Route(road).pose_at({0, 0});
  const Vec2 first = track.points.front();
  const bool yaw_fits =
      !track.yaws.empty() && std::abs(wrap_angle(track.yaws[0] - along.yaw)) < 0.3;
  scene.ego = {0, first.x, first.y, rounded(wrap_angle(yaw_fits ? track.yaws[0] : along.yaw))};
  if (const std::optional<double> speed = usual_speed(track)) {
    scene.task.speed = std::min(*speed, scene.vehicle.max_speed);
  }
  return scene;
}

}  // namespace overtake
