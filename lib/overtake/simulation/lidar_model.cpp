#include "overtake/simulation/lidar_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"

namespace overtake {
namespace {

std::vector<double> in_radians(std::vector<double> degrees) {
  for (double& angle : degrees) angle *= kDegree;
  return degrees;
}

std::vector<double> evenly(double lowest, double highest, int count) {
  std::vector<double> degrees(count);
  for (int i = 0; i < count; ++i) degrees[i] = mix(lowest, highest, i / (count - 1.0));
  return in_radians(degrees);
}

}  // namespace

const std::vector<LidarModel>& lidar_models() {
  static const std::vector<LidarModel> models{
      {"vlp16", evenly(-15, 15, 16), 1800, 100},
      {"vlp32",
       in_radians({-25,  -15.64, -11.31, -8.84, -7.25, -6.15, -5.33, -4.67, -4,    -3.67, -3.33,
                   -3,   -2.67,  -2.33,  -2,    -1.67, -1.33, -1,    -0.67, -0.33, 0,     0.33,
                   0.67, 1,      1.33,   1.67,  2.33,  3.33,  4.67,  7,     10.33, 15}),
       1800, 150},
      {"hdl64", evenly(-24.8, 2, 64), 2048, 120},
      {"os128", evenly(-22.5, 22.5, 128), 1024, 120},
      {"rs16", evenly(-15, 15, 16), 1800, 150},
      {"bpearl", evenly(2.3, 89.5, 32), 1800, 30},
  };
  return models;
}

Rig single_lidar(const Vehicle& vehicle, std::size_t beams) {
  const auto& models = lidar_models();
  const auto model = std::ranges::find(models, beams, [](auto& m) { return m.elevations.size(); });
  if (model == models.end()) {
    throw InputError(fmt::format("there is no lidar of {} beams; choose 16, 32, 64 or 128", beams));
  }
  const Transform mount{.translation = {0, 0, std::min(1.8, 1.2 * vehicle.height)}};
  return {{.name = "top", .vehicle_from_sensor = mount, .model = model->name}};
}

Rig shuttle_rig(const Vehicle& vehicle) {
  const double front = vehicle.front();
  const double top = vehicle.height;
  const double side = vehicle.width / 2;
  const auto sensor = [](const char* name, const char* model, const Vec3& at, double roll,
                         double pitch, double yaw, double open) {
    return RigSensor{name, transform_from_rpy(at, roll * kDegree, pitch * kDegree, yaw * kDegree),
                     "", model, open * kDegree};
  };
  // The domes of the side lidars face outwards.
  return {sensor("front", "vlp32", {0.9 * front, 0, top}, 0, 0, 0, 360),
          sensor("rear", "vlp16", {-vehicle.rear_overhang, 0, top}, 0, 8, 180, 240),
          sensor("left", "bpearl", {0.8 * front, side, 0.6 * top}, -90, 0, 0, 360),
          sensor("right", "bpearl", {0.8 * front, -side, 0.6 * top}, 90, 0, 0, 360),
          sensor("bumper", "rs16", {front, 0, 0.2 * top}, 0, 0, 0, 180)};
}

}  // namespace overtake
