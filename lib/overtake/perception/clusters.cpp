#include "overtake/perception/clusters.hpp"

#include <algorithm>

#include "overtake/cloud/point_tree.hpp"

namespace overtake {

std::vector<Indices> euclidean_clusters(const std::vector<Vec3>& points,
                                        const ClusterTolerance& tolerance, const Vec3& sensor) {
  std::vector<float> reach;
  reach.reserve(points.size());
  for (const Vec3& point : points) {
    const double grown = std::min(tolerance.spread * norm(point - sensor), tolerance.most);
    reach.push_back(static_cast<float>(std::max(tolerance.least, grown)));
  }
  return PointTree(points).connected_groups(reach);
}

}  // namespace overtake
