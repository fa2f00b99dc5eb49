#include "overtake/planning/sqp/course.hpp"

#include <algorithm>
#include <utility>

namespace overtake::sqp {
namespace {

/// Bounds the memory. A longer path takes longer steps.
constexpr std::size_t kMaxSteps = 20'000;

Stations stations_over(double first, double last, double step) {
  const double length = std::max(last - first, step);
  const std::size_t steps = std::min(step_count(length, step), kMaxSteps);
  return {first, length / static_cast<double>(steps), steps + 1};
}

Stations cells_around(const Stations& stations, const Vehicle& vehicle) {
  const double step = stations.step / 2;
  const std::size_t beyond = step_count(2 * vehicle.length(), step);
  return {stations.first - step * static_cast<double>(beyond), step, 2 * (stations.count + beyond)};
}

}  // namespace

Course::Course(const World& in, double end_s, double obstacle_margin, const Settings& with)
    : world(&in),
      settings(with),
      stations(stations_over(in.start.s, end_s, with.step)),
      cells(cells_around(stations, in.vehicle)),
      blockers(find_blockers(in, cells, obstacle_margin, with.edge_margin)) {
  choose_sides(in, cells, blockers);
}

SqpOptions Course::options() const {
  // The arc-circle derivatives are not those of the exact offsets, so no merit function can judge
  // a step that is built on them.
  return {.tolerance = settings.tolerance,
          .max_iterations = settings.max_iterations,
          .step_rule = StepRule::kDamped,
          .qp = {.tolerance = 1e-7 * square(world->scale())}};
}

Solved Course::solve(std::vector<SteeringLimits> limits, Qp::Trajectory guess) const {
  const PathProblem path_problem = problem(std::move(limits));
  if (guess.empty()) guess = path_problem.centre_line();
  SqpSolution<3, 1> solution =
      solve_sqp<3, 1>(std::cref(path_problem), std::move(guess), options());
  std::vector<Intrusion> intrusions = path_problem.intrusions(solution.variables);
  return {std::move(solution.variables), std::move(intrusions), solution.iterations,
          solution.status == SqpStatus::kConverged};
}

}  // namespace overtake::sqp
