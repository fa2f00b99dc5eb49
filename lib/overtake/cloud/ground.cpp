#include "overtake/cloud/ground.hpp"

#include <algorithm>

#include "overtake/cloud/plane.hpp"

namespace overtake {

GroundSplit split_by_plane(const PointCloud& cloud, const GroundSettings& settings) {
  const Plane plane = ground_plane(cloud.points, settings.max_slope);
  GroundSplit split;
  split.height.reserve(cloud.size());
  split.is_ground.reserve(cloud.size());
  for (const Vec3& point : cloud.points) {
    split.height.push_back(static_cast<float>(plane.height_of(point)));
    split.is_ground.push_back(split.height.back() < settings.tolerance ? 1 : 0);
  }
  return split;
}

void remove_ground(PointCloud& cloud, const GroundSplit& split) {
  const std::size_t before = cloud.size();
  cloud.set_field(make_field(kHeightField, Scalar::kFloat32, split.height));
  keep_points_if(cloud, [&](std::size_t i) { return split.is_ground[i] == 0; });
  cloud.info.ground_points += before - cloud.size();
}

}  // namespace overtake
