#include "overtake/formats/maps/lane_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/formats/csv.hpp"
#include "overtake/formats/maps/cover.hpp"

namespace overtake {
namespace {

LaneFoot foot_on_lane(const LaneMap& map, std::size_t index, Vec2 point) {
  const Polyline& line = map.lanes[index].center;
  const std::vector<double> fractions = fractions_of(line);
  LaneFoot foot{{index},
                norm(line.front() - point) + 1,
                0,
                polygon_contains(outline_of(map.lanes[index]), point)};
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double along = nearest_fraction(point, line[i - 1], line[i]);
    const double distance = norm(mix(line[i - 1], line[i], along) - point);
    if (distance >= foot.distance || line[i] == line[i - 1]) continue;
    foot = {{index, mix(fractions[i - 1], fractions[i], along)},
            distance,
            yaw_of(line[i] - line[i - 1]),
            foot.inside};
  }
  return foot;
}

}  // namespace

std::vector<double> fractions_of(const Polyline& line) {
  std::vector<double> fractions{0};
  for (std::size_t i = 1; i < line.size(); ++i) {
    fractions.push_back(fractions.back() + norm(line[i] - line[i - 1]));
  }
  const double length = std::max(fractions.back(), 1e-9);
  for (double& fraction : fractions) fraction /= length;
  return fractions;
}

Polyline points_at(const Polyline& line, const std::vector<double>& fractions) {
  const std::vector<double> own = fractions_of(line);
  Polyline points;
  std::size_t next = 1;
  for (const double fraction : fractions) {
    while (next + 1 < line.size() && own[next] < fraction) ++next;
    const double step = own[next] - own[next - 1];
    points.push_back(
        mix(line[next - 1], line[next], step > 0 ? (fraction - own[next - 1]) / step : 0));
  }
  return points;
}

Polyline middle_line(const Polyline& left, const Polyline& right) {
  Polyline middle;
  for (std::size_t i = 0; i < left.size(); ++i) middle.push_back(mix(left[i], right[i], 0.5));
  return middle;
}

Polyline outline_of(const Lane& lane) {
  Polyline outline = lane.right;
  outline.insert(outline.end(), lane.left.rbegin(), lane.left.rend());
  return outline;
}

std::vector<LaneFoot> lanes_at(const LaneMap& map, Vec2 point) {
  std::vector<LaneFoot> feet;
  for (std::size_t i = 0; i < map.lanes.size(); ++i) {
    if (map.lanes[i].drivable) feet.push_back(foot_on_lane(map, i, point));
  }
  if (feet.empty()) return feet;
  const bool any_inside = std::ranges::any_of(feet, &LaneFoot::inside);
  const double least = std::ranges::min(feet, {}, &LaneFoot::distance).distance;
  std::erase_if(feet, [&](const LaneFoot& foot) {
    return any_inside ? !foot.inside : foot.distance > least + 0.01;
  });
  return feet;
}

std::string lane_table(const LaneMap& map) {
  std::string text = "lanelet,start_x,start_y,end_x,end_y,length,successors\n";
  const auto cell = [](const std::string& ids) { return parse_number(ids) ? ids : csv_text(ids); };
  for (const Lane& lane : map.lanes) {
    std::vector<std::string> next;
    next.reserve(lane.successors.size());
    for (const std::size_t i : lane.successors) next.push_back(map.lanes[i].id);
    text += fmt::format("{},{:.2f},{:.2f},{:.2f},{:.2f},{:.1f},{}\n", cell(lane.id),
                        lane.center.front().x, lane.center.front().y, lane.center.back().x,
                        lane.center.back().y, length_of(lane.center), cell(join(next, " ")));
  }
  return text;
}

}  // namespace overtake
