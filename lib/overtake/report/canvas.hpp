#pragma once

#include <set>
#include <string>
#include <string_view>

#include "overtake/report/shapes.hpp"

namespace overtake {

/// The data of an SVG path for the parts of a shape.
[[nodiscard]] std::string path_data(Shape::Kind kind, const std::vector<Polyline>& parts,
                                    int decimals);

/// SVG elements in pixels, with y downwards. Styles are classes of web/drawing.css.
class Canvas {
 public:
  /// Of the result that is drawn from now on.
  void set_colour(std::string_view colour) { colour_ = colour; }

  void draw(const Shape& shape);
  void line(std::string_view style, Polyline points);
  void rectangle(std::string_view style, const Bounds& area);
  void text(std::string_view style, Vec2 baseline, std::string_view words);
  /// Text that stays legible over a drawing.
  void label(std::string_view style, Vec2 baseline, std::string_view words);
  void badge(Vec2 center, std::size_t number);
  void cross(Vec2 center);
  void diamond(Vec2 center);

  /// Nothing shows outside `area` until `end_clip`.
  void begin_clip(const Bounds& area);
  void end_clip() { out_ += "</g>\n"; }

  /// Whether a shape of this style was drawn since `forget_styles`.
  [[nodiscard]] bool has_drawn(std::string_view style) const { return styles_.contains(style); }
  void forget_styles() { styles_.clear(); }

  /// The whole document.
  [[nodiscard]] std::string document(double width, double height, std::string_view title) const;

 private:
  std::string out_;
  std::string_view colour_ = "#000";
  std::set<std::string_view> styles_;
  std::size_t clips_ = 0;
};

}  // namespace overtake
