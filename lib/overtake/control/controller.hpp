#pragma once

#include <memory>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/scene/world.hpp"

namespace overtake {

/// The time between two commands, and between two states of a run, in seconds.
inline constexpr double kControlStep = 0.05;

/// What the vehicle is asked for over the next step. It obeys as far as its limits allow.
struct Command {
  double steer = 0;  ///< The angle to have reached by the end of the step.
  double accel = 0;  ///< Braking ends at rest; the vehicle never reverses.
};

/// What a controller knows. Times count from the start of its plan.
struct Observation {
  State now;  ///< As measured.
  /// The state predicted for when a steering command given now takes effect. With no steering delay
  /// or lag it equals `now`, so a controller that steers by it allows for both.
  State ahead;
};

class Controller {
 public:
  virtual ~Controller() = default;
  /// Called once for each control step, in order.
  [[nodiscard]] virtual Command step(const Observation& seen) = 0;
  /// Counts for the run's record, such as `failed_solves`.
  [[nodiscard]] virtual Params figures() const { return {}; }
};

struct ControllerType : MethodInfo {
  /// The controller keeps the references. `params` is checked and has its declared defaults; those
  /// that the controller derives it adds, so that the run records them.
  std::unique_ptr<Controller> (*make)(const World& world, const Trajectory& plan, Params& params);
};

[[nodiscard]] const std::vector<ControllerType>& controllers();

/// Throws InputError for an unknown name or a bad parameter. Completes `method.params`.
[[nodiscard]] std::unique_ptr<Controller> make_controller(const World& world,
                                                          const Trajectory& plan, Method& method);

}  // namespace overtake
