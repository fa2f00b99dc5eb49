#include "overtake/planning/sqp/blockers.hpp"

#include <algorithm>
#include <optional>

namespace overtake::sqp {
namespace {

/// Points at most `spacing` apart on the outline of `box` grown by `radius`.
std::vector<Vec2> grown_outline(const Box& box, double radius, double spacing) {
  const std::array<Vec2, 4> corners = box.corners();
  const std::size_t turns = std::max<std::size_t>(6, step_count(radius * kPi / 2, spacing));
  std::vector<Vec2> points;
  Vec2 outward = box.axis;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    for (std::size_t k = 0; k < turns; ++k) {
      const Vec2 turn = direction(kPi / 2 * static_cast<double>(k) / static_cast<double>(turns));
      points.push_back(corners[i] + radius * (turn.x * outward + turn.y * left_of(outward)));
    }
    outward = left_of(outward);
    const Vec2 next = corners[(i + 1) % corners.size()];
    const std::size_t pieces = step_count(norm(next - corners[i]), spacing);
    for (std::size_t k = 0; k < pieces; ++k) {
      const double fraction = static_cast<double>(k) / static_cast<double>(pieces);
      points.push_back(mix(corners[i], next, fraction) + radius * outward);
    }
  }
  return points;
}

/// The outline as seen from the leg of the road that passes `center` at `near_s`. Empty if it
/// misses the cells.
std::optional<Blocker> rasterized(const ReferenceLine& line, const std::vector<Vec2>& outline,
                                  double near_s, const Stations& cells) {
  const LinePoint near = line.at(near_s);
  std::vector<RoadPoint> feet;
  Range stretch;
  for (const Vec2 point : outline) {
    const RoadPoint foot = line.project(point, near_s + dot(point - near.position, near.tangent));
    if (foot.s < cells.first || foot.s > cells.last()) continue;
    feet.push_back(foot);
    stretch.include(foot.s);
  }
  if (feet.empty()) return std::nullopt;
  // Each point fills three cells, so that no step of the path can straddle it.
  Blocker blocker{.first_cell = cells.nearest(stretch.min - cells.step)};
  blocker.offsets.resize(cells.nearest(stretch.max + cells.step) + 1 - blocker.first_cell);
  for (const RoadPoint& foot : feet) {
    const std::size_t last = cells.nearest(foot.s + cells.step);
    for (std::size_t cell = cells.nearest(foot.s - cells.step); cell <= last; ++cell) {
      blocker.offsets[cell - blocker.first_cell].include(foot.offset);
    }
  }
  return blocker;
}

/// The places that the middle of the body may have: a row of offsets at each node. Offsets count
/// towards the passing side, so that a mirrored scene gets the mirrored choice.
class Lattice {
 public:
  Lattice(const World& world, const Stations& cells)
      : cells_(cells),
        sign_(sign_of(world.scene.road.passing_side)),
        width_(world.vehicle.width),
        reach_(world.vehicle.length() / 4),
        half_columns_(std::min<std::size_t>(step_count(world.route.widest(), spacing()), 120)) {
    const RoadPoint middle =
        world.line.project(world.vehicle.body(world.scene.ego.pose()).center, world.start.s);
    start_ = sign_ * middle.offset;
    nodes_ = {middle.s, 2 * reach_, step_count(cells.last() - middle.s, 2 * reach_) + 1};
    depths_.resize(nodes_.count * columns());
    for (std::size_t node = 0; node < nodes_.count; ++node) {
      const Range edges =
          world.route.narrowest(Range{nodes_.s(node), nodes_.s(node)}.grown(reach_));
      block(node, {-kInfinity, edges.min});
      block(node, {edges.max, kInfinity});
    }
  }

  /// Calls `visit(node, offsets)` for each node that `blocker` is beside.
  template <class Visit>
  void for_each_node(const Blocker& blocker, Visit&& visit) const {
    for (std::size_t i = 0; i < blocker.offsets.size(); ++i) {
      if (blocker.offsets[i].empty()) continue;
      visit(nodes_.nearest(cells_.s(blocker.first_cell + i)), blocker.offsets[i]);
    }
  }

  void block(std::size_t node, const Range& offsets) {
    const Range grown = offsets.grown(width_ / 2);
    for (std::size_t column = 0; column < columns(); ++column) {
      const double offset = sign_ * place(column);
      double& depth = depths_[node * columns() + column];
      depth = std::max(depth, std::min(offset - grown.min, grown.max - offset));
    }
  }

