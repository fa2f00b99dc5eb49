#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"

// What the Point Cloud Library makes of the same input.
namespace overtake::test {

/// Each field but padding, x, y and z among them. Empty if PCL refuses the file.
[[nodiscard]] std::optional<std::vector<Field>> pcl_read(const std::string& path);

using Points = std::vector<Vec3>;

[[nodiscard]] Points pcl_pass_through(const Points& points, const char* axis, double min,
                                      double max);
[[nodiscard]] Points pcl_voxel(const Points& points, double size);
[[nodiscard]] Points pcl_statistical(const Points& points, int neighbours, double deviations);
[[nodiscard]] Points pcl_radius(const Points& points, double radius, int neighbours);
/// Each in increasing order, and ordered by their first points.
[[nodiscard]] std::vector<Indices> pcl_clusters(const Points& points, double tolerance);

}  // namespace overtake::test
