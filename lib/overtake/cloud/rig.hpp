#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"

namespace overtake {

/// One lidar on a vehicle, whose frame has its origin at or above the centre of the rear axle, x
/// ahead and z up.
struct RigSensor {
  std::string name;
  Transform vehicle_from_sensor;
  std::string scans;  ///< The file or folder of its recording, if the rig names one.
  /// For simulation: its kind, and the azimuth about its x axis that the vehicle leaves open.
  std::string model = "vlp32";
  double field_of_view = 2 * kPi;
};

using Rig = std::vector<RigSensor>;

/// One cloud in the vehicle's frame, from a scan of each sensor in its own. The time and the
/// viewpoint are the first sensor's.
[[nodiscard]] PointCloud merge_scans(const Rig& rig, std::vector<PointCloud> scans);

/// How the ground lies in a cloud whose z is not up.
struct Tilt {
  double angle = 0;  ///< From level; pi for a cloud that is upside down.
  /// What would level the cloud, in its own frame.
  double roll = 0;
  double pitch = 0;
};

/// Empty if the ground near the sensor is within 15 degrees of level, or if there is no telling.
/// Takes a cloud of finite points that still has its ground.
[[nodiscard]] std::optional<Tilt> find_tilt(const PointCloud& cloud);

}  // namespace overtake
