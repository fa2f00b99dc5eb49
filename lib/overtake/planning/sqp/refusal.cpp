#include "overtake/planning/sqp/refusal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/safety/motion.hpp"

namespace overtake::sqp {
namespace {

/// No road vehicle's wheels turn further.
constexpr double kWidestLock = 1.2;
constexpr int kBisections = 6;

const std::string& id_of(const Course& course, std::size_t blocker) {
  return course.world->scene.obstacles[course.blockers[blocker].obstacle].id;
}

/// With all but its kind, message and figures.
Violation violation_at(const Course& course, double s, std::optional<std::size_t> blocker) {
  return {.obstacle = blocker ? id_of(course, *blocker) : "",
          .s = s - course.world->start.s,
          .position = course.world->line.at(s).position};
}

Narrows gap_at(const Course& course, const Corridor& corridor, std::size_t cell) {
  Narrows gap{.s = course.cells.s(cell), .missing = course.world->vehicle.width};
  const Side passing = course.world->scene.road.passing_side;
  for (const Side side : {opposite(passing), passing}) {
    const Boundary& boundary = corridor.at_cell(side, cell);
    gap.missing -= boundary.reach;
    gap.available += boundary.reach;
    if (!boundary.blocker) continue;
    gap.available += course.blockers[*boundary.blocker].grown_by;
    gap.blockers.push_back(*boundary.blocker);
  }
  return gap;
}

/// The value nearest to `failing` at which `works` was seen to hold. Empty if it fails at `best`.
template <class Works>
std::optional<double> bisect(double failing, double best, const Works& works) {
  if (failing == best || !works(best)) return std::nullopt;
  for (int i = 0; i < kBisections; ++i) {
    const double middle = (failing + best) / 2;
    (works(middle) ? best : failing) = middle;
  }
  return best;
}

/// How much wider the ground would have to be for the path to fit, in whole centimetres.
double missing_width(std::span<const Intrusion> intrusions) {
  Range depths{0, 0};
  for (const Intrusion& intrusion : intrusions) {
    depths.include(sign_of(intrusion.side) * intrusion.depth);
  }
  return std::ceil(100 * depths.size()) / 100;
}

}  // namespace

std::optional<Narrows> first_narrow_gap(const Course& course) {
  const Regions regions = course.regions();
  const Corridor& corridor =
      course.settings.wheelbase_constraints ? regions.drivable : regions.sweepable;
  const Vehicle& vehicle = course.world->vehicle;
  // Beside the ego itself the gap is wide enough, since the ego stands in it.
  const std::size_t first = course.cells.nearest(course.stations.first + vehicle.front());
  const std::size_t last = course.cells.nearest(course.stations.last() + vehicle.wheelbase);
  std::optional<Narrows> narrowest;
  for (std::size_t cell = first; cell <= last; ++cell) {
    const double width =
        corridor.at_cell(Side::kLeft, cell).reach + corridor.at_cell(Side::kRight, cell).reach;
    if (width >= vehicle.width && narrowest) break;
    if (vehicle.width - width > (narrowest ? narrowest->missing + 1e-6 : 0)) {
      narrowest = gap_at(course, corridor, cell);
    }
  }
  return narrowest;
}

std::span<const Intrusion> first_trouble(const Course& course, const Solved& solved) {
  const std::size_t reach = step_count(course.world->vehicle.length(), course.stations.step);
  const std::vector<Intrusion>& all = solved.intrusions;
  const auto last = std::ranges::adjacent_find(
      all, [&](const Intrusion& a, const Intrusion& b) { return b.station > a.station + reach; });
  return {all.begin(), last == all.end() ? last : last + 1};
}

Violation explain(const Course& course, const Narrows& gap) {
  const std::vector<std::size_t>& blockers = gap.blockers;
  Violation violation =
      violation_at(course, gap.s, blockers.empty() ? std::nullopt : std::optional(blockers[0]));
  std::string subject = blockers.empty() ? "the road" : violation.obstacle;
  subject += blockers.size() == 2 ? " and " + id_of(course, blockers[1]) + " leave" : " leaves";
  violation.kind = "gap";
  violation.available = std::max(gap.available, 0.0);
  violation.needed = gap.available + gap.missing;
  violation.message =
      fmt::format("{0} {2:.{1}f} m at s = {3:.1f} m; the {4} needs {5:.{1}f} m", subject,
                  decimals_to_tell(*violation.available, *violation.needed), *violation.available,
                  *violation.s, course.world->vehicle.name, *violation.needed);
  return violation;
}

Violation explain(const Course& course, const Outlook& outlook, const Solved& solved) {
  const Vehicle& vehicle = course.world->vehicle;
  const double speed = course.world->scene.ego.speed;
  const std::span<const Intrusion> trouble = first_trouble(course, solved);
  const Intrusion& deepest = *std::ranges::max_element(trouble, {}, &Intrusion::depth);
  const double missing = missing_width(trouble);
  Violation violation = violation_at(course, deepest.s, deepest.blocker);
  const std::string place = fmt::format(
      "{} at s = {:.1f} m", deepest.blocker ? "pass " + violation.obstacle : "stay on the road",
      *violation.s);
  const auto passes = [&](double start_speed, const Range& steer) {
    const Solved other = course.solve(outlook.limits(start_speed, steer));
    return other.intrusions.empty() ||
           other.intrusions.front().s > trouble.back().s + vehicle.length();
  };
  const auto conclude = [&](const char* kind, double needed, double available, std::string text) {
    violation.kind = kind;
    violation.needed = needed;
    violation.available = available;
    violation.message = std::move(text);
    return violation;
  };

  if (const auto slower =
          bisect(speed, 0, [&](double start) { return passes(start, vehicle.steer_range()); })) {
    return conclude("start_speed", *slower, speed,
                    fmt::format("the {} is too fast at {:.1f} m/s to {}; {:.1f} m/s would do",
                                vehicle.name, speed, place, *slower));
  }
  const double lock = vehicle.steer_for(vehicle.max_curvature());
  if (const auto wider = bisect(lock, std::max(lock, kWidestLock), [&](double steer) {
        return passes(speed, {-steer, steer});
      })) {
    return conclude(
        "max_steer", *wider, lock,
        fmt::format("the {} needs {:.2f} rad of steering to {} and has {:.2f} rad, with "
                    "which it lacks {:.2f} m of width",
                    vehicle.name, *wider, place, lock, missing));
  }
  const Narrows gap = gap_at(course, course.regions().drivable, course.cells.nearest(deepest.s));
  if (!solved.converged) {
    return conclude("search_budget", gap.available + missing, gap.available,
                    fmt::format("after {} iterations the {} still lacks {:.2f} m of width to {}",
                                solved.iterations, vehicle.name, missing, place));
  }
  return conclude(
      "width", gap.available + missing, gap.available,
      fmt::format("the {} needs {:.2f} m more width to {}", vehicle.name, missing, place));
}

}  // namespace overtake::sqp