  /// The offset at each node, positive to the left.
  [[nodiscard]] std::vector<double> cheapest_line() const {
    std::vector<double> costs(columns());
    for (std::size_t column = 0; column < columns(); ++column) {
      costs[column] = kDepthPrice * std::abs(place(column) - start_);
    }
    std::vector<std::size_t> parents(depths_.size());
    for (std::size_t node = 1; node < nodes_.count; ++node) costs = advanced(costs, node, parents);
    std::vector<double> line(nodes_.count);
    auto column = static_cast<std::size_t>(std::ranges::min_element(costs) - costs.begin());
    for (std::size_t node = nodes_.count; node-- > 0;) {
      line[node] = sign_ * place(column);
      column = parents[node * columns() + column];
    }
    return line;
  }

 private:
  /// Prices beside that of an offset from the centre, which is its size in metres.
  static constexpr double kDepthPrice = 1000;
  static constexpr double kOffSidePrice = 1.5;
  static constexpr double kSwervePrice = 4;
  static constexpr double kSteepest = 0.7;

  [[nodiscard]] double spacing() const { return width_ / 12; }
  [[nodiscard]] std::size_t columns() const { return 2 * half_columns_ + 1; }
  [[nodiscard]] double place(std::size_t column) const {
    return spacing() * (static_cast<double>(column) - static_cast<double>(half_columns_));
  }

  /// The least cost of reaching each column of `node`, from the `costs` of the node before.
  std::vector<double> advanced(const std::vector<double>& costs, std::size_t node,
                               std::vector<std::size_t>& parents) const {
    const std::size_t swerve = step_count(kSteepest * nodes_.step, spacing());
    std::vector<double> next(columns(), kInfinity);
    for (std::size_t to = 0; to < columns(); ++to) {
      for (std::size_t from = to - std::min(to, swerve); from <= to + swerve && from < columns();
           ++from) {
        const double cost = costs[from] + kSwervePrice * square(place(to) - place(from)) / width_;
        if (cost >= next[to]) continue;
        next[to] = cost;
        parents[node * columns() + to] = from;
      }
      next[to] += std::max(place(to), -kOffSidePrice * place(to)) +
                  kDepthPrice * depths_[node * columns() + to];
    }
    return next;
  }

  Stations cells_;
  double sign_;
  double width_;
  double reach_;  ///< A node stands for this much road before and after it.
  std::size_t half_columns_;
  double start_ = 0;
  Stations nodes_;
  std::vector<double> depths_;  ///< How far the body would be inside something.
};

}  // namespace

std::vector<Blocker> find_blockers(const World& world, const Stations& cells, double margin,
                                   double slack) {
  const double tail = world.start.s - world.vehicle.rear_overhang;
  std::vector<Blocker> blockers;
  for (const std::size_t obstacle : world.traffic.parked()) {
    const Box box = world.traffic.box_at(obstacle, 0);
    const double away = distance(box, world.body_facing(obstacle, world.scene.ego.pose()));
    const double grown_by = std::clamp(away - slack, 0.0, world.scene.task.clearance + margin);
    const double reach = box.radius() + grown_by;
    for (const RoadPoint& pass : world.line.passes(box.center, world.route.widest() + reach)) {
      if (!Range{cells.first, cells.last()}.grown(2 * reach).contains(pass.s)) continue;
      if (pass.s < tail && world.route.footprint(box, pass.s).s.max < tail) continue;
      auto blocker =
          rasterized(world.line, grown_outline(box, grown_by, cells.step), pass.s, cells);
      if (!blocker) continue;
      blocker->obstacle = obstacle;
      blocker->grown_by = grown_by;
      blockers.push_back(std::move(*blocker));
    }
  }
  return blockers;
}

void choose_sides(const World& world, const Stations& cells, std::vector<Blocker>& blockers) {
  if (blockers.empty()) return;
  Lattice lattice(world, cells);
  for (const Blocker& blocker : blockers) {
    lattice.for_each_node(blocker,
                          [&](std::size_t node, const Range& span) { lattice.block(node, span); });
  }
  const std::vector<double> line = lattice.cheapest_line();
  for (Blocker& blocker : blockers) {
    double leftness = 0;
    lattice.for_each_node(blocker, [&](std::size_t node, const Range& span) {
      leftness += line[node] - span.middle();
    });
    blocker.pass_on = leftness > 0 ? Side::kLeft : Side::kRight;
  }
}

}  // namespace overtake::sqp
