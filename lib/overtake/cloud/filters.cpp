#include "overtake/cloud/filters.hpp"

#include <algorithm>

#include "overtake/cloud/cell_index.hpp"
#include "overtake/cloud/point_tree.hpp"

namespace overtake {
namespace {

constexpr float kVerticalStretch = 1.5;

/// PCL compares in 4-byte floats, in which a point at 0.1 lies on the bound 0.1 and not past it.
Range as_stored(const Range& bounds, const FrameInfo& info) {
  if (info.double_precision) return bounds;
  return {std::min<double>(bounds.min, static_cast<float>(bounds.min)),
          std::max<double>(bounds.max, static_cast<float>(bounds.max))};
}

/// The points of a cloud, sorted into cubes.
struct Voxels {
  Indices of_point;
  Indices first_point;
  std::vector<std::uint32_t> population;
};

Voxels sort_into_voxels(const PointCloud& cloud, double size) {
  // PCL's rounding decides the cube of a point that lies on a face.
  const float scale = 1 / static_cast<float>(size);
  const auto number = [&, wide = cloud.info.double_precision](double value) {
    return cell_number(wide ? value / size : static_cast<float>(value) * scale);
  };
  Voxels voxels;
  voxels.of_point.reserve(cloud.size());
  CellIndex index(cloud.size());
  for (std::uint32_t i = 0; i < cloud.size(); ++i) {
    const Vec3& p = cloud.points[i];
    const std::uint32_t voxel = index.insert({number(p.x), number(p.y), number(p.z)});
    if (voxel == voxels.first_point.size()) {
      voxels.first_point.push_back(i);
      voxels.population.push_back(0);
    }
    ++voxels.population[voxel];
    voxels.of_point.push_back(voxel);
  }
  return voxels;
}

/// Puts the mean of each voxel in the place of its first point.
template <class T>
void average_field(Field& field, const Voxels& voxels) {
  std::vector<double> sums(voxels.first_point.size());
  for (std::size_t k = 0; k < field.count; ++k) {
    char* const values = field.bytes.data() + k * sizeof(T);
    const std::size_t stride = field.stride();
    std::ranges::fill(sums, 0);
    T value{};
    for (std::size_t i = 0; i < voxels.of_point.size(); ++i) {
      std::memcpy(&value, values + i * stride, sizeof value);
      sums[voxels.of_point[i]] += value;
    }
    for (std::size_t voxel = 0; voxel < sums.size(); ++voxel) {
      value = static_cast<T>(sums[voxel] / voxels.population[voxel]);
      std::memcpy(values + voxels.first_point[voxel] * stride, &value, sizeof value);
    }
  }
}

}  // namespace

void crop(PointCloud& cloud, const CropRegion& region) {
  const Vec2 sensor = sensor_position(cloud).xy();
  const Range x = as_stored(region.x, cloud.info);
  const Range y = as_stored(region.y, cloud.info);
  const Range z = as_stored(region.z, cloud.info);
  const Range squared_range{square(region.range.min), square(region.range.max)};
  keep_points_if(cloud, [&](std::size_t i) {
    const Vec3& p = cloud.points[i];
    return x.contains(p.x) && y.contains(p.y) && z.contains(p.z) &&
           squared_range.contains(squared_norm(p.xy() - sensor));
  });
}

void voxel_downsample(PointCloud& cloud, double size) {
  const Voxels voxels = sort_into_voxels(cloud, size);
  for (Field& field : cloud.fields) {
    if (field.name == "rgb" || field.name == "rgba") continue;
    if (field.type == Scalar::kFloat32) average_field<float>(field, voxels);
    if (field.type == Scalar::kFloat64) average_field<double>(field, voxels);
  }
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const std::uint32_t first = voxels.first_point[voxels.of_point[i]];
    if (first != i) cloud.points[first] = cloud.points[first] + cloud.points[i];
  }
  keep_points(cloud, voxels.first_point);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    cloud.points[i] = (1.0 / voxels.population[i]) * cloud.points[i];
  }
}

void remove_statistical_outliers(PointCloud& cloud, std::size_t neighbours, double deviations) {
  if (cloud.size() <= neighbours) return;
  const std::vector<float> distances = PointTree(cloud.points).mean_neighbour_distances(neighbours);
  const auto count = static_cast<double>(distances.size());
  double sum = 0;
  for (const float distance : distances) sum += distance;
  double squares = 0;
  for (const float distance : distances) squares += square(distance - sum / count);
  const double limit = sum / count + deviations * std::sqrt(squares / (count - 1));
  keep_points_if(cloud, [&](std::size_t i) { return distances[i] <= limit; });
}

void remove_radius_outliers(PointCloud& cloud, double radius, std::size_t neighbours) {
  const std::vector<float> radii(cloud.size(), static_cast<float>(radius));
  const std::vector<bool> kept = PointTree(cloud.points).has_neighbours(neighbours, radii);
  keep_points_if(cloud, [&](std::size_t i) { return kept[i]; });
}

void remove_isolated_points(PointCloud& cloud, double radius, double spread,
                            std::size_t neighbours) {
  const Vec3 sensor = sensor_position(cloud);
  std::vector<float> radii;
  radii.reserve(cloud.size());
  for (const Vec3& point : cloud.points) {
    radii.push_back(static_cast<float>(std::max(radius, spread * norm(point - sensor))));
  }
  const std::vector<bool> kept =
      PointTree(cloud.points).has_neighbours(neighbours, radii, kVerticalStretch);
  keep_points_if(cloud, [&](std::size_t i) { return kept[i]; });
}

}  // namespace overtake
