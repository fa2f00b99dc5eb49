#include <algorithm>
#include <array>

#include "overtake/control/model.hpp"
#include "overtake/core/rounding.hpp"

namespace overtake {
namespace {

constexpr double kGravity = 9.81;
constexpr double kLongestStep = 0.005;
/// Slip angles are taken against no less than this speed, in m/s, so they stay finite at rest.
constexpr double kCreep = 1e-3;

/// The side force of a brush tyre (Fiala) for each unit of `slip`, the tangent of its slip angle.
double secant_stiffness(double stiffness, double grip, double slip) {
  const double use = stiffness * std::abs(slip) / (3 * grip);
  return use < 1 ? stiffness * (1 - use + use * use / 3) : grip / std::abs(slip);
}

/// A rigid body on four tyres, which moves along, sideways and about its vertical axis. The speed
/// along it is given. The force that this takes uses up grip, and load shifts with both
/// accelerations. The front wheels have Ackermann geometry.
class DynamicModel final : public VehicleModel {
 public:
  DynamicModel(const Vehicle& vehicle, const State& start, const Params& params)
      : wheelbase_(vehicle.wheelbase),
        to_rear_(params["front_load"] * wheelbase_),
        track_(params["track"]),
        mass_(params["mass"]),
        inertia_(params["yaw_inertia"]),
        height_(params["cg_height"]),
        friction_(params["friction"]),
        front_stiffness_(params["front_stiffness"]),
        rear_stiffness_(params["rear_stiffness"]) {
    const double yaw_rate = start.speed * vehicle.curvature_of(start.steer);
    motion_ = {to_rear_ * yaw_rate, yaw_rate};
    lateral_accel_ = start.speed * yaw_rate;
  }

  State advance(const State& state, double steer, double speed, double dt) override {
    const std::size_t steps = step_count(dt, kLongestStep);
    const double h = dt / static_cast<double>(steps);
    Pose pose = state.pose();
    double along = state.speed;
    for (std::size_t i = 1; i <= steps; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(steps);
      const double next = mix(state.speed, speed, share);
      const Motion before = motion_;
      step(tyres_for(mix(state.steer, steer, share), (speed - state.speed) / dt), next, h);
      const double turn = (before.yaw_rate + motion_.yaw_rate) / 2 * h;
      const Vec2 travel{(along + next) / 2 * h,
                        (before.sideways + motion_.sideways) / 2 * h - to_rear_ * turn};
      pose = pose * Pose{0, 0, turn / 2} * Pose{travel.x, travel.y, turn / 2};
      along = next;
    }
    return {state.t + dt, pose.x, pose.y, pose.yaw, speed, steer};
  }

 private:
  /// Of the centre of gravity, in the body's frame.
  struct Motion {
    double sideways = 0;
    double yaw_rate = 0;
  };
  struct Tyre {
    Vec2 place;  ///< From the centre of gravity.
    Vec2 heading;
    double stiffness = 0;
    double grip = 0;  ///< The most side force that it has.
  };
  using Tyres = std::array<Tyre, 4>;

  [[nodiscard]] Tyres tyres_for(double steer, double accel) const {
    const double front_share = to_rear_ / wheelbase_;
    const double pitch = accel * height_ / (kGravity * wheelbase_);
    const double roll = std::clamp(lateral_accel_ * height_ / (kGravity * track_), -0.49, 0.49);
    const double spare = std::sqrt(std::max(square(friction_) - square(accel / kGravity), 1e-4));
    const double curvature = std::tan(steer) / wheelbase_;
    const auto tyre = [&](double ahead, double side, double stiffness, double rest, double share) {
      const double load = std::max(share, 0.01) * (0.5 - side * roll);
      const Vec2 heading{1 - curvature * side * track_ / 2, curvature * ahead};
      return Tyre{{ahead - to_rear_, side * track_ / 2},
                  ahead > 0 ? heading / norm(heading) : Vec2{1, 0},
                  stiffness * load / rest,
                  spare * load * mass_ * kGravity};
    };
    Tyres tyres;
    for (const int i : {0, 1}) {
      const double side = 1 - 2 * i;
      tyres[i] = tyre(wheelbase_, side, front_stiffness_, front_share, front_share - pitch);
      tyres[i + 2] = tyre(0, side, rear_stiffness_, 1 - front_share, 1 - front_share + pitch);
    }
    return tyres;
  }

