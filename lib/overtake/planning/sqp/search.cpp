#include "overtake/planning/sqp/search.hpp"

#include <algorithm>
#include <utility>

#include "overtake/planning/sqp/refusal.hpp"

namespace overtake::sqp {
namespace {

constexpr std::size_t kMaxSideChanges = 4;

struct Attempt {
  Course course;
  Outlook outlook;
  std::optional<Narrows> gap;
  Solved solved;

  [[nodiscard]] bool succeeded() const { return !gap && solved.intrusions.empty(); }
  /// The s of the first trouble.
  [[nodiscard]] double progress() const {
    if (gap) return gap->s;
    if (succeeded()) return kInfinity;
    return solved.intrusions.front().s;
  }
  /// The blockers that share in the first trouble.
  [[nodiscard]] std::vector<std::size_t> culprits() const {
    if (gap) return gap->blockers;
    std::vector<std::size_t> found;
    for (const Intrusion& intrusion : first_trouble(course, solved)) {
      if (intrusion.blocker) found.push_back(*intrusion.blocker);
    }
    return found;
  }
};

/// Solves with the course's sides, more slowly each time that the body does not fit.
Attempt attempted(const Course& course) {
  const World& world = *course.world;
  Attempt attempt{course, Outlook(world, course.stations), first_narrow_gap(course)};
  if (attempt.gap) return attempt;
  do {
    attempt.solved =
        course.solve(attempt.outlook.limits(world.scene.ego.speed, world.vehicle.steer_range()));
  } while (attempt.outlook.slow_down_at(attempt.solved.intrusions));
  return attempt;
}

/// Keeps each change of side that gets further.
Attempt with_best_sides(const Course& course) {
  Attempt best = attempted(course);
  std::vector<std::size_t> changed;
  while (!best.succeeded() && changed.size() < kMaxSideChanges) {
    std::vector<std::size_t> culprits = best.culprits();
    std::erase_if(culprits, [&](std::size_t i) { return std::ranges::count(changed, i) > 0; });
    if (culprits.empty()) break;
    changed.push_back(culprits.front());
    Course other = best.course;
    Side& side = other.blockers[changed.back()].pass_on;
    side = opposite(side);
    Attempt attempt = attempted(other);
    if (attempt.progress() > best.progress() + 2 * course.world->vehicle.length()) {
      best = std::move(attempt);
    }
  }
  return best;
}

}  // namespace

Search find_path(const World& world, double end_s, const Settings& settings) {
  Attempt attempt = with_best_sides({world, end_s, settings.obstacle_margin, settings});
  if (!attempt.succeeded() && settings.obstacle_margin > 0 && !attempt.course.blockers.empty()) {
    attempt = with_best_sides({world, end_s, 0, settings});
  }
  Search search{attempt.course, attempt.solved};
  if (attempt.gap) {
    search.refusal = explain(attempt.course, *attempt.gap);
  } else if (!attempt.succeeded()) {
    search.refusal = explain(attempt.course, attempt.outlook, attempt.solved);
  }
  return search;
}

}  // namespace overtake::sqp
