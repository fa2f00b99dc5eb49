#include "overtake/control/tentacle_fan.hpp"

#include <algorithm>

namespace overtake {
namespace {

/// The clearance cost is one half for an obstacle this far along a tentacle.
constexpr double kHalfCostDistance = 20;
/// A tentacle is 7 s of travel less this long, but no shorter than a few lengths of the vehicle,
/// which a swerve needs.
constexpr double kLengthOffset = 5;
constexpr double kLeastLengths = 4;

/// In a swerve, passing within this much of the zone counts half in the clearance cost. A vehicle
/// that skimmed the zone would find itself inside it, and have to stop.
constexpr double kBerth = 0.4;

/// Steps along a tentacle, in its own frame.
struct Walker {
  const Tentacle& tentacle;
  double distance = 0;
  Vec2 position;
  Vec2 heading{1, 0};

  void go_to(double next) {
    const Vec2 turned = direction(tentacle.yaw_at(next));
    const double arc_over_mean = 1 + square(cross(heading, turned)) / 12;
    position = position + (next - distance) / 2 * arc_over_mean * (heading + turned);
    heading = turned;
    distance = next;
  }
};

/// The curvatures that the lateral limit allows, and that the steering can reach within `ramp`.
Range reachable(const Vehicle& vehicle, double curvature, double speed, double ramp) {
  const double pace = std::max(speed, kStandstill);
  const double grip = vehicle.max_lateral_accel / square(pace);
  const Range allowed{std::max(-grip, vehicle.curvature_of(vehicle.steer_range().min)),
                      std::min(grip, vehicle.curvature_of(vehicle.max_steer))};
  const double change = vehicle.max_steer_rate / vehicle.wheelbase * ramp / pace;
  return {allowed.clamp(curvature - change), allowed.clamp(curvature + change)};
}

}  // namespace

double Tentacle::curvature_at(double distance) const {
  return mix(start_curvature, curvature, std::min(distance / ramp, 1.0));
}

double Tentacle::yaw_at(double distance) const {
  const double on_ramp = std::min(distance, ramp);
  return curvature_at(on_ramp / 2) * on_ramp + curvature * (distance - on_ramp);
}

TentacleFan::TentacleFan(const World& world, const Trajectory& plan, const Params& params)
    : world_(world),
      plan_(plan),
      reaction_time_(params["reaction_time"]),
      lookahead_(params["aim_distance"]),
      lookahead_time_(params["aim_time"]),
      clearance_weight_(params["clearance_weight"]),
      heading_weight_(params["heading_weight"]),
      surroundings_(world, params["cell_size"]),
      tentacles_(params.integer("count")),
      road_s_(world.start.s) {}

/// The vehicle goes as the plan does, so it is not blocked by what the plan stops short of.
void TentacleFan::set_stations(const State& state, const Schedule& schedule) {
  const Vehicle& vehicle = world_.vehicle;
  const double length =
      std::max(Surroundings::kHorizon * state.speed - kLengthOffset * world_.scale(),
               kLeastLengths * vehicle.length());
  const double secure_time = std::max(reaction_time_, 0.6 * state.speed / vehicle.max_decel);
  const PlanPoint due = schedule.due_at(state.t);
  const double haste = std::max(state.speed - due.speed, 0.0);
  const double step = std::min(0.2, surroundings_.zone_radius() / (state.speed + 1e-3));
  stations_.clear();
  secure_stations_ = 0;
  for (int i = 1; i * step < 2 * Surroundings::kHorizon; ++i) {
    const double later = i * step;
    const double distance = std::min(schedule.due_at(state.t + later).s - due.s + haste * later,
                                     (state.speed + vehicle.max_accel * later / 2) * later);
    const bool secure = later < secure_time + step - 1e-6;
    if (distance > surroundings_.reach() || (distance > length && !secure)) break;
    stations_.push_back({distance, later});
    if (secure) secure_stations_ = stations_.size();
  }
}

std::optional<double> TentacleFan::plan_blocked_at(const State& state, double from) const {
  for (const Station& station : stations_) {
    const PlanPoint point = point_at_distance(plan_, from + station.distance);
    if (surroundings_.blocks(state.pose().to_local(point.position()),
                             direction(point.yaw - state.yaw), station.later)) {
      return station.distance;
    }
  }
  return std::nullopt;
}

/// How far the front wheels, the nose or the tail are over the road's edge; negative inside it.
double TentacleFan::off_road(Vec2 position, Vec2 heading, double near_s) const {
  const Vehicle& vehicle = world_.vehicle;
  const auto excess = [&](double ahead, Surface surface) {
    const RoadPoint point = world_.line.project(position + ahead * heading, near_s + ahead);
    const Range edges = world_.route.edges(point.s, surface);
    return std::max(point.offset - edges.max, edges.min - point.offset) + vehicle.width / 2;
  };
  return std::max({excess(vehicle.wheelbase, Surface::kDrivable),
                   excess(vehicle.front(), Surface::kSweepable),
                   excess(-vehicle.rear_overhang, Surface::kSweepable)});
}

void TentacleFan::classify(Tentacle& tentacle, const Pose& origin, const Outlook& outlook) const {
  const Vec2 ahead = direction(origin.yaw);
  const auto turned = [&](Vec2 local) { return local.x * ahead + local.y * left_of(ahead); };
  Walker walker{tentacle};
  double edges_seen_to = 0;
  double roomy_distance = kInfinity;
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    walker.go_to(stations_[i].distance);
    const auto is_occupied = [&](double aside) {
      return surroundings_.blocks(walker.position + aside * left_of(walker.heading), walker.heading,
                                  stations_[i].later);
    };
    bool blocked = is_occupied(0);
    if (!blocked && walker.distance <= outlook.road_distance &&
        walker.distance > edges_seen_to + outlook.road_distance / 8) {
      edges_seen_to = walker.distance;
      blocked = off_road(origin.position() + turned(walker.position), turned(walker.heading),
                         road_s_ + walker.position.x) > outlook.off_road + 1e-6;
    }
    if (blocked ||
        (outlook.berth > 0 && (is_occupied(outlook.berth) || is_occupied(-outlook.berth)))) {
      roomy_distance = std::min(roomy_distance, walker.distance);
    }
    if (!blocked) continue;
    tentacle.free_distance = walker.distance;
    tentacle.navigable = i >= secure_stations_;
    break;
  }
  const auto cost = [&](double free) {
    return 2 - 2 / (1 + std::pow(3, -free / (kHalfCostDistance * world_.scale())));
  };
  tentacle.clearance_cost = (cost(tentacle.free_distance) + cost(roomy_distance)) / 2;
}

