#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/hybrid_astar/corridor.hpp"
#include "overtake/planning/path.hpp"

namespace overtake::hybrid {

/// A piece of path to be found: its stretch of road, and its state at both ends.
struct Leg {
  Range stretch;
  Lateral from;
  Lateral to;
};

/// An offset by s, as a cubic B-spline, so that its curvature is continuous.
struct OffsetSpline {
  Range stretch;
  std::vector<double> controls;  ///< Evenly spaced, from one before the stretch to one after it.

  [[nodiscard]] double spacing() const {
    return stretch.size() / static_cast<double>(controls.size() - 3);
  }
  /// The first and the last piece go on outside the stretch.
  [[nodiscard]] double operator()(double s) const;
};

struct SmoothingOptions {
  double length = 0;  ///< Wiggles shorter than about this are ironed out.
  double berth = 0;   ///< The room that is welcome beyond what is needed.
  double slack = 0;   ///< How much of the corridor's margin the result may use.
  bool seeks_lane = true;
  bool steers_first = false;  ///< The path may begin with another curvature than the leg's.
};

/// Improves a search's path on the same sides of all obstacles: it trades curvature and its rate
/// against nearness to obstacles and distance from the lane. The result is checked again with the
/// whole body. Where it fails it is anchored to the search's path and smoothed anew, as in Dolgov
/// et al. 2010. Empty if that does not help either.
[[nodiscard]] std::optional<OffsetSpline> smoothed(const Corridor& corridor, const Leg& leg,
                                                   const std::vector<RoadPoint>& path,
                                                   const SmoothingOptions& options);

}  // namespace overtake::hybrid
