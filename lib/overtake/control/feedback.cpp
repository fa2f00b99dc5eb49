#include <algorithm>

#include "overtake/control/schedule.hpp"

namespace overtake {
namespace {

/// The path's own curvature, corrected for the rear axle's errors of offset and heading. They die
/// away critically damped over one settling length, which grows with speed.
class Feedback final : public Controller {
 public:
  Feedback(const World& world, const Trajectory& plan, const Params& params)
      : vehicle_(world.vehicle),
        plan_(plan),
        schedule_(plan),
        length_(params["settling_length"]),
        time_(params["settling_time"]) {}

  Command step(const Observation& seen) override {
    const double accel = schedule_.accel(seen.now);
    const State& state = seen.ahead;
    const PathFoot foot = schedule_.foot_of(state);
    const double length = std::max(length_, time_ * state.speed);
    // Far from the path, it is approached at an angle from which the steering can still level out.
    const double steepest = std::min(0.6, vehicle_.max_curvature() * length / 2);
    const double approach = std::clamp(-foot.offset / (2 * length), -steepest, steepest);
    const double correction = 2 / length * (approach - wrap_angle(state.yaw - foot.point.yaw));
    return {vehicle_.steer_for(curvature_due(state, foot) + correction), accel};
  }

 private:
  /// At the end of this step. At rest the plan may be turning the wheels, so time decides.
  [[nodiscard]] double curvature_due(const State& state, const PathFoot& foot) const {
    const PlanPoint due = schedule_.due_at(state.t + kControlStep);
    if (due.speed == 0) return due.curvature;
    return point_at_distance(plan_, foot.point.s + state.speed * kControlStep).curvature;
  }

  const Vehicle& vehicle_;
  const Trajectory& plan_;
  Schedule schedule_;
  double length_;
  double time_;
};

std::unique_ptr<Controller> make(const World& world, const Trajectory& plan, Params& params) {
  params.set_default("settling_length", world.vehicle.wheelbase);
  return std::make_unique<Feedback>(world, plan, params);
}

}  // namespace

ControllerType feedback_controller() {
  return {{"feedback",
           "curvature feed-forward with feedback on offset and heading",
           {{"settling_length",
             "m",
             {0.02, 200},
             {},
             "an error dies away over this distance; the wheelbase",
             ParamKind::kReal,
             {1, 10}},
            {"settling_time",
             "s",
             {0, 10},
             1.0,
             "and over no less than this much travel",
             ParamKind::kReal,
             {0.4, 2.5}}}},
          make};
}

}  // namespace overtake
