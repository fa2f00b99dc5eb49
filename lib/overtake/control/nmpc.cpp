#include "overtake/control/nmpc.hpp"

#include <algorithm>
#include <utility>

#include "overtake/control/schedule.hpp"

namespace overtake {
namespace nmpc {
namespace {

/// The speed stays within these shares of the plan's: the vehicle neither races to catch up, nor
/// stands still because driving on would first take it further from the path.
constexpr Range kSpeedShares{0.5, 1.1};
/// In m/s. It keeps the bounds apart at rest, and the upper one from binding at top speed.
constexpr double kSpeedPlay = 1e-3;
/// The steepest approach to the path, in radians.
constexpr double kSteepest = 0.3;

class Nmpc final : public Controller {
 public:
  Nmpc(Solver solver, const World& world, const Trajectory& plan, const Params& params)
      : solver_(std::move(solver)),
        plan_(plan),
        schedule_(plan),
        steps_per_sample_(std::lround(params["sample_time"] / kControlStep)),
        response_time_(params["response_time"]),
        problem_{world.vehicle,
                 {world.vehicle.wheelbase, params["center_of_gravity"]},
                 {params["along_weight"], params["across_weight"], params["speed_weight"]},
                 static_cast<double>(steps_per_sample_) * kControlStep,
                 std::vector<Target>(params.integer("horizon") + 1)} {}

  Command step(const Observation& seen) override {
    const Vehicle& vehicle = problem_.vehicle;
    const double scheduled = schedule_.accel(seen.now);
    if (steps_ == 0) steer_ = vehicle.steer_range().clamp(seen.ahead.steer);
    if (steps_++ % steps_per_sample_ == 0) solve(seen);
    steer_ = vehicle.steer_range().clamp(steer_ + inputs_[0].steer_rate * kControlStep);
    if (failures_in_a_row_ > 1) return {steer_, -vehicle.max_decel};
    // A wait begins and ends on time, and at rest, though it may do so between two nodes.
    const bool waits = schedule_.due_at(seen.now.t + kControlStep).speed == 0;
    return {steer_, waits ? scheduled : inputs_[0].accel};
  }

  [[nodiscard]] Params figures() const override {
    return {{"solves", solves_}, {"failed_solves", failures_}};
  }

 private:
  struct Input {
    double accel = 0;
    double steer_rate = 0;
  };

  void solve(const Observation& seen) {
    set_weights(seen.now.speed);
    set_targets(seen);
    inputs_.resize(problem_.targets.size());
    std::shift_left(inputs_.begin(), inputs_.end(), 1);
    const std::optional<Qp::Trajectory> solution = solver_(problem_, warm_start(seen.now.speed));
    ++solves_;
    failures_ += solution ? 0 : 1;
    failures_in_a_row_ = solution ? 0 : failures_in_a_row_ + 1;
    for (std::size_t k = 0; solution && k + 1 < solution->size(); ++k) {
      inputs_[k] = {(*solution)[k][kAccel], (*solution)[k][kSteerRate]};
    }
  }

  /// Those that the paper lacks follow the speed, so that one tuning suits every vehicle.
  void set_weights(double speed) {
    const Vehicle& vehicle = problem_.vehicle;
    Weights& weights = problem_.weights;
    const double travel = std::max(speed * response_time_, vehicle.wheelbase / 4);
    const double offset_per_rate =
        response_time_ * travel * (travel + problem_.model.to_center) / vehicle.wheelbase;
    weights.steer_rate = weights.across * square(offset_per_rate);
    weights.accel = weights.speed * square(response_time_);
    weights.end = weights.across * static_cast<double>(problem_.targets.size());
    const double unwinding_time = vehicle.max_steer / vehicle.max_steer_rate;
    weights.preview = 2 * std::max(vehicle.wheelbase, speed * std::min(unwinding_time, 1.0));
  }

  /// In the frame of the predicted rear axle. The steering acts from the predicted state and the
  /// acceleration acts now, so the places are taken ahead and the speeds from the present time.
  void set_targets(const Observation& seen) {
    const Pose origin = seen.ahead.pose();
    const PathFoot foot = schedule_.foot_of(seen.ahead);
    const double due_s = schedule_.due_at(seen.now.t).s;
    const double reach = kSteepest * problem_.weights.preview;
    // Lateness moves each target along its own tangent, so that it does not read as an offset in a
    // bend. From far away, the targets come sideways to meet the vehicle.
    const Vec2 shift{problem_.model.to_center + due_s - schedule_.foot_of(seen.now).point.s,
                     foot.offset - std::clamp(foot.offset, -reach, reach)};
    double yaw = 0;
    for (std::size_t k = 0; k < problem_.targets.size(); ++k) {
      const double time = problem_.step * static_cast<double>(k);
      const PlanPoint due = schedule_.due_at(seen.now.t + time);
      const PlanPoint point = point_at_distance(plan_, foot.point.s + due.s - due_s);
      const Vec2 center = origin.to_local(point.pose().to_world(shift));
      yaw += wrap_angle(point.yaw - origin.yaw - yaw);
      // At rest the plan may be turning the wheels, so time decides.
      const double curvature = due.speed == 0 ? due.curvature : point.curvature;
      problem_.targets[k] = {{center.x, center.y, yaw},
                             due.speed,
                             problem_.vehicle.steer_for(curvature),
                             speed_bounds(due.speed, seen.now.speed, time)};
    }
  }

