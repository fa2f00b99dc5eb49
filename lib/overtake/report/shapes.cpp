#include "overtake/report/shapes.hpp"

#include <algorithm>

#include "overtake/report/thinning.hpp"

namespace overtake {
namespace {

using enum Shape::Kind;

constexpr double kMaxRoadSamples = 20'000;
constexpr int kCostLevels = 5;

Polyline outline_of(const Box& box) {
  const std::array<Vec2, 4> corners = box.corners();
  return {corners.begin(), corners.end()};
}

std::vector<double> stations_in(const Range& stretch, double step) {
  const std::size_t count =
      step_count(stretch.size(), std::max(step, stretch.size() / kMaxRoadSamples));
  std::vector<double> stations;
  for (std::size_t i = 0; i <= count; ++i)
    stations.push_back(
        mix(stretch.min, stretch.max, static_cast<double>(i) / static_cast<double>(count)));
  return stations;
}

template <class Offset>
Polyline line_beside(const World& world, const Range& stretch, Offset&& offset_at) {
  Polyline line;
  for (const double s : stations_in(stretch, 0.2 * world.scale()))
    line.push_back(world.line.to_world({s, offset_at(s)}));
  return simplified(line, 0.005 * world.scale());
}

/// The right edge and the left one.
std::vector<Polyline> edges_of(const World& world, const Range& stretch, Surface surface) {
  return {line_beside(world, stretch, [&](double s) { return world.route.edges(s, surface).min; }),
          line_beside(world, stretch, [&](double s) { return world.route.edges(s, surface).max; })};
}

Polyline area_between(const std::vector<Polyline>& edges) {
  Polyline area = edges[0];
  area.insert(area.end(), edges[1].rbegin(), edges[1].rend());
  return area;
}

void add_parked(const World& world, Shapes& shapes) {
  Shape low{"low", kAreas};
  Shape assumed{"assumed", kAreas};
  Shape tall{"obstacle", kAreas};
  for (const std::size_t i : world.traffic.parked()) {
    Shape& kind = world.scene.obstacles[i].length_assumed ? assumed : tall;
    (world.is_low(i) ? low : kind).parts.push_back(outline_of(world.traffic.box_at(i, 0)));
  }
  shapes.insert(shapes.end(), {low, assumed, tall});
}

/// Anticlockwise, by Andrew's monotone chain.
Polyline convex_hull(Polyline points) {
  std::ranges::sort(points, {}, [](Vec2 point) { return std::pair(point.x, point.y); });
  Polyline hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t floor = hull.size() + 2;
    for (const Vec2 point : points) {
      while (hull.size() >= floor &&
             cross(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0)
        hull.pop_back();
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

Polyline hull_of(const Box& a, const Box& b) {
  Polyline corners = outline_of(a);
  for (const Vec2 corner : b.corners()) corners.push_back(corner);
  return convex_hull(std::move(corners));
}

/// Dearer cells are in more layers, and so come out darker.
void add_cells(const Sketch& sketch, Shapes& shapes) {
  for (int level = 0; level < kCostLevels; ++level) {
    Shape layer{"cells", kAreas};
    for (std::size_t i = 0; i < std::min(sketch.points.size(), sketch.values.size()); ++i) {
      if (sketch.values[i] * kCostLevels <= level + 0.1) continue;
      layer.parts.push_back(
          outline_of({sketch.points[i], {1, 0}, sketch.cell_size / 2, sketch.cell_size / 2}));
    }
    shapes.push_back(std::move(layer));
  }
}

template <class Points>
Shape path_of(std::string_view style, const Points& points, double scale) {
  Polyline line;
  for (const auto& point : points) line.push_back(point.position());
  if (line.empty()) return {style};
  return {style, kLines, {simplified(line, 0.003 * scale)}};
}

Polyline points_of_interest(std::span<const Story> stories) {
  const World& world = *stories.front().world;
  const Range stretch = stretch_of(stories);
  Polyline points;
  for (const double s : stations_in(stretch, stretch.size() / 200)) {
    const Range edges = world.route.edges(s, Surface::kSweepable);
    points.insert(points.end(),
                  {world.line.to_world({s, edges.min}), world.line.to_world({s, edges.max})});
  }
  for (const Story& story : stories) {
    for (const State& state : story.motion.states) points.push_back(state.position());
    for (const Moment& moment : story.moments) {
      if (moment.spot) points.push_back(*moment.spot);
    }
  }
  return convex_hull(std::move(points));
}

}  // namespace

Range stretch_of(std::span<const Story> stories) {
  Range stretch;
  for (const Story& story : stories) {
    const World& world = *story.world;
    Range driven{world.start.s,
                 std::max(world.start.s, std::min(world.goal_s(), world.route.end()))};
    for (const RoadPoint& place : story.motion.places) driven.include(place.s);
    stretch.include(
        Range{driven.min - world.vehicle.rear_overhang, driven.max + world.vehicle.front()}.grown(
            world.scale()));
  }
  return stretch;
}

double lane_line(const Road& road) { return sign_of(road.passing_side) * road.lane_width / 2; }

Ground ground_of(const World& world, const Range& stretch, const FlatScan& scan) {
  Range shown = stretch.grown(std::max(60 * world.scale(), stretch.size() / 2));
  shown = {std::max(shown.min, std::min(0.0, stretch.min)), std::min(shown.max, world.route.end())};
  if (shown.empty()) shown = stretch;
  const std::vector<Polyline> edges = edges_of(world, shown, Surface::kDrivable);
  const std::vector<Polyline> outer = edges_of(world, shown, Surface::kSweepable);
  const Range at_goal = world.route.edges(world.goal_s());
  const Polyline lane = line_beside(world, shown, [&](double s) {
    return world.route.edges(s).clamp(lane_line(world.scene.road));
  });
  const Polyline goal{world.line.to_world({world.goal_s(), at_goal.min}),
                      world.line.to_world({world.goal_s(), at_goal.max})};
  Ground ground{.above = {{"drivable", kAreas, {area_between(edges)}},
                          {"lane", kLines, {lane}},
                          {"edge", kLines, edges},
                          {"goal", kLines, {goal}}}};
  if (outer != edges) ground.below.push_back({"sweepable", kAreas, {area_between(outer)}});
  if (!scan.ground.empty()) ground.above.push_back({"ground", kDots, {scan.ground}});
  add_parked(world, ground.above);
  if (!scan.standing.empty()) ground.above.push_back({"scan", kDots, {scan.standing}});
  std::erase_if(ground.above, [](const Shape& shape) { return shape.parts.empty(); });
  return ground;
}

std::vector<Polyline> vehicle_outline(const Box& box) {
  const double size = std::min(box.half_width, box.half_length);
  const Vec2 tip = box.center + (box.half_length - 0.25 * size) * box.axis;
  const Vec2 base = tip - 0.6 * size * box.axis;
  const Vec2 wing = 0.6 * size * left_of(box.axis);
  return {outline_of(box), {tip, base + wing, tip, base - wing}};
}

std::vector<Polyline> swept_area(const Story& story) {
  const Vehicle& vehicle = story.scene.vehicle;
  const std::vector<State>& states = story.motion.states;
  std::vector<Polyline> parts;
  Pose from = states.front().pose();
  for (std::size_t i = 1; i < states.size(); ++i) {
    const Pose to = states[i].pose();
    const double turn = std::abs(wrap_angle(to.yaw - from.yaw));
    const double reach = norm(to.position() - from.position()) + vehicle.length();
    if (i + 1 < states.size() && turn * reach < 0.05 * story.world->scale()) continue;
    // The body turns about its rear axle, so each half sweeps a convex area, but the whole does
    // not.
    for (const Range& half : {Range{0, vehicle.front()}, Range{-vehicle.rear_overhang, 0}}) {
      parts.push_back(
          hull_of(vehicle.part(from, -half.min, half.max), vehicle.part(to, -half.min, half.max)));
    }
    from = to;
  }
  return parts;
}

Shapes sketches_of(const Story& story) {
  Shapes shapes;
  if (!story.scene.plan) return shapes;
  for (const Sketch& sketch : story.scene.plan->sketches) {
    if (sketch.points.empty()) continue;
    switch (sketch.kind) {
      case Sketch::Kind::kCells:
        add_cells(sketch, shapes);
        break;
      case Sketch::Kind::kPoints:
        shapes.push_back({"control", kDots, {sketch.points}});
        break;
      case Sketch::Kind::kLine:
        shapes.push_back({"guide", kLines, {sketch.points}});
        break;
      case Sketch::Kind::kSegments:
        shapes.push_back({"search"});
        for (std::size_t i = 1; i < sketch.points.size(); i += 2)
          shapes.back().parts.push_back({sketch.points[i - 1], sketch.points[i]});
    }
  }
  return shapes;
}

Shapes paths_of(const Story& story) {
  const Scene& scene = story.scene;
  const double scale = story.world->scale();
  Shapes shapes;
  if (scene.plan) shapes.push_back(path_of("rejected", scene.plan->rejected, scale));
  if (scene.plan && scene.run) shapes.push_back(path_of("planned", scene.plan->points, scale));
  if (story.metrics) shapes.push_back(path_of("driven", story.motion.states, scale));
  std::erase_if(shapes, [](const Shape& shape) { return shape.parts.empty(); });
  return shapes;
}

Polyline simplified(const Polyline& line, double tolerance) {
  return thinned(line, [&](Vec2 a, Vec2 b, Vec2 between) {
    return squared_norm(between - mix(a, b, nearest_fraction(between, a, b))) / square(tolerance);
  });
}

View overview_of(std::span<const Story> stories) {
  const Polyline points = points_of_interest(stories);
  const Pose ego = stories.front().scene.ego.pose();
  const auto view_at = [&](double yaw) {
    View view{{ego.x, ego.y, yaw}};
    for (const Vec2 point : points) view.extent.include(view.frame.to_local(point));
    view.extent =
        view.extent.grown(stories.front().scene.road.lane_width / 2 + 0.015 * view.extent.x.size());
    return view;
  };
  const auto cost = [](const View& view) { return view.extent.y.size() / view.extent.x.size(); };
  View best = view_at(ego.yaw);
  for (int degrees = -90; degrees <= 90; ++degrees) {
    const View view = view_at(ego.yaw + degrees * kPi / 180);
    if (cost(view) < 0.97 * cost(best)) best = view;
  }
  return best;
}

}  // namespace overtake