  /// Backward Euler, with each tyre as a damper against sliding sideways. Near rest the dampers
  /// grow so stiff that the motion is the kinematic one, and the step stays stable.
  void step(const Tyres& tyres, double speed, double h) {
    Motion next = motion_;
    for (int pass = 0; pass < 4; ++pass) {
      // The rows are the balances of side force and of moment; the columns, sideways and yaw_rate.
      Vec2 force_row{mass_ / h, mass_ * speed};
      Vec2 moment_row{0, inertia_ / h};
      Vec2 known{mass_ * motion_.sideways / h, inertia_ * motion_.yaw_rate / h};
      for (const Tyre& tyre : tyres) {
        const Vec2 across = left_of(tyre.heading);
        const Vec2 velocity = Vec2{speed, next.sideways} + next.yaw_rate * left_of(tyre.place);
        const double rolling = std::max(std::abs(dot(tyre.heading, velocity)), kCreep);
        const double damping =
            secant_stiffness(tyre.stiffness, tyre.grip, dot(across, velocity) / rolling) / rolling;
        const Vec2 lever{across.y, cross(tyre.place, across)};
        force_row = force_row + damping * lever.x * lever;
        moment_row = moment_row + damping * lever.y * lever;
        known = known - damping * across.x * speed * lever;
      }
      const double determinant = cross(force_row, moment_row);
      next = {(known.x * moment_row.y - known.y * force_row.y) / determinant,
              (known.y * force_row.x - known.x * moment_row.x) / determinant};
    }
    lateral_accel_ = (next.sideways - motion_.sideways) / h + speed * next.yaw_rate;
    motion_ = next;
  }

  double wheelbase_;
  double to_rear_;
  double track_;
  double mass_;
  double inertia_;
  double height_;
  double friction_;
  double front_stiffness_;
  double rear_stiffness_;
  Motion motion_;
  double lateral_accel_ = 0;
};

std::unique_ptr<VehicleModel> make(const Vehicle& vehicle, const State& start, Params& params) {
  const auto derive = [&](const char* name, double value) {
    return params.set_default(name, rounded(value));
  };
  const double mass = derive("mass", 120 * vehicle.length() * vehicle.width * vehicle.height);
  const double front_load = params["front_load"];
  derive("yaw_inertia", mass * (square(vehicle.length()) + square(vehicle.width)) / 12);
  derive("cg_height", vehicle.height / 3);
  derive("track", 0.87 * vehicle.width);
  derive("front_stiffness", 10 * front_load * mass * kGravity);
  derive("rear_stiffness", 13 * (1 - front_load) * mass * kGravity);
  return std::make_unique<DynamicModel>(vehicle, start, params);
}

}  // namespace

ModelType dynamic_model() {
  return {
      {"dynamic",
       "a dual-track body with three degrees of freedom, on tyres that slip",
       {{"mass", "kg", {0.1, 1e5}, {}, "120 kg for each cubic metre of the body"},
        {"yaw_inertia", "kg m2", {1e-4, 1e7}, {}, "that of an even slab of the body's size"},
        {"front_load", "", {0.1, 0.9}, 0.5, "the front axle's share of the weight at rest"},
        {"cg_height", "m", {0, 5}, {}, "of the centre of gravity; a third of the height"},
        {"track", "m", {0.01, 5}, {}, "between left and right wheels; 87% of the width"},
        {"front_stiffness", "N/rad", {0.1, 1e7}, {}, "of the axle in cornering; 10 times its load"},
        {"rear_stiffness", "N/rad", {0.1, 1e7}, {}, "of the axle in cornering; 13 times its load"},
        {"friction", "", {0.05, 2}, 0.9, "between tyre and road"}}},
      make};
}

}  // namespace overtake
