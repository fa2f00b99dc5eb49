#include "overtake/formats/path_export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

bool at_rest(const State& state) { return std::abs(state.speed) < kStandstill; }

/// One every `spacing` metres, and one at each halt and at the end.
std::vector<State> spaced(const std::vector<State>& states, double spacing) {
  std::vector<State> result{states.front()};
  double since = 0;
  for (std::size_t i = 1; i < states.size(); ++i) {
    const double step = norm(states[i].position() - states[i - 1].position());
    for (since += step; since >= spacing;) {
      since -= spacing;
      result.push_back(mix(states[i - 1], states[i], 1 - since / step));
    }
    if (i + 1 < states.size() && (!at_rest(states[i]) || at_rest(states[i - 1]))) continue;
    if (since < spacing / 4 && (result.size() > 1 || since == 0)) result.pop_back();
    result.push_back(states[i]);
    since = 0;
  }
  return result;
}

}  // namespace

std::string autoware_waypoints(const std::vector<State>& states, double spacing, double z) {
  std::vector<State> waypoints = spaced(states, spacing);
  // A follower takes its speed from the nearest waypoint, and would never leave one of speed 0.
  if (waypoints.size() > 1 && at_rest(waypoints[0])) waypoints[0].speed = waypoints[1].speed;
  std::string text = "x,y,z,yaw,velocity,change_flag\n";
  for (const State& point : waypoints) {
    text += fmt::format("{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},0\n", rounded(point.x, 4),
                        rounded(point.y, 4), z, rounded(wrap_angle(point.yaw), 4),
                        point.speed / kKilometrePerHour);
  }
  return text;
}

std::string states_csv(const std::vector<State>& states, double start_time) {
  std::string text = "t,x,y,yaw,speed,steer\n";
  for (const State& state : states) {
    text += fmt::format("{:.6f},{:.6f},{:.6f},{:.6f},{:.6f},{:.6f}\n", start_time + state.t,
                        rounded(state.x), rounded(state.y), rounded(state.yaw),
                        rounded(state.speed), rounded(state.steer));
  }
  return text;
}

std::string tum_poses(const std::vector<State>& states, double start_time, double z) {
  std::string text;
  for (const State& state : states) {
    const Vec2 half_turn = direction(wrap_angle(state.yaw) / 2);
    text +=
        fmt::format("{:.6f} {:.6f} {:.6f} {:.6f} 0 0 {:.9f} {:.9f}\n", start_time + state.t,
                    rounded(state.x), rounded(state.y), z, rounded(half_turn.y, 9), half_turn.x);
  }
  return text;
}

std::string commonroad_solution(const std::vector<State>& states, const Vehicle& vehicle,
                                const CommonRoadProblem& problem) {
  std::string text = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<CommonRoadSolution benchmark_id=\"KS2:SM1:{}:{}\">\n  <ksTrajectory "
      "planningProblem=\"{}\">\n",
      markup_text(problem.benchmark), markup_text(problem.version), markup_text(problem.id));
  double yaw = states.front().yaw;
  for (std::size_t step = 0;; ++step) {
    const double t = states.front().t + static_cast<double>(step) * problem.time_step;
    if (t > states.back().t + 1e-6) break;
    const State state = state_at_time(states, t);
    const Vec2 center = vehicle.body(state.pose()).center;
    yaw += wrap_angle(state.yaw - yaw);
    text += fmt::format(
        "    <ksState><x>{:.6f}</x><y>{:.6f}</y><steeringAngle>{:.6f}</steeringAngle>"
        "<velocity>{:.6f}</velocity><orientation>{:.6f}</orientation><time>{:.0f}</time></"
        "ksState>\n",
        center.x, center.y, state.steer, state.speed, yaw,
        problem.first_step + static_cast<double>(step));
  }
  return text + "  </ksTrajectory>\n</CommonRoadSolution>\n";
}

}  // namespace overtake
