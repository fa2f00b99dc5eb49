#include <fmt/core.h>

#include <algorithm>

#include "overtake/report/markup.hpp"
#include "overtake/report/panels.hpp"

namespace overtake {
namespace {

using enum Shape::Kind;

constexpr std::size_t kMaxLabelledObstacles = 12;

/// A view of the scene in an area of the canvas, to scale.
class Map {
 public:
  Map(Canvas& canvas, const Bounds& area, const View& view)
      : canvas_(canvas),
        area_(area),
        view_(view),
        scale_(
            std::min(area.x.size() / view.extent.x.size(), area.y.size() / view.extent.y.size())) {
    canvas_.rectangle("verge", area_);
    canvas_.begin_clip(area_);
  }

  [[nodiscard]] Canvas& canvas() const { return canvas_; }
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] Vec2 pixel(Vec2 world) const {
    const Vec2 local = view_.frame.to_local(world);
    return {area_.x.middle() + scale_ * (local.x - view_.extent.x.middle()),
            area_.y.middle() - scale_ * (local.y - view_.extent.y.middle())};
  }
  [[nodiscard]] bool shows(Vec2 world) const { return holds(pixel(world)); }

  void draw(const Shape& shape) const {
    Shape seen{shape.style, shape.kind};
    for (Polyline part : shape.parts) {
      Bounds bounds;
      for (Vec2& point : part) bounds.include(point = pixel(point));
      if (shape.kind == kDots) std::erase_if(part, [&](Vec2 point) { return !holds(point); });
      if (bounds.overlaps(area_)) seen.parts.push_back(std::move(part));
    }
    canvas_.draw(seen);
  }
  void draw(const Shapes& shapes) const {
    for (const Shape& shape : shapes) draw(shape);
  }

  /// Adds the scale bar and the frame.
  void finish() const {
    canvas_.end_clip();
    const double metres = round_step(40 / scale_);
    const Vec2 left{area_.x.min + 10, area_.y.max - 8};
    const Vec2 right = left + Vec2{metres * scale_, 0};
    canvas_.line("rule", {left - Vec2{0, 4}, left, right, right - Vec2{0, 4}});
    canvas_.label("small", right + Vec2{5, 1}, short_number(metres, 3) + " m");
    canvas_.rectangle("frame", area_);
  }

 private:
  [[nodiscard]] bool holds(Vec2 at) const {
    return area_.x.contains(at.x) && area_.y.contains(at.y);
  }

  Canvas& canvas_;
  Bounds area_;
  View view_;
  double scale_;
};

void draw_results(const Map& map, const Ground& ground, std::span<const Story> stories) {
  map.draw(ground.below);
  for (const Story& story : stories) {
    if (story.metrics && story.metrics->overhang_depth > 0.0)
      map.draw({"off-road", kAreas, swept_area(story)});
  }
  map.draw(ground.above);
  if (stories.size() == 1) map.draw(sketches_of(stories.front()));
  for (const Story& story : stories) {
    map.canvas().set_colour(story.colour);
    if (stories.size() == 1) map.draw({"swept", kAreas, swept_area(story)});
    for (const Shape& path : paths_of(story)) {
      if (stories.size() == 1 || path.style != "planned") map.draw(path);
    }
  }
}

void draw_traffic(const Map& map, const World& world, double t, std::string_view style) {
  for (const std::size_t i : world.traffic.moving()) {
    if (t >= world.traffic.appears_at(i))
      map.draw({style, kAreas, vehicle_outline(world.traffic.box_at(i, t))});
  }
}

void draw_tracks(const Map& map, const Story& story) {
  constexpr int kSamples = 100;
  const Traffic& traffic = story.world->traffic;
  const double end = story.metrics ? story.motion.states.back().t
                                   : story.scene.task.distance / story.world->cruise_speed();
  for (const std::size_t i : traffic.moving()) {
    Polyline track;
    for (int k = 0; k <= kSamples; ++k)
      track.push_back(traffic.pose_at(i, end * k / kSamples).position());
    map.draw({"track", kLines, {simplified(track, 0.2 / map.scale())}});
  }
}

void draw_names(const Map& map, const World& world, double t) {
  std::vector<std::pair<Vec2, std::string>> names;
  for (std::size_t i = 0; i < world.scene.obstacles.size(); ++i) {
    const Box box = world.traffic.box_at(i, t);
    if (t < world.traffic.appears_at(i) || !map.shows(box.center)) continue;
    Vec2 below = map.pixel(box.center);
    for (const Vec2 corner : box.corners()) below.y = std::max(below.y, map.pixel(corner).y);
    const bool roomy = std::min(box.half_length, box.half_width) * map.scale() > 14;
    names.emplace_back(roomy ? map.pixel(box.center) + Vec2{0, 4} : below + Vec2{0, 12},
                       shortened(world.scene.obstacles[i].id, 16));
  }
  if (names.size() > kMaxLabelledObstacles) return;
  for (auto name = names.begin(); name != names.end(); ++name) {
    const bool crowded = std::any_of(names.begin(), name, [&](const auto& other) {
      const Vec2 apart = other.first - name->first;
      return std::abs(apart.y) < 12 &&
             std::abs(apart.x) <
                 3.0 * static_cast<double>(other.second.size() + name->second.size());
    });
    if (!crowded) map.canvas().label("small middle", name->first, name->second);
  }
}

void draw_moment(const Map& map, const Highlight& highlight, std::string_view style) {
  const Moment& moment = *highlight.moment;
  map.canvas().set_colour(moment.kind == Moment::Kind::kRejection ? "#b2182b"
                                                                  : highlight.story->colour);
  map.draw({style, kAreas, vehicle_outline(highlight.story->scene.vehicle.body(moment.ego))});

  if (moment.spot) map.canvas().cross(map.pixel(*moment.spot));
}

void draw_gap(const Map& map, const Moment& moment) {
  if (moment.gap) map.draw({"gap", kLines, {{moment.gap->from, moment.gap->to}}});
}

/// A number on each moving obstacle tells where it is at that highlight.
void draw_traffic_at(const Map& map, const Highlight& highlight) {
  const World& world = *highlight.story->world;
  const double t = highlight.moment->t;
  draw_traffic(map, world, t, "ghost");
  if (world.traffic.moving().size() > kMaxLabelledObstacles) return;
  for (const std::size_t i : world.traffic.moving()) {
    const Vec2 center = world.traffic.pose_at(i, t).position();
    if (t < world.traffic.appears_at(i) || !map.shows(center)) continue;
    map.canvas().label("small strong middle", map.pixel(center) + Vec2{0, 4},
                       std::to_string(highlight.number));
  }
}

void draw_events(const Map& map, const Story& story) {
  if (!story.scene.run) return;
  map.canvas().set_colour(story.colour);
  for (const Event& event : story.scene.run->events)
    map.canvas().diamond(map.pixel(story.motion.state_at(event.t).position()));
}

void draw_compass(Canvas& canvas, const Bounds& area, double yaw) {
  const Vec2 origin{area.x.max - 30, area.y.max - 30};
  for (const auto& [name, angle] : {std::pair("x", yaw), std::pair("y", yaw - kPi / 2)}) {
    canvas.line("rule", {origin, origin + 14 * direction(angle)});
    canvas.label("small middle", origin + 21 * direction(angle) + Vec2{0, 3}, name);
  }
}

View view_of(const Story& story, const Moment& moment, const Pose& frame) {
  Bounds extent;
  if (moment.kind != Moment::Kind::kRefusal) {
    for (const Vec2 corner : story.scene.vehicle.body(moment.ego).corners())
      extent.include(frame.to_local(corner));
  }
  if (moment.gap) extent.include(frame.to_local(moment.gap->to));
  if (moment.spot) extent.include(frame.to_local(*moment.spot));
  const double margin =
      story.scene.road.lane_width * (moment.kind == Moment::Kind::kRefusal ? 1.7 : 0.9);
  return {frame,
          {extent.x.grown(margin + 0.4 * story.motion.state_at(moment.t).speed),
           extent.y.grown(margin)}};
}

}  // namespace