  /// They give way to what can be reached in `time`, so a start outside them is no dead end.
  [[nodiscard]] Range speed_bounds(double planned, double present, double time) const {
    const Vehicle& vehicle = problem_.vehicle;
    const double most = std::min(kSpeedShares.max * planned, vehicle.max_speed);
    const double least = std::min(kSpeedShares.min * planned, kSpeedShares.min * vehicle.max_speed);
    return {std::min(least, present + vehicle.max_accel * time / 2),
            std::max(most, present - vehicle.max_decel * time) + kSpeedPlay};
  }

  /// The last solution's inputs, one sample on, driven from the present state.
  [[nodiscard]] Qp::Trajectory warm_start(double speed) const {
    Qp::Trajectory guess;
    guess.reserve(inputs_.size());
    Qp::State x{problem_.model.to_center, 0, 0, speed, steer_};
    for (const Input& input : inputs_) {
      guess.push_back({x[kX], x[kY], x[kYaw], x[kSpeed], x[kSteer], input.accel, input.steer_rate});
      if (guess.size() < inputs_.size()) x = shoot(problem_.model, guess.back(), problem_.step).end;
    }
    return guess;
  }

  Solver solver_;
  const Trajectory& plan_;
  Schedule schedule_;
  long steps_per_sample_;
  double response_time_;
  Problem problem_;
  std::vector<Input> inputs_;  ///< One for each node. The last stays 0.
  /// The last command. Behind a lag the wheels trail it, as the predicted state allows for.
  double steer_ = 0;
  long steps_ = 0;
  int solves_ = 0;
  int failures_ = 0;
  int failures_in_a_row_ = 0;
};

}  // namespace

Solver sqp_solver(int max_iterations) {
  return [=](const Problem& problem, Qp::Trajectory guess) -> std::optional<Qp::Trajectory> {
    SqpSolution<5, 2> solution = solve_sqp<5, 2>(
        std::cref(problem), std::move(guess),
        {.tolerance = 1e-3, .max_iterations = max_iterations, .qp = {.tolerance = 1e-7}});
    if (solution.status != SqpStatus::kConverged) return std::nullopt;
    return std::move(solution.variables);
  };
}

std::unique_ptr<Controller> make_with(Solver solver, const World& world, const Trajectory& plan,
                                      Params& params) {
  const double wheelbase = world.vehicle.wheelbase;
  require_within(params.set_default("center_of_gravity", wheelbase / 2), {0, wheelbase},
                 "nmpc.center_of_gravity", "m");
  return std::make_unique<Nmpc>(std::move(solver), world, plan, params);
}

}  // namespace nmpc

ControllerType nmpc_controller() {
  constexpr ParamKind kReal = ParamKind::kReal;
  constexpr ParamKind kInteger = ParamKind::kInteger;
  const ParamSpecs specs{
      {"horizon", "", {2, 200}, 12, "intervals of the prediction", kInteger},
      {"sample_time", "s", {kControlStep, 1}, 0.1, "length of each, rounded to the control step"},
      {"along_weight", "", {0, 1e3}, 1, "a1, on the error along the path"},
      {"across_weight", "", {1e-3, 1e3}, 10, "a2, on the error across it", kReal, {1, 50}},
      {"speed_weight", "", {1e-3, 1e3}, 10, "a3, on the error of speed", kReal, {1, 50}},
      {"response_time", "s", {0.02, 5}, 0.3, "longer makes the inputs calmer", kReal, {0.1, 1}},
      {"center_of_gravity", "m", {0, 50}, {}, "ahead of the rear axle; half the wheelbase"},
      {"max_iterations", "", {1, 200}, 30, "a solve that needs more has failed", kInteger}};
  return {{"nmpc", "nonlinear model predictive control (Huang et al. 2019)", specs},
          [](const World& world, const Trajectory& plan, Params& params) {
            return nmpc::make_with(nmpc::sqp_solver(params.integer("max_iterations")), world, plan,
                                   params);
          }};
}

}  // namespace overtake
