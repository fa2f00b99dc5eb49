#pragma once

#include <string>
#include <vector>

#include "overtake/scene/route.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

/// A stretch of road of one curvature, positive to the left.
struct Arc {
  double length = 0;
  double curvature = 0;
};

/// A centre line of arcs that follow each other from `start`, with points at most `spacing` apart.
[[nodiscard]] std::vector<Vec2> centerline_of(const Pose& start, const std::vector<Arc>& arcs,
                                              double spacing = 1);

/// An empty road of two lanes. The ego is at rest at the origin, 15 m into it, where `arcs` begin.
[[nodiscard]] Scene scene_on(std::string_view vehicle, const std::vector<Arc>& arcs,
                             const Task& task);

struct BoxSize {
  double length = 0;
  double width = 0;
  double height = 0;
};

inline constexpr BoxSize kCarSize{4.0, 2.0, 1.5};
inline constexpr BoxSize kVanSize{5.5, 2.0, 2.4};
inline constexpr BoxSize kTruckSize{10, 2.45, 3.3};
inline constexpr BoxSize kCyclistSize{1.8, 0.6, 1.7};

/// Adds an obstacle whose centre is `place.s` along the road from the ego, and which heads along
/// the road, or against it if `speed` is negative.
Obstacle& add_obstacle(Scene& scene, std::string id, const BoxSize& size, RoadPoint place,
                       double speed = 0);

}  // namespace overtake
