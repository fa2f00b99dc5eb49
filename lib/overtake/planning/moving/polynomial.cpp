// The manoeuvre planner of Chebly et al. 2017: it follows the lead, and overtakes from the first
// moment at which every condition holds (their Fig. 1).

#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/moving/lead.hpp"
#include "overtake/planning/moving/legs.hpp"
#include "overtake/planning/moving/polynomial_phases.hpp"
#include "overtake/planning/moving/quintic.hpp"

namespace overtake::moving {
namespace {

constexpr double kTick = 0.1;
/// The passing lane is free if nothing in it comes within this many seconds of the ego.
constexpr double kFreeTime = 1;

/// Where the ego is at one moment. The speed is along the road's line.
struct Sample {
  double t = 0;
  double s = 0;
  double speed = 0;
  Lateral share;  ///< Of the way to the passing lane, with its derivatives by s.
};

/// One manoeuvre that could start now, or why none can.
struct Attempt {
  Phases phases;
  Side side = Side::kLeft;
  double offset = 0;
  std::vector<Sample> samples;  ///< Without the present one.
};

/// Adds a phase in which the share goes from `from` to `to` along the quintic y(t) of Eqs. 1 and 3.
void add_phase(std::vector<Sample>& samples, const Phase& phase, double from, double to) {
  const Sample start = samples.back();
  const Quintic lateral({from}, {to}, phase.duration);
  const std::size_t steps = step_count(phase.duration, kTick);
  for (std::size_t i = 1; i <= steps; ++i) {
    const double t = phase.duration * static_cast<double>(i) / static_cast<double>(steps);
    const double speed = phase.speed_at(t);
    const Lateral y = lateral.at(t);
    const double slope = y.slope / speed;
    samples.push_back({start.t + t,
                       start.s + phase.distance_at(t),
                       speed,
                       {y.offset, slope, (y.bend - slope * phase.accel_at(t)) / square(speed)}});
  }
}

class Overtaker {
 public:
  Overtaker(const World& world, const LaneLine& lane, Row row, const PhaseRules& rules)
      : world_(world), lane_(lane), row_(std::move(row)), rules_(rules) {}

  Leg plan() {
    const double stretch =
        std::hypot(1 - world_.line.at(world_.start.s).curvature * world_.start.offset,
                   ego_lateral(world_).slope);
    std::vector<Sample> drive{{0, world_.start.s, world_.scene.ego.speed / std::max(stretch, 0.1)}};
    std::optional<Phases> refused;
    while (drive.back().s < finish_s(world_) && drive.back().t < kMaxDuration / 2) {
      const Sample now = drive.back();
      const Lead lead = lead_at(world_, row_, now.t);
      const Encounter encounter{now.s, now.speed, lead.s.min - now.s - world_.vehicle.front(),
                                lead.speed, lead.s.size()};
      Attempt attempt = attempt_at(now, encounter);
      if (!attempt.phases.refusal) return overtaking(std::move(drive), attempt);
      if (!attempt.phases.refusal->t) attempt.phases.refusal->t = now.t;
      if (!refused || tells_more(*attempt.phases.refusal, *refused->refusal)) {
        refused = std::move(attempt.phases);
      }
      const double speed = following_speed(encounter);
      if (encounter.gap < 0 || (lead.speed == 0 && speed < kStandstill)) return refusing(*refused);
      drive.push_back({now.t + kTick, now.s + (now.speed + speed) / 2 * kTick, speed});
    }
    Leg leg = refusing(*refused);
    if (row_.speed == 0) return leg;
    leg.points = trajectory_of(drive, 0);
    leg.decision = Decision::kFollow;
    leg.reason = fmt::format("follows, as {}", leg.refusal->message);
    if (!leg.remedy.empty()) leg.reason += "; " + leg.remedy;
    leg.is_last = true;
    return leg;
  }

 private:
  /// The first refusal is the one to report, unless the ego was then too slow to start.
  static bool tells_more(const Violation& later, const Violation& first) {
    if (first.kind != "steering") return first.kind == "passing_speed" && later.kind != first.kind;
    if (later.kind != first.kind) return later.kind == "lane_occupied" || later.kind == "road_end";
    return *later.needed * *first.available < *first.needed * *later.available;
  }

