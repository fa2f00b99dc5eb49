#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/rows.hpp"
#include "overtake/simulation/loop/driver.hpp"

namespace overtake::loop {
namespace {

/// How often a refusal is thought over when nothing has changed, in seconds.
constexpr double kRetry = 1;
/// A pass that is still safe is not traded for a plan that takes this much longer.
constexpr double kLoyalty = 2;
constexpr double kSignalAhead = 2.5;
/// How far ahead the passing lane is worth seeing, in seconds of the ego's and oncoming travel.
constexpr double kLookAhead = 8;

double offset_after(const World& world, const Plan& plan, double t) {
  const PlanPoint point = point_at_time(plan.points, std::min(t, plan.points.back().t));
  return world.line.project(point.position(), world.start.s + point.s).offset;
}

bool is_out_of_lane(const World& world) {
  return std::abs(world.start.offset) >
         std::max(1.2 * world.lane_slack(), world.scene.road.lane_width / 4);
}

/// The first thing in the lane that the ego is catching up with.
std::optional<Row> lead_of(const World& world) {
  const std::vector<Row> rows = rows_ahead(world, LaneLine(world, finish_s(world)), 0);
  return rows.empty() ? std::nullopt : std::optional(rows.front());
}

/// The id of a lead that is near and hides a part of the passing lane.
std::optional<std::string> screen_of(const World& world) {
  const std::optional<Row> lead = lead_of(world);
  const double reach = kLookAhead * std::max(world.cruise_speed(), 3 * world.vehicle.wheelbase);
  if (!lead || lead->print.s.min > world.start.s + reach / 2) return std::nullopt;
  const Obstacle& obstacle = world.scene.obstacles[lead->obstacles.front()];
  const double offset = sign_of(world.scene.road.passing_side) * world.scene.road.lane_width;
  for (const double share : {0.25, 0.5, 1.0, 2.0}) {
    const Vec2 far = world.line.to_world({lead->print.s.max + share * reach, offset});
    if (hides(obstacle.box(), world.line.to_world({world.start.s, 0}), far)) return obstacle.id;
  }
  return std::nullopt;
}

class ReplanningDriver final : public Driver {
 public:
  explicit ReplanningDriver(PlanOptions planning)
      : planning_(std::move(planning)),
        can_edge_out_(planning_.planner.params.find("edge_out") == 0.0) {}

  std::optional<Plan> decide(const Situation& now) override {
    std::optional<Plan> fresh;
    if (now.held == nullptr || is_stale(now)) fresh = replan(now);
    report(now, fresh ? *fresh : *now.held);
    return fresh;
  }

 private:
  /// Whether the world or the vehicle is not where the latest check of the plan had them.
  [[nodiscard]] bool is_stale(const Situation& now) const {
    const World& world = now.world;
    const Plan& held = *now.held;
    const double tolerance = 0.02 * world.scale();
    if (held.points.size() == 1 && held.points.front().speed > 0) return true;
    if (!held.safe ||
        ((held.violation || held.points.size() == 1) && now.t >= checked_at_ + kRetry))
      return true;
    if (std::abs(held.points.front().pose().to_local(world.scene.ego.position()).x) >
        10 * tolerance)
      return true;
    const std::vector<Obstacle> expected = carried_on(checked_, world.route, now.t - checked_at_);
    return !std::ranges::equal(
        expected, world.scene.obstacles, [&](const Obstacle& a, const Obstacle& b) {
          const double far = 1 + norm(a.pose().position() - world.scene.ego.position()) /
                                     (10 * world.vehicle.wheelbase);
          return norm(a.pose().position() - b.pose().position()) + std::abs(a.speed - b.speed) +
                     std::abs(a.length - b.length) + std::abs(a.width - b.width) +
                     a.length / 2 * std::abs(wrap_angle(a.yaw - b.yaw)) <=
                 tolerance * far;
        });
  }

