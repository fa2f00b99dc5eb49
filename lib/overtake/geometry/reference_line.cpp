#include "overtake/geometry/reference_line.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/geometry/smoothing.hpp"

namespace overtake {
namespace {

constexpr std::size_t kNodesPerStretch = 16;
constexpr double kTiny = 1e-9;

/// Yaw and curvature at each sample from the parabola through it and its neighbours.
std::vector<LinePoint> differentiated(const std::vector<Vec2>& samples) {
  std::vector<LinePoint> points;
  points.reserve(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::size_t middle = std::clamp<std::size_t>(i, 1, samples.size() - 2);
    const Vec2 second = samples[middle + 1] - 2 * samples[middle] + samples[middle - 1];
    const double shift = static_cast<double>(i) - static_cast<double>(middle);
    const Vec2 first = (samples[middle + 1] - samples[middle - 1]) / 2 + shift * second;
    double yaw = yaw_of(first);
    if (i > 0) yaw = points.back().yaw + wrap_angle(yaw - points.back().yaw);
    const double pace = std::max(norm(first), kTiny);
    points.push_back(
        {samples[i], direction(yaw), yaw, cross(first, second) / (pace * pace * pace)});
  }
  return points;
}

std::vector<double> arc_lengths(const std::vector<LinePoint>& points) {
  std::vector<double> lengths{0};
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double chord = std::max(norm(points[i].position - points[i - 1].position), kTiny);
    lengths.push_back(lengths.back() +
                      chord * (1 + square(points[i].yaw - points[i - 1].yaw) / 24));
  }
  return lengths;
}

/// Cubic Hermite in position and in yaw, at fraction `u` of the arc from `a` to `b`.
LinePoint between(const LinePoint& a, const LinePoint& b, double arc, double u) {
  const double rise = u * u * (3 - 2 * u);
  const double from_a = arc * u * square(1 - u);
  const double from_b = arc * u * u * (u - 1);
  const double turn = rise * (b.yaw - a.yaw) + from_a * a.curvature + from_b * b.curvature;
  const Vec2 tangent = std::abs(turn) < 0.05
                           ? (1 - turn * turn / 2 * (1 - turn * turn / 12)) * a.tangent +
                                 turn * (1 - turn * turn / 6) * left_of(a.tangent)
                           : direction(a.yaw + turn);
  return {mix(a.position, b.position, rise) + from_a * a.tangent + from_b * b.tangent, tangent,
          a.yaw + turn, mix(a.curvature, b.curvature, u), (b.curvature - a.curvature) / arc};
}

}  // namespace

ReferenceLine::ReferenceLine(const std::vector<Vec2>& points, double scale) {
  const std::vector<std::size_t> kept = advancing_points(points, scale / 12);
  if (kept.size() < 2) throw InputError("a line needs at least two distinct points");
  std::vector<Vec2> polyline;
  polyline.reserve(kept.size());
  for (const std::size_t i : kept) polyline.push_back(points[i]);
  origin_ = polyline.front();

  const SmoothedPolyline smooth = smooth_polyline(polyline, scale);
  const std::vector<LinePoint> samples = differentiated(smooth.samples);
  const std::vector<double> lengths = arc_lengths(samples);
  length_ = lengths.back();
  spacing_ = length_ / static_cast<double>(samples.size() - 1);

  std::vector<Bounds> stretches((samples.size() + kNodesPerStretch - 1) / kNodesPerStretch);
  for (std::size_t node = 0, i = 0; node < samples.size(); ++node) {
    while (i + 2 < samples.size() && lengths[i + 1] < station_of(node)) ++i;
    const double arc = lengths[i + 1] - lengths[i];
    nodes_.push_back(
        between(samples[i], samples[i + 1], arc, (station_of(node) - lengths[i]) / arc));
    stretches[node / kNodesPerStretch].include(nodes_.back().position);
  }
  stretches_ = BoxIndex(stretches);

  for (std::size_t i = 0, k = 0; i < points.size(); ++i) {
    if (k + 1 < kept.size() && kept[k + 1] == i) ++k;
    const auto sample = std::min(static_cast<std::size_t>(smooth.places[k]), samples.size() - 1);
    const double s = std::clamp(project(points[i], lengths[sample]).s, 0.0, length_);
    stations_.push_back(i > 0 ? std::max(s, stations_.back()) : s);
  }
}

LinePoint ReferenceLine::at(double s) const {
  LinePoint point;
  if (s >= 0 && s <= length_) {
    const double place = s / spacing_;
    const std::size_t i = std::min(static_cast<std::size_t>(place), nodes_.size() - 2);
    point = between(nodes_[i], nodes_[i + 1], spacing_, place - static_cast<double>(i));
  } else {
    const LinePoint& end = s < 0 ? nodes_.front() : nodes_.back();
    point = {end.position + (s < 0 ? s : s - length_) * end.tangent, end.tangent, end.yaw};
  }
  point.position = point.position + origin_;
  return point;
}

std::size_t ReferenceLine::node_near(double s) const {
  if (!(s > 0)) return 0;
  return static_cast<std::size_t>(std::lround(std::min(s, length_) / spacing_));
}

RoadPoint ReferenceLine::project(Vec2 point, double near_s) const {
  const Vec2 local = point - origin_;
  const auto away = [&](std::size_t node) { return squared_norm(local - nodes_[node].position); };
  std::size_t node = node_near(near_s);
  while (node + 1 < nodes_.size() && away(node + 1) < away(node)) ++node;
  while (node > 0 && away(node - 1) < away(node)) --node;

  const Range bracket{node == 0 ? -kInfinity : station_of(node - 1),
                      node + 1 == nodes_.size() ? kInfinity : station_of(node + 1)};
  RoadPoint foot{station_of(node), 0};
  LinePoint line = nodes_[node];
  Vec2 to_point = local - line.position;
  for (int newton = 0; newton < 6; ++newton) {
    foot.offset = cross(line.tangent, to_point);
    const double step =
        dot(line.tangent, to_point) / std::max(1 - line.curvature * foot.offset, 0.2);
    foot.s = bracket.clamp(foot.s + step);
    if (std::abs(step) < 1e-3) break;
    line = at(foot.s);
    to_point = point - line.position;
  }
  return foot;
}

RoadPoint ReferenceLine::project(Vec2 point) const {
  const auto nearest = std::ranges::min_element(nodes_, {}, [&](const LinePoint& node) {
    return squared_norm(point - origin_ - node.position);
  });
  return project(point, station_of(nearest - nodes_.begin()));
}

std::vector<RoadPoint> ReferenceLine::passes(Vec2 point, double reach) const {
  const Vec2 local = point - origin_;
  const auto away = [&](std::size_t node) {
    return node < nodes_.size() ? squared_norm(local - nodes_[node].position) : kInfinity;
  };
  Bounds area;
  area.include(local);
  std::vector<RoadPoint> feet;
  stretches_.for_each_in(area.grown(reach + spacing_), [&](std::size_t stretch) {
    const std::size_t first = stretch * kNodesPerStretch;
    for (std::size_t i = first; i < std::min(first + kNodesPerStretch, nodes_.size()); ++i) {
      const double here = away(i);
      if (here > square(reach + spacing_) || here > away(i + 1)) continue;
      if (i == 0 || here < away(i - 1)) feet.push_back(project(point, station_of(i)));
    }
  });
  std::erase_if(feet, [&](const RoadPoint& foot) { return std::abs(foot.offset) > reach; });
  std::ranges::sort(feet, {}, &RoadPoint::s);
  return feet;
}

}  // namespace overtake
