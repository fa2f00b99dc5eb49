#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/scene/scene.hpp"

// Putting things on any road by distance and offset. Offsets count to the left of the centre line.
namespace overtake {

struct PlacedObstacle {
  /// Its yaw is relative to the road's, and its x and y are not used.
  Obstacle obstacle;
  double ahead = 0;  ///< From the ego's rear axle to its centre, along the road.
  double offset = 0;
};

/// car, van, truck, ...
[[nodiscard]] std::vector<std::string> obstacle_kinds();

/// From "KIND@DISTANCE", then any of ",offset=", ",speed=", ",yaw=", ",length=", ",width=",
/// ",height=" and ",id=". A negative speed makes it oncoming. Throws InputError.
[[nodiscard]] PlacedObstacle parse_placed_obstacle(std::string_view text);

struct Placement {
  std::optional<double> ego_at;  ///< From the road's first point.
  std::optional<double> ego_offset;
  std::optional<double> left;  ///< From the centre line to the edges.
  std::optional<double> right;
  std::vector<PlacedObstacle> obstacles;
};

/// Moves the edges and the ego, and adds the obstacles. An ego that is moved heads along the road.
/// Throws InputError for a place past the road's end.
void place(const Placement& placement, Scene& scene);

/// A task's distance on a road that has no goal: the usual one or 10 s of driving, and far enough
/// to pass the obstacles placed.
[[nodiscard]] double distance_to_pass(const Placement& placement, const Scene& scene);

/// How far the ego can drive and still have room to brake before the road ends.
[[nodiscard]] double distance_available(const Scene& scene);

}  // namespace overtake
