#include "overtake/report/canvas.hpp"

#include <fmt/core.h>

#include "overtake/core/text.hpp"
#include "overtake/report/assets.hpp"
#include "overtake/report/markup.hpp"

namespace overtake {

std::string path_data(Shape::Kind kind, const std::vector<Polyline>& parts, int decimals) {
  std::string data;
  for (const Polyline& part : parts) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      data += i == 0 || kind == Shape::Kind::kDots ? 'M' : ' ';
      data += short_number(part[i].x, decimals) + ' ' + short_number(part[i].y, decimals);
      if (kind == Shape::Kind::kDots) data += "h0";
    }
    if (kind == Shape::Kind::kAreas && !part.empty()) data += 'Z';
  }
  return data;
}

void Canvas::draw(const Shape& shape) {
  const std::string data = path_data(shape.kind, shape.parts, 1);
  if (data.empty()) return;
  styles_.insert(shape.style);
  out_ += fmt::format("<path class=\"{}\" color=\"{}\" d=\"{}\"/>\n", shape.style, colour_, data);
}

void Canvas::line(std::string_view style, Polyline points) {
  draw({style, Shape::Kind::kLines, {std::move(points)}});
}

void Canvas::rectangle(std::string_view style, const Bounds& area) {
  const auto [x, y] = area;
  draw({style,
        Shape::Kind::kAreas,
        {{{x.min, y.min}, {x.max, y.min}, {x.max, y.max}, {x.min, y.max}}}});
}

void Canvas::text(std::string_view style, Vec2 baseline, std::string_view words) {
  out_ += fmt::format("<text class=\"{}\" x=\"{:.1f}\" y=\"{:.1f}\">{}</text>\n", style, baseline.x,
                      baseline.y, markup_text(words));
}

void Canvas::label(std::string_view style, Vec2 baseline, std::string_view words) {
  text(std::string(style) + " halo", baseline, words);
  text(style, baseline, words);
}

void Canvas::badge(Vec2 center, std::size_t number) {
  out_ +=
      fmt::format("<circle class=\"badge\" color=\"{}\" cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"8\"/>\n",
                  colour_, center.x, center.y);
  text("number", center + Vec2{0, 4}, std::to_string(number));
}

void Canvas::cross(Vec2 center) {
  draw({"violation",
        Shape::Kind::kLines,
        {{center + Vec2{-6, -6}, center + Vec2{6, 6}},
         {center + Vec2{-6, 6}, center + Vec2{6, -6}}}});
}

void Canvas::diamond(Vec2 center) {
  draw({"event",
        Shape::Kind::kAreas,
        {{center + Vec2{-4, 0}, center + Vec2{0, 4}, center + Vec2{4, 0}, center + Vec2{0, -4}}}});
}

void Canvas::begin_clip(const Bounds& area) {
  out_ += fmt::format(
      "<clipPath id=\"clip{0}\"><rect x=\"{1:.1f}\" y=\"{2:.1f}\" width=\"{3:.1f}\" "
      "height=\"{4:.1f}\"/></clipPath>\n<g clip-path=\"url(#clip{0})\">\n",
      ++clips_, area.x.min, area.y.min, area.x.size(), area.y.size());
}

std::string Canvas::document(double width, double height, std::string_view title) const {
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"drawing\" width=\"{0:.0f}\" "
      "height=\"{1:.0f}\" viewBox=\"0 0 {0:.0f} "
      "{1:.0f}\">\n<title>{2}</title>\n<style>\n{3}</style>\n"
      "<rect class=\"paper\" width=\"{0:.0f}\" height=\"{1:.0f}\"/>\n{4}</svg>\n",
      width, height, markup_text(title), drawing_css(), out_);
}

}  // namespace overtake
