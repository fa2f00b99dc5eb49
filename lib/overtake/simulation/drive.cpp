#include "overtake/simulation/drive.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "overtake/control/simulator.hpp"
#include "overtake/core/error.hpp"
#include "overtake/planning/fall_back.hpp"
#include "overtake/planning/speed_profile.hpp"
#include "overtake/safety/check.hpp"
#include "overtake/simulation/loop/driver.hpp"

namespace overtake {
namespace {

using namespace loop;

constexpr int kStepsPerCycle = 2;
/// The share of a noisy measurement that the estimate of the pose takes up in each step.
constexpr double kFilterGain = 0.1;

/// What is left of a plan after `elapsed` seconds, with times and distances counted from there.
Plan remainder_of(const Plan& plan, double elapsed) {
  Plan rest{.planner = plan.planner,
            .decision = plan.decision,
            .safe = plan.safe,
            .reason = plan.reason,
            .controller = plan.controller,
            .violation = plan.violation};
  const PlanPoint now = point_at_time(plan.points, elapsed);
  rest.points = {now};
  std::ranges::copy_if(plan.points, std::back_inserter(rest.points),
                       [&](const PlanPoint& p) { return p.t > elapsed + 1e-4; });
  for (PlanPoint& point : rest.points) {
    point.t -= elapsed;
    point.s -= now.s;
  }
  return rest;
}

class Loop {
 public:
  Loop(const World& truth, const DriveOptions& options, const Planner& planner)
      : truth_(truth),
        params_(at_place("loop", [&] { return with_defaults(loop_info().params, options.loop); })),
        run_{.controller = {options.planning.controller.name.empty()
                                ? planner.controller
                                : options.planning.controller.name,
                            options.planning.controller.params},
             .model = options.model,
             .planner = {planner.name, at_place(planner.name,
                                                [&] {
                                                  return with_defaults(
                                                      planner.params,
                                                      options.planning.planner.params);
                                                })}},
        simulator_(truth.vehicle, truth.scene.ego, run_.model, options.planning.seed),
        senses_(truth, options, params_),
        belief_{.vehicle = truth.vehicle, .road = truth.scene.road, .task = truth.scene.task},
        s_(truth.start.s),
        deadline_(std::min(120 + 6 * truth.scene.task.distance / truth.cruise_speed(),
                           kMaxDuration - 100)) {
    const PlanOptions planning{run_.planner, run_.controller, options.planning.seed};
    const bool shuttle = options.logic == Logic::kShuttle ||
                         (options.logic == Logic::kDefault && planner.name == "sigmoid");
    driver_ = shuttle ? make_shuttle_driver(planning, params_["pause"])
                      : make_replanning_driver(planning);
  }

  Run run() {
    run_.states.push_back(simulator_.state());
    Observation seen = observe();
    do {
      const Plan plan = think();
      const auto controller = make_controller(*world_, plan.points, run_.controller);
      const double start = seen.now.t;
      for (int step = 0; step < kStepsPerCycle; ++step) {
        seen.now.t -= start;
        seen.ahead.t -= start;
        simulator_.step(controller->step(seen));
        run_.states.push_back(simulator_.state());
        seen = observe();
      }
      for (const auto& [name, count] : controller->figures()) add_to(name, count);
    } while (!finished());
    journal_.indicate(run_.states.back().t, std::nullopt, "the run is over");
    run_.events = journal_.events();
    run_.figures.set("dropped_scans", senses_.dropped());
    return std::move(run_);
  }

 private:
  void add_to(const std::string& figure, double count) {
    run_.figures.set(figure, run_.figures.find(figure).value_or(0) + count);
  }

  /// Also brings the estimate up to date: dead reckoning, drawn toward a noisy measurement.
  Observation observe() {
    const Observation seen = simulator_.observe();
    const State before = std::exchange(estimate_, seen.now);
    const bool noisy =
        run_.model.params["position_noise"] > 0 || run_.model.params["yaw_noise"] > 0;
    if (!noisy) return seen;
    const Pose pose = run_.states.size() == 1
                          ? run_.states.front().pose()
                          : mix(kinematic_step(truth_.vehicle, before, seen.now.steer,
                                               seen.now.speed, kControlStep)
                                    .pose(),
                                seen.now.pose(), kFilterGain);
    const Pose ahead = pose * (inverse(seen.now.pose()) * seen.ahead.pose());
    estimate_ = {seen.now.t, pose.x, pose.y, pose.yaw, seen.now.speed, seen.now.steer};
    return {estimate_,
            {seen.ahead.t, ahead.x, ahead.y, ahead.yaw, seen.ahead.speed, seen.ahead.steer}};
  }

  void believe(const Surroundings& seen) {
    s_ = truth_.line.project(estimate_.position(), s_).s;
    world_.reset();
    belief_.ego = estimate_;
    belief_.ego.t = 0;
    belief_.task.distance = std::max(truth_.goal_s() - s_, 0.1 * truth_.scale());
    belief_.obstacles = seen.obstacles;
    world_.emplace(belief_, truth_, s_);
  }

