#include <algorithm>

#include "overtake/control/tentacle_fan.hpp"

namespace overtake {
namespace {

/// A new fan every 100 ms.
constexpr int kStepsPerCycle = 2;

/// Drives along the best tentacle, and brakes along the clearest if none is navigable.
class Tentacles final : public Controller {
 public:
  Tentacles(const World& world, const Trajectory& plan, const Params& params)
      : vehicle_(world.vehicle),
        schedule_(plan),
        fan_(world, plan, params),
        decel_(params["braking"]) {}

  Command step(const Observation& seen) override {
    const double accel = schedule_.accel(seen.now);
    if (steps_ == 0) curvature_ = vehicle_.curvature_of(seen.ahead.steer);
    if (steps_++ % kStepsPerCycle == 0) {
      fan_.spread(seen.ahead, curvature_, schedule_);
      chosen_ = fan_.best();
      travelled_ = 0;
      ++cycles_;
      blocked_cycles_ += chosen_.navigable ? 0 : 1;
    }
    travelled_ += seen.now.speed * kControlStep;
    // At rest the plan may be turning the wheels.
    const PlanPoint due = schedule_.due_at(seen.ahead.t + kControlStep);
    curvature_ =
        due.speed == 0 && seen.now.speed == 0 ? due.curvature : chosen_.curvature_at(travelled_);
    return {vehicle_.steer_for(curvature_), chosen_.navigable ? accel : std::min(accel, -decel_)};
  }

  [[nodiscard]] Params figures() const override {
    return {{"cycles", cycles_}, {"blocked_cycles", blocked_cycles_}};
  }

 private:
  const Vehicle& vehicle_;
  Schedule schedule_;
  TentacleFan fan_;
  double decel_;
  Tentacle chosen_;
  double travelled_ = 0;  ///< Along it.
  /// The last command. Behind a lag the wheels trail it, as the predicted state allows for.
  double curvature_ = 0;
  long steps_ = 0;
  int cycles_ = 0;
  int blocked_cycles_ = 0;
};

std::unique_ptr<Controller> make(const World& world, const Trajectory& plan, Params& params) {
  params.set_default("cell_size", 0.25 * world.scale());
  params.set_default("aim_distance", world.vehicle.wheelbase);
  params.set_default("braking", world.vehicle.max_decel);
  return std::make_unique<Tentacles>(world, plan, params);
}

}  // namespace

ControllerType tentacles_controller() {
  constexpr ParamKind kReal = ParamKind::kReal;
  // clang-format off
  const ParamSpecs specs{
      {"count", "", {3, 1001}, 41, "tentacles in the fan", ParamKind::kInteger},
      {"cell_size", "m", {0.001, 2}, {}, "of the 800 by 800 grid; 0.25 m, less for a model"},
      {"reaction_time", "s", {0.2, Surroundings::kHorizon}, 2, "an obstacle within this much travel blocks a tentacle"},
      {"clearance_weight", "", {0, 0.99}, 0.8, "of the clearance criterion; the rest goes to the trajectory criterion", kReal, {0.1, 0.95}},
      {"heading_weight", "", {0, 100}, 0.3, "metres of deviation that one radian of heading error counts as"},
      {"aim_distance", "m", {0.02, 200}, {}, "tentacles reach their curvature and are scored this far on; the wheelbase", kReal, {1.5, 8}},
      {"aim_time", "s", {0, 10}, 0.7, "and after no less than this much travel", kReal, {0.4, 2}},
      {"braking", "m/s2", {0.01, 50}, {}, "when no tentacle is navigable; the vehicle's limit"}};
  // clang-format on
  return {{"tentacles", "the best of a fan of clothoids that avoid obstacles (Chebly et al. 2017)",
           specs},
          make};
}

}  // namespace overtake
