#pragma once

#include <memory>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake {

/// How the body moves, given what the wheels do.
class VehicleModel {
 public:
  virtual ~VehicleModel() = default;
  /// The state `dt` after `state`, which is the one that it last returned, or the start. Over that
  /// time the steering angle goes linearly to `steer` and the speed to `speed`, both within limits.
  [[nodiscard]] virtual State advance(const State& state, double steer, double speed,
                                      double dt) = 0;
};

struct ModelType : MethodInfo {
  /// `params` is checked and has its declared defaults; the model adds those that it derives.
  std::unique_ptr<VehicleModel> (*make)(const Vehicle& vehicle, const State& start, Params& params);
};

/// Each has the parameters of the steering, the sensing and the start besides its own.
[[nodiscard]] const std::vector<ModelType>& vehicle_models();

/// One step of the kinematic bicycle about the rear axle; see `VehicleModel::advance`.
[[nodiscard]] State kinematic_step(const Vehicle& vehicle, const State& state, double steer,
                                   double speed, double dt);

}  // namespace overtake
