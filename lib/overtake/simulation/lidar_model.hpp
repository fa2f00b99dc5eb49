#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/cloud/rig.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake {

/// The beam pattern of a spinning lidar at 10 Hz.
struct LidarModel {
  std::string name;
  std::vector<double> elevations;  ///< Of each ring, from the lowest up.
  std::size_t columns = 0;         ///< Firings per turn.
  double max_range = 0;
};

/// vlp16, vlp32, hdl64, os128, rs16 and bpearl.
[[nodiscard]] const std::vector<LidarModel>& lidar_models();

/// One lidar of 16, 32, 64 or 128 beams, level above the rear axle. Throws InputError.
[[nodiscard]] Rig single_lidar(const Vehicle& vehicle, std::size_t beams = 32);

/// The five lidars of the iseAuto shuttle (Malayjerdi et al. 2022), placed on this vehicle's body.
[[nodiscard]] Rig shuttle_rig(const Vehicle& vehicle);

}  // namespace overtake
