#pragma once

#include <cstddef>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/core/range.hpp"

// Every filter takes a cloud of finite points, and keeps its fields and its frame.
namespace overtake {

/// What a crop keeps. All bounds are inclusive.
struct CropRegion {
  Range x{-kInfinity, kInfinity};
  Range y{-kInfinity, kInfinity};
  Range z{-kInfinity, kInfinity};
  Range range{0, kInfinity};  ///< From the sensor, seen from above.
};

/// PCL's PassThrough on each axis, and a ring about the sensor.
void crop(PointCloud& cloud, const CropRegion& region);

/// PCL's VoxelGrid, for a cloud of any extent: the centroid of the points in each cube of side
/// `size`. Floating-point fields are averaged. Integers and packed colours, whose mean would mean
/// nothing, are those of the cube's first point.
void voxel_downsample(PointCloud& cloud, double size);

/// PCL's StatisticalOutlierRemoval: removes a point whose mean distance to its nearest `neighbours`
/// is more than `deviations` standard deviations above the cloud's mean of that distance.
/// A cloud with too few points to tell is left alone.
void remove_statistical_outliers(PointCloud& cloud, std::size_t neighbours, double deviations);

/// PCL's RadiusOutlierRemoval: removes a point that has fewer than `neighbours` within `radius`.
void remove_radius_outliers(PointCloud& cloud, double radius, std::size_t neighbours);

/// The radius filter with a neighbourhood that widens as the beams do, so that it spares distant
/// and thin things. It reaches `radius` or `spread` times the range sideways, whichever is more,
/// and half as far again up and down, where a lidar's returns lie farther apart.
void remove_isolated_points(PointCloud& cloud, double radius, double spread,
                            std::size_t neighbours);

}  // namespace overtake
