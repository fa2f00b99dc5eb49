#include "overtake/report/markup.hpp"
#include "overtake/report/panels.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

/// A quantity of the vehicle's state.
struct Chart {
  std::string_view title;
  double State::*member;
  Range limits;
  double least_span;
};

std::vector<double> ticks_in(const Range& range, double count) {
  const double step = round_step(range.size() / count);
  std::vector<double> ticks;
  const auto last = static_cast<long>(std::floor(range.max / step));
  for (auto i = static_cast<long>(std::ceil(range.min / step)); i <= last; ++i)
    ticks.push_back(static_cast<double>(i) * step);
  return ticks;
}

Polyline series_of(const std::vector<State>& states, const Chart& chart) {
  Polyline series;
  for (const State& state : states) series.push_back({state.t, state.*chart.member});
  return series;
}

Bounds values_of(const Sheet& sheet, const Chart& chart) {
  Bounds values{{0, 1}, {0, 0}};
  for (const Story& story : sheet.stories) {
    for (const Vec2 point : series_of(story.motion.states, chart)) values.include(point);
  }
  values.y =
      values.y.grown(std::max(0.08 * values.y.size(), (chart.least_span - values.y.size()) / 2));
  return values;
}

void draw_chart(Canvas& canvas, const Bounds& area, const Sheet& sheet, const Chart& chart) {
  const Bounds values = values_of(sheet, chart);
  const Axes axes(area, values);
  const Bounds& inside = axes.inside();
  axes.draw(canvas, chart.title, "time (s)");
  canvas.begin_clip(inside);
  for (const double limit : {chart.limits.min, chart.limits.max}) {
    if (values.y.contains(limit))
      canvas.line("limit", axes.pixels({{values.x.min, limit}, {values.x.max, limit}}));
  }
  for (const Story& story : sheet.stories) {
    const Scene& scene = story.scene;
    const auto draw = [&](std::string_view style, const std::vector<State>& states) {
      canvas.line(style, simplified(axes.pixels(series_of(states, chart)), 0.1));
    };
    canvas.set_colour(story.colour);
    if (scene.plan && scene.run && sheet.stories.size() == 1)
      draw("planned", states_of(scene.plan->points, scene.vehicle));
    draw("driven", story.motion.states);
    if (!scene.run) continue;
    for (const Event& event : scene.run->events)
      canvas.diamond(axes.pixel({event.t, story.motion.state_at(event.t).*chart.member}));
  }
  canvas.end_clip();
  if (sheet.stories.size() > 1) return;
  for (const Highlight& highlight : sheet.highlights) {
    if (!highlight.moment->is_driven() || !values.x.contains(highlight.moment->t)) continue;
    const double x = axes.pixel({highlight.moment->t, 0}).x;
    canvas.line("moment", {{x, inside.y.min}, {x, inside.y.max}});
    canvas.badge({x, inside.y.max - 10}, highlight.number);
  }
}

}  // namespace

double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

Axes::Axes(const Bounds& area, const Bounds& values)
    : inside_{{area.x.min + 40, area.x.max}, {area.y.min + 22, area.y.max - 20}}, values_(values) {}

Vec2 Axes::pixel(Vec2 value) const {
  return {mix(inside_.x.min, inside_.x.max, (value.x - values_.x.min) / values_.x.size()),
          mix(inside_.y.max, inside_.y.min, (value.y - values_.y.min) / values_.y.size())};
}

Polyline Axes::pixels(Polyline values) const {
  for (Vec2& value : values) value = pixel(value);
  return values;
}

void Axes::draw(Canvas& canvas, std::string_view title, std::string_view x_title) const {
  const auto [x, y] = inside_;
  canvas.text("strong", {x.min, y.min - 7}, title);
  canvas.text("small muted end", {x.max, y.max + 15}, x_title);
  for (const double tick : ticks_in(values_.x, x.size() / 45)) {
    const double at = pixel({tick, 0}).x;
    canvas.line("grid", {{at, y.min}, {at, y.max}});
    if (at < x.max - 15 - 5.5 * static_cast<double>(x_title.size()))
      canvas.text("small muted middle", {at, y.max + 15}, short_number(tick, 4));
  }
  for (const double tick : ticks_in(values_.y, y.size() / 20)) {
    const double at = pixel({0, tick}).y;
    canvas.line("grid", {{x.min, at}, {x.max, at}});
    canvas.text("small muted end", {x.min - 5, at + 4}, short_number(tick, 4));
  }
  canvas.rectangle("frame", inside_);
}

void draw_charts(Canvas& canvas, const Bounds& area, const Sheet& sheet) {
  const Vehicle& vehicle = sheet.stories.front().scene.vehicle;
  draw_chart(canvas, {{area.x.min, area.x.middle() - 10}, area.y}, sheet,
             {"Steering (rad)", &State::steer, vehicle.steer_range(), 0.02});
  draw_chart(canvas, {{area.x.middle() + 10, area.x.max}, area.y}, sheet,
             {"Speed (m/s)", &State::speed, {-kInfinity, vehicle.max_speed}, 0.2});
}

}  // namespace overtake
