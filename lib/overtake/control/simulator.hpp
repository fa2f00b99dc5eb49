#pragma once

#include <cstdint>
#include <vector>

#include "overtake/control/controller.hpp"
#include "overtake/control/model.hpp"
#include "overtake/core/random.hpp"

namespace overtake {

/// A vehicle model behind its actuators and sensors, driven one control step at a time.
///
/// Whatever the command, it keeps to the limits of steering angle and rate, of speed and of
/// acceleration, and asks for no more steering than the lateral limit allows at its speed.
class Simulator {
 public:
  /// Completes `model.params`. Throws InputError for an unknown model or a bad parameter.
  Simulator(const Vehicle& vehicle, const State& start, Method& model, std::uint64_t seed);

  /// The true state, rounded as a document records it.
  [[nodiscard]] State state() const;
  /// With fresh noise at each call.
  [[nodiscard]] Observation observe();
  void step(const Command& command);

 private:
  /// The wheels' angle at the end of the step that is `later` steps from now.
  [[nodiscard]] double next_steer(double steer, std::size_t later) const;

  Vehicle vehicle_;
  State state_;
  std::unique_ptr<VehicleModel> model_;
  Random random_;
  double delay_ = 0;  ///< In steps.
  double lag_ = 0;
  double position_noise_ = 0;
  double yaw_noise_ = 0;
  bool predicts_ = false;
  std::vector<double> commands_;  ///< The steering commands under way, oldest first.
};

}  // namespace overtake
