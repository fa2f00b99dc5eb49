#include "overtake/planning/moving/bezier_lane_change.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace overtake::moving {
namespace {

/// Node numbers by x. The rectangle is long and narrow, so few lie within a node's distance in x.
using NodesByX = std::multimap<double, std::size_t>;

std::size_t nearest_node(const std::vector<Vec2>& nodes, const NodesByX& by_x, Vec2 point) {
  std::size_t nearest = 0;
  double least = kInfinity;
  const auto search = [&](auto from, auto to) {
    for (; from != to && square(from->first - point.x) < least; ++from) {
      const double distance = squared_norm(nodes[from->second] - point);
      if (distance >= least) continue;
      least = distance;
      nearest = from->second;
    }
  };
  const auto middle = by_x.lower_bound(point.x);
  search(middle, by_x.end());
  search(std::make_reverse_iterator(middle), by_x.rend());
  return nearest;
}

/// A point of a curve, with its first two derivatives by the curve's parameter.
struct CurvePoint {
  Vec2 position;
  Vec2 first;
  Vec2 second;
};

/// By de Casteljau's steps, the last three points of which give the derivatives.
CurvePoint evaluate(const std::vector<Vec2>& controls, double t) {
  std::array<Vec2, 6> p;
  std::ranges::copy(controls, p.begin());
  for (std::size_t count = controls.size(); count > 3; --count) {
    for (std::size_t i = 0; i + 1 < count; ++i) p[i] = mix(p[i], p[i + 1], t);
  }
  const auto order = static_cast<double>(controls.size() - 1);
  const Vec2 a = mix(p[0], p[1], t);
  const Vec2 b = mix(p[1], p[2], t);
  return {mix(a, b, t), order * (b - a), order * (order - 1) * (p[0] - 2 * p[1] + p[2])};
}

}  // namespace

RandomTree grow_tree(Vec2 goal, std::size_t count, double branch, Random& random) {
  RandomTree tree{{Vec2{}}, {0}};
  NodesByX by_x{{0.0, 0}};
  for (std::size_t i = 1; i <= count; ++i) {
    const Vec2 sample{random.uniform(0, goal.x), random.uniform(0, goal.y)};
    const std::size_t parent = nearest_node(tree.nodes, by_x, sample);
    const Vec2 from = tree.nodes[parent];
    tree.nodes.push_back(mix(from, sample, branch / std::max(norm(sample - from), branch)));
    tree.parents.push_back(parent);
    by_x.emplace(tree.nodes.back().x, i);
  }
  tree.final_node = tree.nodes[nearest_node(tree.nodes, by_x, goal)];
  return tree;
}

BezierLaneChange::BezierLaneChange(int order, Vec2 goal, double reach) {
  const Vec2 along{std::clamp(reach, 0.05 * goal.x, 0.8 * goal.x), 0};
  if (order == 3) {
    points_ = {{}, along, goal - along, goal};
  } else {
    points_ = {{}, along / 2, along, goal - along, goal - along / 2, goal};
  }
}

Lateral BezierLaneChange::at(double x) const {
  const Vec2 goal = points_.back();
  if (x < 0 || x > goal.x) return {x < 0 ? 0 : goal.y};
  // Newton's method, within a bracket: x rises with the parameter.
  Range bracket{0, 1};
  double t = x / goal.x;
  CurvePoint point = evaluate(points_, t);
  for (int i = 0; i < 40 && std::abs(point.position.x - x) > 1e-9 * goal.x; ++i) {
    (point.position.x < x ? bracket.min : bracket.max) = t;
    t -= (point.position.x - x) / point.first.x;
    if (!bracket.contains(t)) t = bracket.middle();
    point = evaluate(points_, t);
  }
  return {point.position.y, point.first.y / point.first.x,
          cross(point.first, point.second) / (point.first.x * square(point.first.x))};
}

}  // namespace overtake::moving