  /// The two-second rule, V = gap / 2 s, and braking in time to keep it.
  [[nodiscard]] double following_speed(const Encounter& now) const {
    const Vehicle& vehicle = world_.vehicle;
    const double braking = square(now.speed) / (2 * rules_.decel) + vehicle.length();
    const double bend = sharpest_bend(world_, {now.s, now.s + braking});
    const double desired = std::min({world_.cruise_speed(), rules_.lane_speed,
                                     std::sqrt(0.8 * vehicle.max_lateral_accel / (bend + 1e-12))});
    const double least_gap = world_.scene.task.clearance + vehicle.wheelbase / 2;
    const double spare = now.gap - std::max(rules_.time_gap * now.lead_speed, least_gap);
    const double behind =
        now.lead_speed + std::copysign(std::sqrt(2 * rules_.decel * std::abs(spare)), spare);
    const double safe =
        std::min(now.gap / rules_.time_gap, spare > 0 || now.gap < least_gap ? behind : kInfinity);
    const double closing = std::max(now.speed - now.lead_speed, 0.0);
    const double needed = square(closing) / (2 * std::max(now.gap - least_gap, 1e-3));
    const double decel = std::min(std::max(rules_.decel, 1.2 * needed), vehicle.max_decel);
    return std::clamp(std::min(desired, safe), std::max(now.speed - decel * kTick, 0.0),
                      now.speed + rules_.accel * kTick);
  }

  Attempt attempt_at(const Sample& now, const Encounter& encounter) {
    const auto refuse = [](std::optional<Violation> why) {
      return Attempt{{.refusal = std::move(why)}};
    };
    if (auto why = speed_rule(world_, rules_, encounter)) return refuse(std::move(why));
    Row row = row_;
    row.speed = encounter.lead_speed;
    row.print.s.min = now.s + world_.vehicle.front() + encounter.gap;
    row.print.s.max = row.print.s.min + encounter.lead_length;
    const Passage passage = passage_past(world_, std::move(row), now.s, encounter.gap,
                                         passing_speed(world_, rules_, encounter));
    if (passage.refusal) return refuse(passage.refusal);
    const double offset = next_lane_offset(world_, passage);
    const double shift = std::max(std::abs(offset - lane_.settled(now.s)), 1e-3);
    Attempt attempt{phases_for(world_, rules_, encounter, shift), passage.side, offset};
    Phases& phases = attempt.phases;
    if (!phases.refusal) {
      phases.refusal = ends_too_late(world_, now.s + phases.distance(), phases.back.to_speed);
    }
    if (phases.refusal) return attempt;
    attempt.samples = {now};
    add_phase(attempt.samples, phases.out, 0, 1);
    add_phase(attempt.samples, phases.beside, 1, 1);
    add_phase(attempt.samples, phases.back, 1, 0);
    phases.refusal = lane_occupied(attempt);
    attempt.samples.erase(attempt.samples.begin());
    return attempt;
  }

  /// The moving obstacles other than the lead. Each tick's are worked out once.
  const std::vector<Occupancy>& traffic_at(double t) {
    const auto tick = static_cast<std::size_t>(t / kTick + 0.501);
    while (traffic_.size() <= tick) {
      const double time = static_cast<double>(traffic_.size()) * kTick;
      std::vector<Occupancy>& all = traffic_.emplace_back();
      for (const std::size_t obstacle : world_.traffic.moving()) {
        if (std::ranges::count(row_.obstacles, obstacle) > 0) continue;
        for (const Occupancy& one : occupancies_of(world_, obstacle, time)) all.push_back(one);
      }
    }
    return traffic_[tick];
  }

