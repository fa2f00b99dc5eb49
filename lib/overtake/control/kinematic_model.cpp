#include "overtake/control/model.hpp"

namespace overtake {
namespace {

class KinematicModel final : public VehicleModel {
 public:
  explicit KinematicModel(Vehicle vehicle) : vehicle_(std::move(vehicle)) {}

  State advance(const State& state, double steer, double speed, double dt) override {
    return kinematic_step(vehicle_, state, steer, speed, dt);
  }

 private:
  Vehicle vehicle_;
};

}  // namespace

State kinematic_step(const Vehicle& vehicle, const State& state, double steer, double speed,
                     double dt) {
  const Pose pose = along_arc(state.pose(), vehicle.curvature_of((state.steer + steer) / 2),
                              (state.speed + speed) / 2 * dt);
  return {state.t + dt, pose.x, pose.y, wrap_angle(pose.yaw), speed, steer};
}

ModelType kinematic_model() {
  return {{"kinematic", "a bicycle whose wheels do not slip", {}},
          [](const Vehicle& vehicle, const State&, Params&) -> std::unique_ptr<VehicleModel> {
            return std::make_unique<KinematicModel>(vehicle);
          }};
}

}  // namespace overtake
