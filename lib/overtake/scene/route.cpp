#include "overtake/scene/route.hpp"

#include <algorithm>

#include "overtake/geometry/polyline.hpp"

namespace overtake {
namespace {

constexpr std::array<Side, 2> kSides{Side::kLeft, Side::kRight};

/// Whether the line ends where it began, heading the same way.
bool is_loop(const Road& road) {
  const std::vector<Vec2>& points = road.centerline;
  if (points.size() < 4) return false;
  const double length = length_of(points);
  const Vec2 gap = points.front() - points.back();
  const Vec2 last = points.back() - points[points.size() - 2];
  if (length < 10 * road.lane_width) return false;
  if (norm(gap) < road.lane_width / 12) return true;
  return points.size() > 12 && norm(gap) < 1.5 * norm(last) && norm(gap) < length / 10 &&
         dot(gap, last) > 0.8 * norm(gap) * norm(last) && dot(gap, points[1] - points[0]) > 0;
}

/// The indices of the centre line's points, in driving order.
std::vector<std::size_t> driving_order(const Road& road) {
  std::vector<std::size_t> order(road.centerline.size() * (is_loop(road) ? 2 : 1));
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = i % road.centerline.size();
  return order;
}

std::vector<Vec2> points_of(const Road& road, const std::vector<std::size_t>& order) {
  std::vector<Vec2> points;
  points.reserve(order.size());
  for (const std::size_t i : order) points.push_back(road.centerline[i]);
  return points;
}

}  // namespace

Route::Route(const Road& road) : Route(road, driving_order(road)) {}

Route::Route(const Road& road, const std::vector<std::size_t>& order)
    : line_(points_of(road, order), road.lane_width) {
  const std::vector<double>& stations = line_.stations();
  const auto add = [&](std::size_t from, std::size_t to, double fraction, double near_s) {
    const RoadPoint foot =
        line_.project(mix(road.centerline[from], road.centerline[to], fraction), near_s);
    const double s = edges_[0].empty() ? foot.s : std::max(foot.s, edges_[0].back().s);
    const auto width = [&](const Widths& w) { return mix(w.at(from), w.at(to), fraction); };
    const std::array<double, 4> widths{width(road.left), width(road.left) + width(road.sweep_left),
                                       -width(road.right),
                                       -width(road.right) - width(road.sweep_right)};
    const LinePoint point = line_.at(s);
    for (std::size_t i = 0; i < widths.size(); ++i) {
      double offset = foot.offset + widths[i];
      // Inside a bend that is tighter than the road is wide, the edge folds over and is no edge.
      const bool folded = offset * point.curvature > 0.95;
      edges_[i].push_back({s, offset, folded ? Vec2{kInfinity, kInfinity} : point.beside(offset)});
      widest_ = std::max(widest_, std::abs(offset));
    }
  };
  for (std::size_t i = 0; i + 1 < order.size(); ++i) {
    const std::size_t pieces = step_count(stations[i + 1] - stations[i], road.lane_width / 3);
    for (std::size_t k = 0; k < pieces; ++k) {
      const double fraction = static_cast<double>(k) / static_cast<double>(pieces);
      add(order[i], order[i + 1], fraction, mix(stations[i], stations[i + 1], fraction));
    }
  }
  add(order.back(), order.back(), 0, stations.back());
}

double Route::offset_at(const Edge& edge, double s) {
  const auto after = std::ranges::upper_bound(edge, s, {}, &EdgePoint::s);
  if (after == edge.begin()) return after->offset;
  const EdgePoint& before = *(after - 1);
  if (after == edge.end()) return before.offset;
  return mix(before.offset, after->offset, (s - before.s) / (after->s - before.s));
}

std::span<const Route::EdgePoint> Route::points_in(const Edge& edge, const Range& stretch) {
  const auto first = std::ranges::lower_bound(edge, stretch.min, {}, &EdgePoint::s);
  return {first, std::ranges::upper_bound(first, edge.end(), stretch.max, {}, &EdgePoint::s)};
}

Range Route::edges(double s, Surface surface) const {
  return {offset_at(edge(Side::kRight, surface), s), offset_at(edge(Side::kLeft, surface), s)};
}

Range Route::narrowest(const Range& stretch, Surface surface) const {
  const Range first = edges(stretch.min, surface);
  const Range last = edges(stretch.max, surface);
  Range inside{std::max(first.min, last.min), std::min(first.max, last.max)};
  for (const EdgePoint& point : points_in(edge(Side::kRight, surface), stretch)) {
    inside.min = std::max(inside.min, point.offset);
  }
  for (const EdgePoint& point : points_in(edge(Side::kLeft, surface), stretch)) {
    inside.max = std::min(inside.max, point.offset);
  }
  return inside;
}

EdgeRoom Route::room(const Box& box, double near_s, Surface surface) const {
  EdgeRoom tightest;
  const auto consider = [&](double room, Side side, Vec2 position) {
    if (room < tightest.room) tightest = {room, side, position};
  };
  const LinePoint near = line_.at(near_s);
  Range stretch;
  for (const Vec2 corner : box.corners()) {
    const RoadPoint foot =
        line_.project(corner, near_s + dot(corner - near.position, near.tangent));
    const Range inside = edges(foot.s, surface);
    consider(inside.max - foot.offset, Side::kLeft, corner);
    consider(foot.offset - inside.min, Side::kRight, corner);
    stretch.include(foot.s);
  }
  const double facing = dot(box.axis, near.tangent) < 0 ? -1 : 1;
  for (const Side side : kSides) {
    for (const EdgePoint& point : points_in(edge(side, surface), stretch)) {
      const Vec2 local = box.to_local(point.position);
      if (!(std::abs(local.x) < box.half_length)) continue;
      const double beside = facing * sign_of(side) * local.y - box.half_width;
      // A point that has come in by the front or the back is only as deep as it is from there.
      consider(std::max(beside, std::abs(local.x) - box.half_length), side, point.position);
    }
  }
  return tightest;
}

Footprint Route::footprint(const Box& box, double near_s) const {
  const RoadPoint center = line_.project(box.center, near_s);
  const LinePoint line = line_.at(center.s);
  Footprint print;
  const auto include = [&](Vec2 point) {
    const RoadPoint foot = line_.project(point, center.s + dot(point - box.center, line.tangent));
    print.s.include(foot.s);
    print.offset.include(foot.offset);
  };
  const std::array<Vec2, 4> corners = box.corners();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2 side = corners[(i + 1) % corners.size()] - corners[i];
    // In a bend a side's middle reaches further in than its ends. These steps miss under 5 mm.
    const double step = std::min(0.2 / std::sqrt(std::abs(line.curvature) + 1e-9), 8.0);
    const std::size_t pieces = std::min<std::size_t>(step_count(norm(side), step), 64);
    for (std::size_t k = 0; k < pieces; ++k) {
      include(corners[i] + static_cast<double>(k) / static_cast<double>(pieces) * side);
    }
  }
  return print;
}

RoadPoint Route::locate(const Pose& pose) const {
  RoadPoint best = line_.project(pose.position());
  double least = kInfinity;
  for (const RoadPoint& foot : line_.passes(pose.position(), widest_)) {
    const double turn = std::abs(wrap_angle(pose.yaw - line_.at(foot.s).yaw));
    const double beyond = std::abs(foot.s - std::clamp(foot.s, 0.0, end()));
    const double misfit = std::abs(foot.offset) + widest_ * turn + beyond / 8;
    if (misfit > least - widest_ / 10) continue;
    least = misfit;
    best = foot;
  }
  return best;
}

Pose Route::pose_at(RoadPoint point) const {
  const LinePoint line = line_.at(point.s);
  const Vec2 position = line.beside(point.offset);
  return {position.x, position.y, wrap_angle(line.yaw)};
}

}  // namespace overtake
