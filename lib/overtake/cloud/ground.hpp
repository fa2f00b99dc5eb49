#pragma once

#include <cstdint>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"

// Three ways to tell the ground in a cloud of finite points whose z is roughly up. None needs the
// sensor's height or a ring field.
namespace overtake {

struct GroundSettings {
  double tolerance = 0.2;   ///< A point lower than this above the ground is part of it.
  double max_slope = 0.15;  ///< The steepest long slope, as rise over run.
};

/// One value of each for each point.
struct GroundSplit {
  std::vector<float> height;  ///< Above the ground beneath the point.
  std::vector<std::uint8_t> is_ground;
};

/// A surface through the lowest returns that follows slopes, banks and kerbs. Reflections beneath
/// it count as ground, and the foot of whatever stands on it does not.
[[nodiscard]] GroundSplit split_by_surface(const PointCloud& cloud, const GroundSettings& settings);

/// The ring filter of Narksri et al. (2018), for the scan of one level, spinning lidar.
[[nodiscard]] GroundSplit split_by_rings(const PointCloud& cloud, const GroundSettings& settings);

/// One plane, found by RANSAC.
[[nodiscard]] GroundSplit split_by_plane(const PointCloud& cloud, const GroundSettings& settings);

/// Removes the ground, counts it in the frame's info, and gives the other points a height field.
void remove_ground(PointCloud& cloud, const GroundSplit& split);

}  // namespace overtake
