#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "overtake/planning/fall_back.hpp"
#include "overtake/simulation/loop/driver.hpp"
#include "overtake/simulation/loop/staged_pass.hpp"

namespace overtake::loop {
namespace {

/// The corridor reaches this many seconds of travel past the place where braking must begin.
constexpr double kWarning = 1;

Plan plan_from(const Rehearsal& rehearsal, Decision decision) {
  return {.decision = decision, .safe = !rehearsal.violation, .points = rehearsal.points};
}

/// Malayjerdi et al. 2022, Figure 5. With another planner than `sigmoid`, that planner takes over
/// from the pause until the vehicle is back in its lane.
class ShuttleDriver final : public Driver {
 public:
  ShuttleDriver(const PlanOptions& planning, double pause) : planning_(planning), pause_(pause) {}

  std::optional<Plan> decide(const Situation& now) override {
    if (!shape_) {
      Params params = with_defaults(planner_named("sigmoid").params,
                                    is_staged() ? planning_.planner.params : Params{});
      shape_.emplace(now.world, params);
    }
    if (pass_) return go_on_passing(now);
    if (delegate_ && !is_back_in_lane(now)) return delegate_->decide(now);
    delegate_.reset();
    return watch_corridor(now);
  }

  [[nodiscard]] bool is_pausing() const override { return pausing_; }

 private:
  [[nodiscard]] bool is_staged() const { return planning_.planner.name == "sigmoid"; }

  bool is_back_in_lane(const Situation& now) {
    const double offset = std::abs(now.world.start.offset);
    pulled_out_ = pulled_out_ || offset > now.world.lane_slack();
    return pulled_out_ && offset < now.world.lane_slack() / 4;
  }

  /// The first standing row in the detection corridor, which is a little wider than the vehicle.
  [[nodiscard]] std::optional<Row> row_in_corridor(const World& world, const LaneLine& lane) const {
    const double speed = world.scene.ego.speed;
    const double reach = shape_->obstacle_distance +
                         square(speed) / (2 * gentle_decel(world.vehicle)) +
                         kWarning * std::max(speed, world.scale());
    const std::vector<Row> rows = rows_ahead(world, lane, 0);
    if (rows.empty() || rows.front().speed > 0 || rows.front().print.s.min > world.start.s + reach)
      return std::nullopt;
    return rows.front();
  }

  std::optional<Plan> watch_corridor(const Situation& now) {
    const World& world = now.world;
    const LaneLine lane(world, finish_s(world));
    const std::optional<Row> row = row_in_corridor(world, lane);
    pausing_ = false;
    if (!row) {
      const bool was_held_up = stopped_at_ || now.journal.state() == "stopping";
      now.journal.indicate(now.t, std::nullopt, "it keeps its lane");
      now.journal.enter(now.t, "driving",
                        was_held_up ? "the obstacle has moved off" : "the corridor is clear");
      stopped_at_.reset();
      const FallBack fall = fall_back(world, now.rehearser);
      return plan_from(fall.rehearsal, fall.decision);
    }
    const std::string id = ids_of(world, row->obstacles);
    if (!stopped_at_ && now.journal.state() != "stopping")
      now.journal.enter(now.t, "stopping", id + " stands in the corridor");
    if (world.scene.ego.speed > 0) return stop_before(now, *row, lane);
    if (!stopped_at_) {
      stopped_at_ = now.t;
      now.journal.enter(now.t, "paused", fmt::format("{} may yet drive off", id));
    }
    pausing_ = now.t < *stopped_at_ + pause_ - 1e-6;
    std::optional<Plan> plan = pausing_ ? std::nullopt : pull_out(now);
    return plan ? plan : plan_from(stop_at_once(world, now.rehearser).rehearsal, Decision::kStop);
  }

  /// At P0, if gentle braking allows.
  [[nodiscard]] Plan stop_before(const Situation& now, const Row& row, const LaneLine& lane) const {
    const World& world = now.world;
    const Path path = path_from_offsets(
        world, {world.start.s, std::max(row.print.s.min, world.start.s + world.scale())}, lane);
    const double gentle = square(world.scene.ego.speed) / (2 * gentle_decel(world.vehicle));
    const double distance =
        std::max(row.print.s.min - shape_->obstacle_distance - world.start.s, gentle);
    const Rehearsal& rehearsal =
        now.rehearser(timed(world, path, {.stop_at = distance, .yields = true}));
    return plan_from(rehearsal.violation ? fall_back(world, now.rehearser).rehearsal : rehearsal,
                     Decision::kStop);
  }

