#include "overtake/safety/edges.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace overtake {
namespace {

constexpr double kStartTolerance = 0.01;
/// Near an edge, the body is looked at this often, in metres of travel.
constexpr double kFineStep = 0.1;

Violation over_edge(const World& world, const EdgeRoom& edge) {
  return {
      .kind = "road_edge",
      .message = fmt::format("the {} goes {:.2f} m over the road's {} edge {{at}}",
                             world.vehicle.name, std::max(-edge.room, 0.01), name_of(edge.side)),
      .position = edge.position,
      .needed = 0,
      .available = edge.room};
}

/// Adds the first time that the front passes the road's end, unless an edge came first.
void check_end(const World& world, const Motion& motion, double margin, EdgeReport& report) {
  const auto front_s = [&](std::size_t i) {
    return world.route.footprint(world.vehicle.body(motion.states[i].pose()), motion.places[i].s)
        .s.max;
  };
  const double end = world.route.end();
  const double limit = std::max(end - margin, front_s(0) + 1e-6);
  for (std::size_t i = 0; i < motion.states.size() && motion.states[i].t < report.since; ++i) {
    if (motion.places[i].s + 2 * world.vehicle.length() < limit || front_s(i) <= limit) continue;
    const double needed = std::max(front_s(i), front_s(motion.states.size() - 1)) - world.start.s;
    const double available = end - world.start.s;
    report.since = motion.states[i > 0 ? i - 1 : 0].t;
    report.violation = located(
        {.kind = "road_end",
         .message = available < 0 ? fmt::format("the {} is {:.1f} m past the road's end",
                                                world.vehicle.name, -available)
                                  : fmt::format("the road ends at s = {:.1f} m, {:.1f} m too soon",
                                                available, std::max(needed - available, 0.1)),
         .position = world.line.to_world({end, 0}),
         .needed = needed,
         .available = available},
        world, motion, motion.states[i].t);
  }
}

}  // namespace

EdgeRoom edge_room(const World& world, const Pose& pose, double near_s) {
  const Route& route = world.route;
  const EdgeRoom body = route.room(world.vehicle.body(pose), near_s, Surface::kSweepable);
  const Road& road = world.scene.road;
  if (road.sweep_left == Widths{} && road.sweep_right == Widths{}) return body;
  const EdgeRoom wheels = route.room(world.vehicle.between_axles(pose), near_s, Surface::kDrivable);
  return wheels.room < body.room ? wheels : body;
}

EdgeReport check_edges(const World& world, const Motion& motion, double margin) {
  EdgeReport report;
  const double first = edge_room(world, motion.states[0].pose(), motion.places[0].s).room;
  double needed = std::min(
      margin, std::max(first - kStartTolerance * world.scale(), first >= 0 ? 0 : -kInfinity));
  bool excursion_over = false;
  const auto look = [&](double t, const Pose& pose, double s, double before) {
    const EdgeRoom edge = edge_room(world, pose, s);
    if (edge.room < report.tightest.room) {
      report.tightest = edge;
      report.tightest_t = t;
    }
    if (edge.room >= margin) needed = margin;
    if (edge.room >= needed - 1e-6) {
      excursion_over = report.violation.has_value();
    } else if (!excursion_over && (!report.violation || edge.room < report.violation->available)) {
      report.since = std::min(report.since, before);
      report.violation = located(over_edge(world, edge), world, motion, t);
    }
    return edge.room;
  };

  double room = look(motion.states[0].t, motion.states[0].pose(), motion.places[0].s, 0);
  for (std::size_t i = 1; i < motion.states.size(); ++i) {
    const State& from = motion.states[i - 1];
    const State& to = motion.states[i];
    if (from.pose() == to.pose()) continue;
    const double travel = norm(to.position() - from.position());
    const bool near = room - needed < travel / 4 || travel > world.vehicle.wheelbase / 2;
    const std::size_t steps =
        near ? std::min<std::size_t>(step_count(travel, kFineStep * world.scale()), 64) : 1;
    for (std::size_t k = 1; k <= steps; ++k) {
      const double u = static_cast<double>(k) / static_cast<double>(steps);
      room = look(mix(from.t, to.t, u), mix(from.pose(), to.pose(), u), motion.places[i].s, from.t);
    }
  }
  check_end(world, motion, margin, report);
  return report;
}

}  // namespace overtake
