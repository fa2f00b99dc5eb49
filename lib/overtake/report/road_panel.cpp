#include <utility>

#include "overtake/report/panels.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake {
namespace {

constexpr int kRoadSamples = 600;

void draw_road(Canvas& canvas, const Axes& axes, const World& world, const Range& stretch) {
  for (const Surface surface : {Surface::kSweepable, Surface::kDrivable}) {
    Polyline right;
    Polyline left;
    for (int i = 0; i <= kRoadSamples; ++i) {
      const double s =
          mix(stretch.min, std::min(stretch.max, world.route.end()), 1.0 * i / kRoadSamples);
      right.push_back(axes.pixel({s - world.start.s, world.route.edges(s, surface).min}));
      left.push_back(axes.pixel({s - world.start.s, world.route.edges(s, surface).max}));
    }
    Polyline area = simplified(right, 0.1);
    const Polyline back = simplified(left, 0.1);
    area.insert(area.end(), back.rbegin(), back.rend());
    if (surface == Surface::kDrivable) {
      canvas.draw({"drivable", Shape::Kind::kAreas, {area}});
      canvas.draw({"edge", Shape::Kind::kLines, {simplified(right, 0.1), back}});
    } else if (world.scene.road.sweep_left != Widths{} ||
               world.scene.road.sweep_right != Widths{}) {
      canvas.draw({"sweepable", Shape::Kind::kAreas, {area}});
    }
  }
  const double lane = lane_line(world.scene.road);
  canvas.line("lane", axes.pixels({{stretch.min - world.start.s, lane},
                                   {stretch.max - world.start.s, lane}}));
}

Bounds pixels_of(const Axes& axes, const World& world, const Footprint& print) {
  Bounds area;
  area.include(axes.pixel({print.s.min - world.start.s, print.offset.min}));
  area.include(axes.pixel({print.s.max - world.start.s, print.offset.max}));
  return area;
}

/// The moving obstacles at time `t`, with `mark` on each.
void draw_traffic(Canvas& canvas, const Axes& axes, const World& world, double t,
                  const std::string& mark) {
  for (const std::size_t i : world.traffic.moving()) {
    for (const Occupancy& occupancy : occupancies_of(world, i, t)) {
      const Bounds area = pixels_of(axes, world, occupancy.print);
      canvas.rectangle(mark.empty() ? "moving" : "ghost", area);
      canvas.label("small strong middle", {area.x.middle(), area.y.min - 3},
                   mark.empty() ? (occupancy.speed < 0 ? "←" : "→") : mark);
    }
  }
}

void draw_path(Canvas& canvas, const Axes& axes, const Story& story) {
  const World& world = *story.world;
  canvas.set_colour(story.colour);
  Polyline line;
  if (story.scene.plan) {
    RoadPoint place = world.start;
    for (const PlanPoint& point : story.scene.plan->rejected) {
      place = world.line.project(point.position(), place.s);
      line.push_back({place.s - world.start.s, place.offset});
    }
    canvas.line("rejected", simplified(axes.pixels(std::exchange(line, {})), 0.1));
  }
  for (const RoadPoint& place : story.motion.places)
    line.push_back({place.s - world.start.s, place.offset});
  canvas.line("driven", simplified(axes.pixels(line), 0.1));
}

}  // namespace

void draw_straightened(Canvas& canvas, const Bounds& area, const Sheet& sheet) {
  const World& world = *sheet.stories.front().world;
  const Range stretch = stretch_of(sheet.stories);
  Range offsets;
  for (int i = 0; i <= kRoadSamples; ++i) {
    offsets.include(world.route.edges(mix(stretch.min, stretch.max, 1.0 * i / kRoadSamples),
                                      Surface::kSweepable));
  }
  const Axes axes(area, {{stretch.min - world.start.s, stretch.max - world.start.s},
                         offsets.grown(0.1 * offsets.size())});
  axes.draw(canvas, "The road straightened: offset from the lane's centre (m)",
            "along the road (m)");
  canvas.begin_clip(axes.inside());
  canvas.rectangle("verge", axes.inside());
  draw_road(canvas, axes, world, stretch);
  for (const std::size_t i : world.traffic.parked()) {
    for (const Occupancy& occupancy : occupancies_of(world, i, 0))
      canvas.rectangle(world.is_low(i) ? "low" : "obstacle",
                       pixels_of(axes, world, occupancy.print));
  }
  draw_traffic(canvas, axes, world, 0, "");
  for (const Story& story : sheet.stories) draw_path(canvas, axes, story);
  for (const auto& [number, story, moment] : sheet.highlights) {
    if (sheet.stories.size() == 1 || number == 1)
      draw_traffic(canvas, axes, world, moment->t, std::to_string(number));
    const RoadPoint place = world.line.project(moment->spot.value_or(moment->ego.position()),
                                               story->motion.place_at(moment->t).s);
    canvas.set_colour(story->colour);
    canvas.badge(axes.pixel({place.s - world.start.s, place.offset}), number);
  }
  canvas.end_clip();
}

}  // namespace overtake