  /// Along the plan that it is on, which was clear when last seen.
  Plan halt(const Situation& now, const std::string& reason) {
    journal_.enter(now.t, "halting", reason);
    const double distance = square(estimate_.speed) / (2 * gentle_decel(truth_.vehicle));
    if (now.held != nullptr && now.held->points.back().s > distance) {
      const Rehearsal& along =
          now.rehearser(timed(now.world, now.held->points, {.stop_at = distance, .yields = true}));
      if (!along.violation)
        return {.decision = Decision::kStop, .safe = true, .points = along.points};
    }
    return {.decision = Decision::kStop,
            .points = stop_at_once(now.world, now.rehearser).rehearsal.points};
  }

  /// One cycle. Returns the plan to follow, from now.
  Plan think() {
    const double t = run_.states.back().t;
    const Surroundings& seen = senses_.sense(run_.states.back(), estimate_.pose());
    believe(seen);
    std::optional<Plan> held;
    if (plan_) held = remainder_of(*plan_, t - plan_start_);
    Rehearser rehearser(*world_, run_.controller);
    const Situation now{t,         *world_, seen, held && !halting_ ? &*held : nullptr,
                        rehearser, journal_};
    std::optional<Plan> fresh;
    const bool blind = seen.age > params_["scan_timeout"] + 1e-6;
    if (!blind && t < deadline_) {
      fresh = driver_->decide(now);
    } else if (!halting_) {
      fresh = halt(now, blind ? fmt::format("no scan for {:.1f} s", seen.age)
                              : "the task has taken too long");
    }
    halting_ = blind || t >= deadline_;
    if (!fresh) return *held;
    add_to("plans", 1);
    plan_ = std::move(fresh);
    plan_start_ = t;
    return *plan_;
  }

  bool finished() {
    const State& state = run_.states.back();
    const RoadPoint place = truth_.line.project(estimate_.position(), s_);
    const bool plan_over = state.t - plan_start_ >= plan_->points.back().t;
    if (state.speed > 0 || !plan_over || driver_->is_pausing()) resting_since_ = state.t;
    if (state.t >= kMaxDuration ||
        (state.speed == 0 &&
         (state.t >= deadline_ || state.t - resting_since_ >= params_["patience"])))
      return true;
    const double slack = plan_over ? 0.45 * belief_.road.lane_width : truth_.lane_slack() / 2;
    return place.s >= truth_.goal_s() && std::abs(place.offset) <= slack &&
           state.speed <= braking_room(*world_, place, kStepsPerCycle * kControlStep).speed;
  }

  const World& truth_;
  Params params_;
  Run run_;
  Simulator simulator_;
  Senses senses_;
  Journal journal_;
  std::unique_ptr<Driver> driver_;

  State estimate_;
  Scene belief_;
  std::optional<World> world_;  ///< Of the belief.
  double s_;
  std::optional<Plan> plan_;
  double plan_start_ = 0;
  bool halting_ = false;
  double resting_since_ = 0;
  double deadline_;
};

}  // namespace

const MethodInfo& loop_info() {
  static const MethodInfo info{
      "loop",
      "sensing, faults and the shuttle's logic",
      {{"range",
        "m",
        {1, 10'000},
        {},
        "nothing further off is seen; the lidar's own, and no limit with truth"},
       {"range_noise", "m", {0, 1}, 0.02, "standard deviation of a lidar's range"},
       {"padding",
        "m",
        {0, 2},
        {},
        "added to each side of what the lidar finds; 0.1 m, scaled to the vehicle"},
       {"memory",
        "s",
        {0, 60},
        4.0,
        "how long a vehicle that is out of sight is taken to drive on"},
       {"camera",
        "",
        {0, 1},
        1.0,
        "the side camera may veto the shuttle's return",
        ParamKind::kSwitch},
       {"drop_rate", "", {0, 1}, 0.0, "the share of scans that are lost"},
       {"scan_delay", "s", {0, 2}, 0.0, "how late each scan arrives"},
       {"scans_end", "s", {0, kMaxDuration}, {}, "no scan is taken after this time; never"},
       {"scan_timeout", "s", {0.1, 10}, 0.5, "with no new scan for this long, the vehicle stops"},
       {"pause", "s", {0, 60}, 4.0, "the shuttle's wait behind an obstacle; 3 to 5 s in the paper"},
       {"patience", "s", {0.1, 600}, 10.0, "the run ends after this long at rest with no way on"}}};
  return info;
}

Run drive(const World& truth, const DriveOptions& options) {
  const std::string& name = options.planning.planner.name;
  return Loop(truth, options, name.empty() ? planners().front() : planner_named(name)).run();
}

}  // namespace overtake
