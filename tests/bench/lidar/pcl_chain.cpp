// The peer: the usual chain of PCL filters, from a KITTI scan to the bounds of its clusters.
// It reads the floats itself, which spares it the start-up of pcl_io.
#include <pcl/common/common.h>
#include <pcl/filters/crop_box.h>
#include <pcl/filters/extract_indices.h>
#include <pcl/filters/radius_outlier_removal.h>
#include <pcl/filters/statistical_outlier_removal.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/segmentation/extract_clusters.h>
#include <pcl/segmentation/sac_segmentation.h>

#include <array>
#include <cstdio>
#include <fstream>

namespace {

using Point = pcl::PointXYZ;
using Cloud = pcl::PointCloud<Point>;

Cloud::Ptr read_kitti(const char* path) {
  auto cloud = std::make_shared<Cloud>();
  std::ifstream file(path, std::ios::binary);
  for (std::array<float, 4> v{}; file.read(reinterpret_cast<char*>(v.data()), sizeof v);) {
    cloud->emplace_back(v[0], v[1], v[2]);
  }
  return cloud;
}

void run_filter(pcl::Filter<Point>& filter, Cloud::Ptr& cloud) {
  auto kept = std::make_shared<Cloud>();
  filter.setInputCloud(cloud);
  filter.filter(*kept);
  cloud = kept;
}

void remove_plane(Cloud::Ptr& cloud) {
  pcl::SACSegmentation<Point> ransac;
  ransac.setModelType(pcl::SACMODEL_PERPENDICULAR_PLANE);
  ransac.setAxis(Eigen::Vector3f::UnitZ());
  ransac.setEpsAngle(0.3);
  ransac.setMethodType(pcl::SAC_RANSAC);
  ransac.setDistanceThreshold(0.2);
  ransac.setInputCloud(cloud);
  auto ground = std::make_shared<pcl::PointIndices>();
  pcl::ModelCoefficients plane;
  ransac.segment(*ground, plane);
  pcl::ExtractIndices<Point> rest;
  rest.setIndices(ground);
  rest.setNegative(true);
  run_filter(rest, cloud);
}

void filter(Cloud::Ptr& cloud) {
  pcl::CropBox<Point> crop;
  crop.setMin({-80, -80, -80, 1});
  crop.setMax({80, 80, 80, 1});
  run_filter(crop, cloud);
  remove_plane(cloud);
  pcl::VoxelGrid<Point> voxel;
  voxel.setLeafSize(0.1F, 0.1F, 0.1F);
  run_filter(voxel, cloud);
  pcl::StatisticalOutlierRemoval<Point> statistical;
  statistical.setMeanK(20);
  statistical.setStddevMulThresh(1);
  run_filter(statistical, cloud);
  pcl::RadiusOutlierRemoval<Point> radius;
  radius.setRadiusSearch(0.5);
  radius.setMinNeighborsInRadius(2);
  run_filter(radius, cloud);
}

void print_clusters(const Cloud::Ptr& cloud) {
  pcl::EuclideanClusterExtraction<Point> extraction;
  extraction.setClusterTolerance(0.5);
  extraction.setMinClusterSize(3);
  extraction.setInputCloud(cloud);
  std::vector<pcl::PointIndices> clusters;
  extraction.extract(clusters);
  for (const pcl::PointIndices& cluster : clusters) {
    Eigen::Vector4f low;
    Eigen::Vector4f high;
    pcl::getMinMax3D(*cloud, cluster, low, high);
    std::printf("%.2f %.2f %.2f %.2f\n", low.x(), low.y(), high.x(), high.y());
  }
}

}  // namespace

int main(int argc, char** argv) try {
  Cloud::Ptr cloud = read_kitti(argc == 2 ? argv[1] : "");
  if (cloud->empty()) return 2;
  filter(cloud);
  print_clusters(cloud);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 3;
}
