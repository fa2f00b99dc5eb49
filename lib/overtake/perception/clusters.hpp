#pragma once

#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/core/range.hpp"

namespace overtake {

/// How near two points must be to belong together. It grows with range, as the gaps between beams
/// do.
struct ClusterTolerance {
  double least = 0.4;
  double spread = 0;  ///< Per metre of range.
  double most = kInfinity;
};

/// With no spread, the clusters of PCL's EuclideanClusterExtraction, of whatever size. Each is in
/// increasing order, and they are ordered by their first points.
[[nodiscard]] std::vector<Indices> euclidean_clusters(const std::vector<Vec3>& points,
                                                      const ClusterTolerance& tolerance,
                                                      const Vec3& sensor = {});

}  // namespace overtake
