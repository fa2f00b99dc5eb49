#include "overtake/control/model.hpp"

namespace overtake {

ModelType kinematic_model();
ModelType dynamic_model();

namespace {

ModelType with_shared_params(ModelType type) {
  const ParamSpecs shared{
      {"steer_delay", "s", {0, 2}, 0.0, "dead time before the steering responds"},
      {"steer_lag", "s", {0, 2}, 0.0, "time constant of the steering"},
      {"predict",
       "",
       {0, 1},
       1.0,
       "the controller knows both, and steers by the state that it predicts",
       ParamKind::kSwitch},
      {"position_noise", "m", {0, 5}, 0.0, "standard deviation of the measured x and y"},
      {"yaw_noise", "rad", {0, 1}, 0.0, "standard deviation of the measured yaw"},
      {"start_offset", "m", {-20, 20}, 0.0, "start this far to the left of the ego's pose"},
      {"start_yaw", "rad", {-1.5, 1.5}, 0.0, "and turned this far to the left"}};
  type.params.insert(type.params.begin(), shared.begin(), shared.end());
  return type;
}

}  // namespace

const std::vector<ModelType>& vehicle_models() {
  static const std::vector<ModelType> table{
      with_shared_params(kinematic_model()),
      with_shared_params(dynamic_model()),
  };
  return table;
}

}  // namespace overtake
