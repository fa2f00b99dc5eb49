#include <algorithm>

#include "overtake/control/schedule.hpp"

namespace overtake {
namespace {

// Malayjerdi et al. 2022, Table 2: 3.88 m at 10 km/h, for a wheelbase of 2.55 m.
constexpr double kLookahead = 3.88;
constexpr double kPaperSpeed = 10 * kKilometrePerHour;
constexpr double kPaperWheelbase = 2.55;

/// Steers the rear axle along the circle through the point of the path that is one look-ahead
/// distance away (Malayjerdi et al. 2022, Eqs. 2 and 3).
class PurePursuit final : public Controller {
 public:
  PurePursuit(const World& world, const Trajectory& plan, const Params& params)
      : vehicle_(world.vehicle),
        plan_(plan),
        schedule_(plan),
        lookahead_(params["lookahead"]),
        lookahead_time_(params["lookahead_time"]),
        run_up_(params["run_up"]) {}

  Command step(const Observation& seen) override {
    const double accel = schedule_.accel(seen.now);
    const Vec2 target = seen.ahead.pose().to_local(target_of(seen.ahead));
    return {vehicle_.steer_for(2 * target.y / std::max(squared_norm(target), 1e-9)), accel};
  }

 private:
  [[nodiscard]] Vec2 target_of(const State& state) const {
    const PathFoot foot = schedule_.foot_of(state);
    const double from = foot.point.s;
    const double usual = std::max(lookahead_, lookahead_time_ * state.speed);
    // A target that lies far to the side is approached so steeply that a steering motor cannot
    // level out in time. Paths that can be driven never come near this bound.
    const PlanPoint there = point_at_distance(plan_, from + usual);
    const Pose unbroken =
        along_arc(foot.point.pose(), wrap_angle(there.yaw - foot.point.yaw) / usual, usual);
    const double aside = unbroken.to_local(there.position()).y - foot.offset;
    const double distance = std::max(usual, run_up_ * std::abs(aside));
    double ahead = distance;
    for (int refinement = 0; refinement < 2; ++refinement) {
      const double chord =
          norm(point_at_distance(plan_, from + ahead).position() - state.position());
      ahead = std::clamp(ahead + distance - chord, distance / 2, 1.5 * distance);
    }
    return point_at_distance(plan_, from + ahead).position();
  }

  const Vehicle& vehicle_;
  const Trajectory& plan_;
  Schedule schedule_;
  double lookahead_;
  double lookahead_time_;
  double run_up_;
};

std::unique_ptr<Controller> make(const World& world, const Trajectory& plan, Params& params) {
  params.set_default("lookahead_time", params.find("lookahead") ? 0 : 1.39);
  static_assert(1.39 * kPaperSpeed < kLookahead, "the paper's case keeps the paper's look-ahead");
  params.set_default("lookahead", kLookahead * (world.vehicle.wheelbase / kPaperWheelbase));
  return std::make_unique<PurePursuit>(world, plan, params);
}

}  // namespace

ControllerType pure_pursuit_controller() {
  return {{"pure-pursuit",
           "aims at a point ahead on the path (Malayjerdi et al. 2022)",
           {{"lookahead",
             "m",
             {0.05, 200},
             {},
             "distance to that point; the paper's 3.88 m, scaled by the wheelbase",
             ParamKind::kReal,
             {3, 8}},
            {"lookahead_time",
             "s",
             {0, 10},
             {},
             "it is at least this much travel ahead; 1.39 s, or 0 if lookahead is set"},
            {"run_up",
             "",
             {0, 10},
             1.7,
             "and this many times the way sideways to a path that is far off; the paper has 0"}}},
          make};
}

}  // namespace overtake