void draw_overview(Canvas& canvas, const Bounds& area, const Sheet& sheet) {
  const Map map(canvas, area, sheet.overview);
  const Story& first = sheet.stories.front();
  const bool alone = sheet.stories.size() == 1;
  draw_results(map, sheet.ground, sheet.stories);
  draw_tracks(map, first);
  draw_traffic(map, *first.world, 0, "moving");
  canvas.set_colour(alone ? first.colour : "#555");
  map.draw({"body", kAreas, vehicle_outline(first.scene.vehicle.body(first.scene.ego.pose()))});
  for (const Highlight& highlight : sheet.highlights) {
    if (alone || highlight.number == 1) {
      draw_traffic_at(map, highlight);
      draw_gap(map, *highlight.moment);
    }
    draw_moment(map, highlight, "outline");
  }
  for (const Story& story : sheet.stories) draw_events(map, story);
  draw_names(map, *first.world, 0);
  for (const Highlight& highlight : sheet.highlights) {
    const Box body = highlight.story->scene.vehicle.body(highlight.moment->ego);
    const bool refusal = highlight.moment->kind == Moment::Kind::kRefusal;
    const bool above = refusal || body.half_width * map.scale() < 8;
    canvas.set_colour(highlight.story->colour);
    canvas.badge(
        map.pixel(refusal ? *highlight.moment->spot : body.center) - Vec2{0, above ? 16.0 : 0.0},
        highlight.number);
  }
  map.finish();
  if (std::abs(sheet.overview.frame.yaw) > 1e-3)
    draw_compass(canvas, area, sheet.overview.frame.yaw);
}

void draw_close_up(Canvas& canvas, const Bounds& area, const Sheet& sheet,
                   const Highlight& highlight) {
  const Story& story = *highlight.story;
  const Moment& moment = *highlight.moment;
  const Map map(canvas, {area.x, {area.y.min + 24, area.y.max}},
                view_of(story, moment, sheet.overview.frame));
  draw_results(map, sheet.ground, {&story, 1});
  draw_traffic(map, *story.world, moment.t, "moving");
  draw_moment(map, highlight, "body");
  draw_gap(map, moment);
  draw_names(map, *story.world, moment.t);
  if (sheet.stories.size() > 1)
    canvas.label("strong", {area.x.min + 6, area.y.min + 40}, story.label);
  map.finish();

  canvas.set_colour(story.colour);
  canvas.badge({area.x.min + 8, area.y.min + 11}, highlight.number);
  canvas.text(moment.spot ? "alarm" : "", {area.x.min + 22, area.y.min + 15},
              shortened(fmt::format("{:.1f} s · {}", moment.t, moment.caption),
                        static_cast<std::size_t>(area.x.size() / 6.5)));
}

}  // namespace overtake
