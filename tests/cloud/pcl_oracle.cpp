#include "cloud/pcl_oracle.hpp"

#include <pcl/filters/passthrough.h>
#include <pcl/filters/radius_outlier_removal.h>
#include <pcl/filters/statistical_outlier_removal.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/io/pcd_io.h>
#include <pcl/segmentation/extract_clusters.h>

#include <algorithm>

namespace overtake::test {
namespace {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

PclCloud::Ptr to_pcl(const Points& points) {
  auto cloud = std::make_shared<PclCloud>();
  for (const Vec3& p : points)
    cloud->emplace_back(static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z));
  return cloud;
}

Points filtered(pcl::Filter<pcl::PointXYZ>& filter, const Points& points) {
  filter.setInputCloud(to_pcl(points));
  PclCloud kept;
  filter.filter(kept);
  Points result;
  for (const pcl::PointXYZ& p : kept) result.push_back({p.x, p.y, p.z});
  return result;
}

Scalar scalar_of(const pcl::PCLPointField& field) {
  using enum Scalar;
  constexpr std::array kInPclOrder{kInt8,   kUint8,   kInt16,   kUint16, kInt32,
                                   kUint32, kFloat32, kFloat64, kInt64,  kUint64};
  return kInPclOrder.at(field.datatype - 1);
}

}  // namespace

std::optional<std::vector<Field>> pcl_read(const std::string& path) {
  pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS);
  pcl::PCLPointCloud2 cloud;
  if (pcl::PCDReader().read(path, cloud) < 0) return std::nullopt;
  std::vector<Field> fields;
  for (const pcl::PCLPointField& packed : cloud.fields) {
    if (packed.name == "_") continue;
    Field& field = fields.emplace_back(Field{packed.name, scalar_of(packed), packed.count, {}});
    for (std::size_t i = 0; i < std::size_t{cloud.width} * cloud.height; ++i) {
      const auto* value =
          reinterpret_cast<const char*>(&cloud.data[i * cloud.point_step + packed.offset]);
      field.bytes.insert(field.bytes.end(), value, value + field.stride());
    }
  }
  return fields;
}

Points pcl_pass_through(const Points& points, const char* axis, double min, double max) {
  pcl::PassThrough<pcl::PointXYZ> filter;
  filter.setFilterFieldName(axis);
  filter.setFilterLimits(static_cast<float>(min), static_cast<float>(max));
  return filtered(filter, points);
}

Points pcl_voxel(const Points& points, double size) {
  pcl::VoxelGrid<pcl::PointXYZ> filter;
  const auto side = static_cast<float>(size);
  filter.setLeafSize(side, side, side);
  return filtered(filter, points);
}

Points pcl_statistical(const Points& points, int neighbours, double deviations) {
  pcl::StatisticalOutlierRemoval<pcl::PointXYZ> filter;
  filter.setMeanK(neighbours);
  filter.setStddevMulThresh(deviations);
  return filtered(filter, points);
}

Points pcl_radius(const Points& points, double radius, int neighbours) {
  pcl::RadiusOutlierRemoval<pcl::PointXYZ> filter;
  filter.setRadiusSearch(radius);
  filter.setMinNeighborsInRadius(neighbours);
  return filtered(filter, points);
}

std::vector<Indices> pcl_clusters(const Points& points, double tolerance) {
  pcl::EuclideanClusterExtraction<pcl::PointXYZ> extraction;
  extraction.setClusterTolerance(tolerance);
  extraction.setInputCloud(to_pcl(points));
  std::vector<pcl::PointIndices> found;
  extraction.extract(found);
  std::vector<Indices> clusters;
  for (const pcl::PointIndices& cluster : found) {
    std::ranges::sort(clusters.emplace_back(cluster.indices.begin(), cluster.indices.end()));
  }
  std::ranges::sort(clusters);
  return clusters;
}

}  // namespace overtake::test
