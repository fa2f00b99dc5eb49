#pragma once

#include <span>
#include <vector>

#include "overtake/report/canvas.hpp"

/// The parts of an SVG plot. Each fills an `area` of the canvas.
namespace overtake {

/// A moment that bears the same number in every panel.
struct Highlight {
  std::size_t number = 0;
  const Story* story = nullptr;
  const Moment* moment = nullptr;
};

/// All that the panels of one plot show.
struct Sheet {
  std::span<const Story> stories;
  Ground ground;
  View overview;
  std::vector<Highlight> highlights;
};

/// The whole scene to scale.
void draw_overview(Canvas& canvas, const Bounds& area, const Sheet& sheet);
/// The surroundings of the ego at one moment.
void draw_close_up(Canvas& canvas, const Bounds& area, const Sheet& sheet,
                   const Highlight& highlight);
/// The road straightened and its width stretched, for one that is too long to see to scale.
void draw_straightened(Canvas& canvas, const Bounds& area, const Sheet& sheet);
/// Steering and speed over time, side by side.
void draw_charts(Canvas& canvas, const Bounds& area, const Sheet& sheet);

/// The least of 1, 2 or 5 times a power of ten that is not below `least`, which is above 0.
[[nodiscard]] double round_step(double least);

/// A pair of axes with a grid, inside the margins of an area.
class Axes {
 public:
  Axes(const Bounds& area, const Bounds& values);

  [[nodiscard]] const Bounds& inside() const { return inside_; }
  [[nodiscard]] Vec2 pixel(Vec2 value) const;
  [[nodiscard]] Polyline pixels(Polyline values) const;
  void draw(Canvas& canvas, std::string_view title, std::string_view x_title) const;

 private:
  Bounds inside_;
  Bounds values_;
};

}  // namespace overtake
