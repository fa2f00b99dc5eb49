#include "overtake/control/simulator.hpp"

#include <algorithm>

#include "overtake/core/named.hpp"
#include "overtake/core/rounding.hpp"

namespace overtake {

Simulator::Simulator(const Vehicle& vehicle, const State& start, Method& model, std::uint64_t seed)
    : vehicle_(vehicle), state_(start), random_(seed) {
  const ModelType& type = find_named(vehicle_models(), model.name, "model");
  Params& params = model.params;
  params = at_place(type.name, [&] { return with_defaults(type.params, params); });
  const Pose pose = start.pose() * Pose{0, params["start_offset"], params["start_yaw"]};
  state_ = {start.t, pose.x, pose.y, pose.yaw, start.speed, start.steer};
  model_ = type.make(vehicle, state_, params);
  delay_ = params["steer_delay"] / kControlStep;
  lag_ = params["steer_lag"];
  position_noise_ = params["position_noise"];
  yaw_noise_ = params["yaw_noise"];
  predicts_ = params.is_on("predict");
  commands_.assign(static_cast<std::size_t>(delay_) + 1, start.steer);
}

State Simulator::state() const {
  return {rounded(state_.t),      rounded(state_.x),     rounded(state_.y),
          rounded(state_.yaw, 8), rounded(state_.speed), rounded(state_.steer, 8)};
}

double Simulator::next_steer(double steer, std::size_t later) const {
  const auto command = [&](std::size_t i) { return commands_[std::min(i, commands_.size() - 1)]; };
  const double delayed = mix(command(later + 1), command(later), delay_ - std::floor(delay_));
  const double change = (delayed - steer) * (lag_ > 0 ? 1 - std::exp(-kControlStep / lag_) : 1);
  const double most = vehicle_.max_steer_rate * kControlStep;
  return steer + std::clamp(change, -most, most);
}

Observation Simulator::observe() {
  State now = state_;
  if (position_noise_ > 0 || yaw_noise_ > 0) {
    now.x += random_.normal(position_noise_);
    now.y += random_.normal(position_noise_);
    now.yaw += random_.normal(yaw_noise_);
  }
  State ahead = now;
  const auto steps =
      static_cast<std::size_t>(predicts_ ? std::lround(delay_ + lag_ / kControlStep) : 0);
  for (std::size_t i = 0; i < steps; ++i) {
    ahead = kinematic_step(vehicle_, ahead, next_steer(ahead.steer, i), ahead.speed, kControlStep);
  }
  return {now, ahead};
}

void Simulator::step(const Command& command) {
  ensure(std::isfinite(command.steer) && std::isfinite(command.accel), "a command is finite");
  const double slowest = std::max(state_.speed - vehicle_.max_decel * kControlStep, 0.0);
  const double fastest =
      std::min(state_.speed + vehicle_.max_accel * kControlStep, vehicle_.max_speed);
  double speed = std::max(std::min(state_.speed + command.accel * kControlStep, fastest), slowest);
  if (speed < 1e-9) speed = 0;
  const double grip = vehicle_.steer_for(vehicle_.max_lateral_accel /
                                         square(std::max({speed, state_.speed, 1e-3})));
  commands_.push_back(vehicle_.steer_range().clamp(std::clamp(command.steer, -grip, grip)));
  state_ = model_->advance(state_, next_steer(state_.steer, 0), speed, kControlStep);
  commands_.erase(commands_.begin());
}

}  // namespace overtake