  std::optional<Plan> replan(const Situation& now) {
    checked_ = now.world.scene.obstacles;
    checked_at_ = now.t;
    PlanOptions options = planning_;
    options.previous = now.held;
    screen_ = can_edge_out_ && now.seen.has_shadows ? screen_of(now.world) : std::nullopt;
    if (screen_) options.planner.params.set("edge_out", 0.7 * now.world.lane_slack());
    Plan fresh = plan_overtake(now.world, options);
    if (now.held == nullptr) {
      now.journal.note(now.t, "replan", std::string(name_of(fresh.decision)), fresh.reason);
      return fresh;
    }
    const Plan& held = *now.held;
    const bool committed = held.decision == Decision::kOvertake && held.points.size() > 1;
    const bool worse =
        !fresh.safe ||
        (committed && (fresh.violation || fresh.points.back().t > held.points.back().t + kLoyalty));
    const bool differs = fresh.decision != held.decision;
    const std::optional<Violation> fault =
        worse || differs ? now.rehearser(held.points).violation : std::nullopt;
    if (worse && (!fault || (!fresh.safe && is_graze(*fault)))) return std::nullopt;

    const std::string why =
        fault ? fmt::format("on the old plan {}; the new one: {}", fault->message, fresh.reason)
              : fresh.reason;
    if (committed && (fresh.decision == Decision::kFollow || drops_back(now.world, fresh))) {
      now.journal.note(now.t, "abort", std::string(name_of(fresh.decision)), why);
    } else if (fault || (differs && !is_out_of_lane(now.world))) {
      now.journal.note(now.t, "replan", std::string(name_of(fresh.decision)), why);
    }
    return fresh;
  }

  /// Going on a little too near is better than braking that is not safe either.
  static bool is_graze(const Violation& fault) {
    return fault.kind == "clearance" && *fault.available > *fault.needed / 2;
  }

  /// Whether a vehicle that has begun to pull out is now to be back in lane, or at rest, before it
  /// is past what it set out to pass.
  static bool drops_back(const World& world, const Plan& plan) {
    if (std::abs(world.start.offset) < world.lane_slack()) return false;
    const Range lane = Range{0, 0}.grown(world.vehicle.width / 2);
    for (const Occupancy& one : occupancies_in(world, {world.start.s, world.goal_s()})) {
      if (one.speed < 0 || !one.print.offset.overlaps(lane) || one.print.s.middle() < world.start.s)
        continue;
      // One that is far ahead is another pass, not this one.
      if (one.print.s.min > world.start.s + 4 * (world.scene.ego.speed + world.vehicle.length()))
        return false;
      return std::ranges::any_of(plan.points, [&](const PlanPoint& point) {
        const RoadPoint place = world.line.project(point.position(), world.start.s + point.s);
        const bool behind = place.s < one.print.s.middle() + one.speed * point.t;
        return behind && (std::abs(place.offset) < world.lane_slack() / 2 ||
                          (&point == &plan.points.back() && point.speed == 0));
      });
    }
    return false;
  }

  void report(const Situation& now, const Plan& plan) const {
    const World& world = now.world;
    const double shift = offset_after(world, plan, kSignalAhead) - world.start.offset;
    const double lane = world.scene.road.lane_width;
    const Side side = shift > 0 ? Side::kLeft : Side::kRight;
    if (std::abs(shift) > lane / 4) {
      now.journal.indicate(
          now.t, side,
          shift * world.start.offset < 0 && is_out_of_lane(world) ? "to return" : "to pull out");
    } else if (std::abs(shift) < lane / 12 || now.journal.indicator() != side) {
      now.journal.indicate(now.t, std::nullopt, "the move is made");
    }
    std::string state = plan.decision == Decision::kFollow ? "following" : "driving";
    std::string reason = plan.reason;
    if (screen_ && plan.decision != Decision::kStop) {
      state = "edging out";
      reason = "to see past " + *screen_;
    }
    if (is_out_of_lane(world)) state = "passing";
    if (world.scene.ego.speed == 0 && point_at_time(plan.points, 1).speed == 0) {
      state = plan.points.back().speed == 0 && plan.points.back().s < world.scale() ? "stopped"
                                                                                    : "waiting";
    }
    now.journal.enter(now.t, state, state == "edging out" ? reason : plan.reason);
  }

  PlanOptions planning_;
  bool can_edge_out_;  ///< The planner has that parameter, and the user has left it alone.
  std::optional<std::string> screen_;
  std::vector<Obstacle> checked_;
  double checked_at_ = 0;
};

}  // namespace

std::unique_ptr<Driver> make_replanning_driver(const PlanOptions& planning) {
  return std::make_unique<ReplanningDriver>(planning);
}

}  // namespace overtake::loop
