#include "overtake/control/tracking.hpp"

#include <algorithm>

#include "overtake/control/simulator.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

constexpr double kPatience = 10;

/// Tells when a run is over.
class Finish {
 public:
  Finish(const Trajectory& plan, double scale)
      : plan_(plan), s_(plan.front().s), near_(0.5 * scale) {}

  bool reached(const State& state) {
    const PlanPoint& end = plan_.back();
    s_ = foot_on(plan_, state.position(), s_).point.s;
    if (state.speed > 0 || point_at_time(plan_, state.t).s < s_ + near_) on_time_until_ = state.t;
    if (state.speed >= kStandstill) return end.speed >= kStandstill && s_ >= end.s - 1e-6;
    if (state.speed > 0) return false;
    const bool arrived = state.t >= end.t - 1e-9 && s_ > end.s - near_;
    return arrived || overdue(state) || state.t > on_time_until_ + kPatience;
  }

  [[nodiscard]] bool overdue(const State& state) const { return state.t > 2 * plan_.back().t + 30; }

 private:
  const Trajectory& plan_;
  double s_;
  double near_;
  double on_time_until_ = 0;
};

}  // namespace

Run track(const World& world, const Trajectory& plan, const TrackingOptions& options) {
  Run run{options.controller, options.model};
  const std::unique_ptr<Controller> controller = make_controller(world, plan, run.controller);
  Simulator simulator(world.vehicle, world.scene.ego, run.model, options.seed);
  Finish finish(plan, world.scale());
  run.states.push_back(simulator.state());
  do {
    Command command = controller->step(simulator.observe());
    if (finish.overdue(run.states.back())) command.accel = -world.vehicle.max_decel;
    simulator.step(command);
    run.states.push_back(simulator.state());
  } while (!finish.reached(run.states.back()) && run.states.back().t < kMaxDuration);
  run.figures = controller->figures();
  return run;
}

}  // namespace overtake