  std::optional<Violation> lane_occupied(const Attempt& attempt) {
    const Vehicle& vehicle = world_.vehicle;
    const double clearance = world_.scene.task.clearance;
    const Range band = Range{attempt.offset, attempt.offset}.grown(vehicle.width / 2 + clearance);
    for (const Sample& ego : attempt.samples) {
      const Range body{ego.s - vehicle.rear_overhang, ego.s + vehicle.front()};
      for (const Occupancy& one : traffic_at(ego.t)) {
        const double margin = clearance + kFreeTime * std::abs(one.speed - ego.speed);
        if (!one.print.offset.overlaps(band) || !one.print.s.overlaps(body.grown(margin))) continue;
        const std::string& id = world_.scene.obstacles[one.obstacle].id;
        const double s = one.print.s.middle() - world_.start.s;
        return Violation{
            .kind = "lane_occupied",
            .message = fmt::format("{} is in the passing lane at s = {:.1f} m, t = {:.1f} s", id, s,
                                   ego.t),
            .obstacle = id,
            .t = ego.t,
            .s = s,
            .position = world_.line.to_world({one.print.s.middle(), one.print.offset.middle()})};
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Trajectory trajectory_of(const std::vector<Sample>& samples, double offset) const {
    Trajectory points;
    for (const Sample& sample : samples) {
      const LinePoint line = world_.line.at(sample.s);
      const Lateral lateral =
          blend(lateral_at(world_, std::cref(lane_), sample.s), offset, sample.share);
      PlanPoint& point = points.emplace_back(path_point(line, lateral));
      point.t = sample.t;
      point.speed = sample.speed * std::hypot(1 - line.curvature * lateral.offset, lateral.slope);
    }
    measure(points);
    return points;
  }

  [[nodiscard]] Leg overtaking(std::vector<Sample> drive, const Attempt& attempt) const {
    const Sample start = drive.back();
    const Phases& phases = attempt.phases;
    drive.insert(drive.end(), attempt.samples.begin(), attempt.samples.end());
    Leg leg{{.points = trajectory_of(drive, attempt.offset), .figures = phases.figures}};
    leg.refusal = still_ahead(world_, row_, leg.points.back());
    if (leg.refusal) return {{.refusal = leg.refusal, .figures = leg.figures}};
    leg.figures.set("start_time", start.t);
    leg.reason = describe_pass(world_, row_.obstacles, attempt.side);
    Sketch& ends = leg.sketches.emplace_back(Sketch{"phases"});
    for (const double t : {0.0, phases.out.duration, phases.out.duration + phases.beside.duration,
                           phases.duration()}) {
      ends.points.push_back(point_at_time(leg.points, start.t + t).position());
    }
    return leg;
  }

  [[nodiscard]] Leg refusing(const Phases& phases) const {
    Leg leg{{.refusal = phases.refusal, .figures = phases.figures}};
    constexpr std::string_view kLead = "{lead}";
    if (const std::size_t at = leg.refusal->message.find(kLead); at != std::string::npos) {
      leg.refusal->message.replace(at, kLead.size(), ids_of(world_, row_.obstacles));
      leg.refusal = refusal_at(world_, row_, *leg.refusal);
    }
    if (phases.gap_needed)
      leg.remedy =
          fmt::format("the lane change needs a gap of {:.1f} m", *phases.gap_needed + 0.05);
    return leg;
  }

  const World& world_;
  const LaneLine& lane_;
  Row row_;
  const PhaseRules& rules_;
  std::vector<std::vector<Occupancy>> traffic_;
};

Proposal proposal_by(const World& start, const PhaseRules& rules) {
  return leg_by_leg(start, [&](const World& world, const LaneLine& lane) {
    // Two lane changes take up to about 10 s.
    const double least_gap = rules.margin_after + world.vehicle.length() + rules.margin_before +
                             10 * world.cruise_speed();
    const std::vector<Row> rows = rows_ahead(world, lane, least_gap);
    return rows.empty() ? Leg{} : Overtaker(world, lane, rows.front(), rules).plan();
  });
}

Proposal propose(const Request& request, Params& params) {
  PhaseRules rules(request.world, params);
  if (std::optional<Proposal> same = carried_on(request)) return std::move(*same);
  const auto is_safe = [&](const Proposal& one) {
    return !request.rehearser(one.points).violation;
  };
  Proposal proposal = proposal_by(request.world, rules);
  if (proposal.points.empty() || is_safe(proposal)) return proposal;
  if (proposal.decision == Decision::kFollow) {
    // The two-second rule knows only the lead. The shared step gives way to everything.
    proposal.points.clear();
    return proposal;
  }
  // The quickest return swings long overhangs far out, and Eq. 20 allows any slower one.
  rules.return_stretch = 1.6;
  Proposal gentler = proposal_by(request.world, rules);
  const bool passes = !gentler.points.empty() && gentler.decision == Decision::kOvertake;
  return passes && is_safe(gentler) ? gentler : proposal;
}

}  // namespace
}  // namespace overtake::moving

namespace overtake {

Planner polynomial_planner() {
  constexpr ParamKind kReal = ParamKind::kReal;
  // clang-format off
  const ParamSpecs specs{
      {"speed_margin", "m/s", {0, 50}, {}, "how much slower a moving lead must be; 20 km/h, or a third of the top speed if less"},
      {"time_gap", "s", {0.1, 10}, 2, "the time gap behind the lead, and ahead of it after returning"},
      {"margin_before", "m", {0, 200}, {}, "m_s, the gap on reaching the passing lane; 3 m, less for a model", kReal, {1, 10}},
      {"margin_after", "m", {0, 200}, {}, "m_s2, the lead over it on leaving that lane; likewise", kReal, {1, 10}},
      {"accel", "m/s2", {0.01, 50}, {}, "a_x,max; the vehicle's limit"},
      {"decel", "m/s2", {0.01, 50}, {}, "-a_x,min; 0.4 of the vehicle's limit"},
      {"lateral_accel", "m/s2", {0.01, 50}, {}, "a_y,max, either way; the vehicle's limit", kReal, {0.5, 4}},
      {"lane_speed", "m/s", {0.01, 150}, {}, "the limit in the ego's lane; the road's or the vehicle's"},
      {"passing_speed", "m/s", {0.01, 150}, {}, "the limit in the passing lane; likewise"}};
  // clang-format on
  return {
      {"polynomial", "three polynomial phases within the road rules (Chebly et al. 2017)", specs},
      "tentacles",
      moving::propose};
}

}  // namespace overtake
