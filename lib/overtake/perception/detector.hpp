#pragma once

#include <functional>
#include <vector>

#include "overtake/cloud/filter_chain.hpp"
#include "overtake/core/settings.hpp"
#include "overtake/perception/camera.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake {

/// The parameters of `detect_objects`.
[[nodiscard]] const MethodInfo& detector_info();

struct DetectorInput {
  /// In the vehicle's frame, without its ground and with a height field.
  const PointCloud& cloud;
  const Vehicle& vehicle;
  /// For a place in the cloud's frame. By default there is road everywhere, along x.
  std::function<NearbyRoad(Vec2)> road_near = [](Vec2) { return NearbyRoad{}; };
  const CameraFrame* camera = nullptr;
};

struct Detections {
  std::vector<Detection> objects;  ///< Nearest first.
  /// The points left after each step: height, body and clusters. They are not timed.
  std::vector<StepReport> steps;
};

/// The objects in one scan that the vehicle could run into. Throws InputError for a bad parameter.
[[nodiscard]] Detections detect_objects(const DetectorInput& input, const Params& params = {});

}  // namespace overtake
