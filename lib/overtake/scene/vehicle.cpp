#include "overtake/scene/vehicle.hpp"

#include "overtake/core/named.hpp"

namespace overtake {

const std::vector<Vehicle>& vehicle_presets() {
  // clang-format off
  static const std::vector<Vehicle> presets{
      {},
      //            wheel-  overhangs   width height under  steer rate  speed accel decel lateral
      {"car",       2.70,   0.90, 0.85, 1.73, 1.5,   0.12,  0.47, 0.5,  36,   1.5,  5,    4},
      {"bus",       6.00,   3.34, 2.66, 2.54, 3.2,   0.25,  0.70, 0.4,  17,   1.0,  3,    1.96},
      {"model-car", 0.36,   0.08, 0.08, 0.22, 0.2,   0.02,  0.49, 2.0,  1,    1.0,  2,    2,  -0.46},
  };
  // clang-format on
  return presets;
}

const Vehicle& vehicle_preset(std::string_view name) {
  return find_named(vehicle_presets(), name, "vehicle");
}

}  // namespace overtake
