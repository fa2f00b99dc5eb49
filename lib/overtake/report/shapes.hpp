#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "overtake/report/plot.hpp"
#include "overtake/report/story.hpp"

namespace overtake {

using Polyline = std::vector<Vec2>;

/// Something to draw, in the scene's frame.
struct Shape {
  enum class Kind { kLines, kAreas, kDots };

  std::string_view style;  ///< A class of web/drawing.css.
  Kind kind = Kind::kLines;
  std::vector<Polyline> parts;  ///< Areas that overlap are filled once.
};

using Shapes = std::vector<Shape>;

/// The ground in two layers. Whatever is drawn between them shows only off the drivable surface.
struct Ground {
  Shapes below;
  Shapes above;  ///< The drivable surface, its markings, the scan and the parked obstacles.
};

/// The part of the road that the stories are about.
[[nodiscard]] Range stretch_of(std::span<const Story> stories);
/// The road reaches well past `stretch`.
[[nodiscard]] Ground ground_of(const World& world, const Range& stretch, const FlatScan& scan);
/// The offset of the line between the ego's lane and the passing lane.
[[nodiscard]] double lane_line(const Road& road);

/// The outline of a box with a chevron that tells its front.
[[nodiscard]] std::vector<Polyline> vehicle_outline(const Box& box);
[[nodiscard]] std::vector<Polyline> swept_area(const Story& story);
/// The planner's sketches.
[[nodiscard]] Shapes sketches_of(const Story& story);
/// The rejected path, the plan and the run.
[[nodiscard]] Shapes paths_of(const Story& story);

/// Leaves out the points that are within `tolerance` of the line through the others.
[[nodiscard]] Polyline simplified(const Polyline& line, double tolerance);

/// What a map shows: a frame whose x runs to the right, and the extent in that frame.
struct View {
  Pose frame;
  Bounds extent;
};

/// Turned so as to fill a landscape picture, with the ego driving to the right.
[[nodiscard]] View overview_of(std::span<const Story> stories);

}  // namespace overtake