/// From the plan, at the end of the ramp. The offset is the one at which the vehicle could level
/// out from there, so that it does not swing across the plan.
double TentacleFan::deviation(const Tentacle& tentacle, const State& state, double from) const {
  const Pose origin = state.pose();
  Walker walker{tentacle};
  for (int i = 1; i <= 4; ++i) walker.go_to(tentacle.ramp * i / 4);
  const PathFoot foot = foot_on(plan_, origin.to_world(walker.position), from + tentacle.ramp);
  const double heading = wrap_angle(origin.yaw + tentacle.yaw_at(tentacle.ramp) - foot.point.yaw);
  const double easy_turn = std::min(world_.vehicle.max_curvature(),
                                    world_.vehicle.max_lateral_accel / square(state.speed + 1e-3)) /
                           2;
  const double run_out = tentacle.ramp / 3 + std::abs(heading) / (2 * easy_turn);
  return std::abs(foot.offset + run_out * std::sin(heading)) +
         heading_weight_ * world_.scale() * std::abs(heading);
}

const std::vector<Tentacle>& TentacleFan::spread(const State& state, double curvature,
                                                 const Schedule& schedule) {
  const PathFoot foot = schedule.foot_of(state);
  road_s_ = world_.line.project(state.position(), road_s_).s;
  set_stations(state, schedule);
  surroundings_.look(state.pose(), state.t, stations_.empty() ? 0 : stations_.back().distance);
  const double ramp = std::max(lookahead_, lookahead_time_ * state.speed);
  // No clothoid follows an S-bend for long, so what it meets after parting from a plan that is free
  // says little. Edges then count up to where it is to meet the plan, and obstacles up to L_c.
  const std::optional<double> blocked_at = plan_blocked_at(state, foot.point.s);
  Outlook outlook{ramp, std::max(off_road(state.position(), direction(state.yaw), road_s_), 0.0)};
  if (blocked_at) {
    outlook.road_distance = std::max(ramp, *blocked_at + world_.vehicle.length());
    outlook.berth = kBerth * world_.scale();
  } else {
    stations_.resize(secure_stations_);
  }

  Range fan = reachable(world_.vehicle, curvature, state.speed, ramp);
  if (world_.scene.road.passing_side == Side::kLeft) std::swap(fan.min, fan.max);
  Range deviations;
  for (std::size_t i = 0; i < tentacles_.size(); ++i) {
    const double place = static_cast<double>(i) / static_cast<double>(tentacles_.size() - 1);
    Tentacle& tentacle = tentacles_[i] = {curvature, mix(fan.min, fan.max, place), ramp};
    classify(tentacle, state.pose(), outlook);
    tentacle.trajectory_cost = deviation(tentacle, state, foot.point.s);
    deviations.include(tentacle.trajectory_cost);
  }
  for (Tentacle& tentacle : tentacles_) {
    tentacle.trajectory_cost =
        (tentacle.trajectory_cost - deviations.min) / std::max(deviations.size(), 1e-9);
  }
  return tentacles_;
}

const Tentacle& TentacleFan::best() const {
  const auto cost = [&](const Tentacle& one) {
    return mix(one.trajectory_cost, one.clearance_cost, clearance_weight_);
  };
  return *std::ranges::min_element(tentacles_, [&](const Tentacle& a, const Tentacle& b) {
    if (a.navigable != b.navigable) return a.navigable;
    if (!a.navigable && a.free_distance != b.free_distance)
      return a.free_distance > b.free_distance;
    return cost(a) < cost(b) - 1e-6;
  });
}

}  // namespace overtake