  std::optional<Plan> pull_out(const Situation& now) {
    if (!is_staged()) {
      stopped_at_.reset();
      pulled_out_ = false;
      delegate_ = make_replanning_driver(planning_);
      return delegate_->decide({now.t, now.world, now.seen, nullptr, now.rehearser, now.journal});
    }
    const StandingRows rows(now.world, 0);
    if (rows.passes.empty()) {
      now.journal.enter(now.t, "waiting",
                        rows.refusal ? rows.refusal->message : "there is no way past");
      return std::nullopt;
    }
    const StagedPass pass(now.world, *shape_, rows.passes.front());
    const Rehearsal& rehearsal = rehearse(now, pass);
    if (rehearsal.violation) {
      now.journal.enter(now.t, "waiting", "on pulling out " + rehearsal.violation->message);
      // Traffic goes by in the end, so it is worth waiting for.
      pausing_ = std::ranges::any_of(now.world.scene.obstacles, [&](const Obstacle& obstacle) {
        return obstacle.id == rehearsal.violation->obstacle && obstacle.speed > 0;
      });
      return std::nullopt;
    }
    pass_ = pass;
    stopped_at_.reset();
    now.journal.indicate(now.t, pass.side(), "to pull out");
    now.journal.enter(now.t, "stage I",
                      describe_pass(now.world, rows.passes.front().row.obstacles, pass.side()));
    return plan_from(rehearsal, Decision::kOvertake);
  }

  /// Through the pass, and then up to whatever stands in the lane after it.
  static const Rehearsal& rehearse(const Situation& now, const StagedPass& pass) {
    const Path path = pass.path(now.world);
    const auto out = std::ranges::find_if(path.rbegin(), path.rend(), [&](const PlanPoint& p) {
      return std::abs(now.world.line.project(p.position(), now.world.start.s + p.s).offset) >
             now.world.lane_slack() / 2;
    });
    Pace pace;
    const double back = out == path.rend() ? 0 : out->s;
    if (const auto obstruction = first_obstruction(now.world, path, back))
      pace.stop_at = obstruction->stop_at;
    return now.rehearser(timed(now.world, path, pace));
  }

  void advance_stage(const Situation& now) {
    const World& world = now.world;
    if (pass_->is_released()) return;
    if (pass_->has_pulled_out(world) || pass_->is_at_end(world)) {
      now.journal.indicate(now.t, std::nullopt, "it is in the passing lane");
      now.journal.enter(now.t, "passing",
                        "it keeps out until the side is free and the length is known");
    }
    if (!pass_->is_at_end(world)) return;
    const std::string& found = now.seen.beside[static_cast<std::size_t>(opposite(pass_->side()))];
    if (!found.empty()) {
      if (std::exchange(veto_, found) != found)
        now.journal.note(now.t, "veto", found, "the side box holds " + found);
      return;
    }
    veto_.clear();
    pass_->release(world);
    now.journal.indicate(now.t, opposite(pass_->side()), "to return");
    now.journal.enter(now.t, "stage II", "the side box is free and the row's end is behind");
  }

  std::optional<Plan> go_on_passing(const Situation& now) {
    if (pass_->is_over(now.world)) {
      pass_.reset();
      return watch_corridor(now);
    }
    pass_->update(now.world);
    advance_stage(now);
    const Rehearsal& rehearsal = rehearse(now, *pass_);
    if (!rehearsal.violation) return plan_from(rehearsal, Decision::kOvertake);
    const Violation fault = *rehearsal.violation;
    const Trajectory points = rehearsal.points;
    // Short of the trouble on the same path, if that is safe: it may clear, or prove less than it
    // looks.
    const double stop_at = point_at_time(points, *fault.t).s - 2 * now.world.vehicle.length();
    const Rehearsal& short_of = now.rehearser(timed(now.world, points, {.stop_at = stop_at}));
    if (!short_of.violation) return plan_from(short_of, Decision::kStop);
    now.journal.note(now.t, "abort", "stop", "on the planned path " + fault.message);
    pass_.reset();
    return watch_corridor(now);
  }

  PlanOptions planning_;
  double pause_;
  std::optional<SigmoidShape> shape_;
  std::optional<double> stopped_at_;
  bool pausing_ = false;
  std::optional<StagedPass> pass_;
  std::string veto_;
  std::unique_ptr<Driver> delegate_;
  bool pulled_out_ = false;
};

}  // namespace

std::unique_ptr<Driver> make_shuttle_driver(const PlanOptions& planning, double pause) {
  return std::make_unique<ShuttleDriver>(planning, pause);
}

}  // namespace overtake::loop
