#include "overtake/planning/auto/speed_optimiser.hpp"

#include <algorithm>

#include "overtake/optim/stage_qp.hpp"
#include "overtake/planning/auto/windows.hpp"
#include "overtake/safety/check.hpp"

namespace overtake::automatic {
namespace {

using Qp = StageQp<3, 1>;
enum Variable : std::size_t { kDistance, kSpeed, kLastAccel, kAccel };

constexpr double kTick = 0.4;
constexpr std::size_t kPointsPerTick = 4;
constexpr double kLimitShare = 0.97;
/// A target may be passed by this factor before the vehicle slows for it, since the path aims at
/// it.
constexpr double kTargetSlack = 1.12;
constexpr double kRest = 0.02;

/// The speed allowed at each point of a path, with the braking for later points.
class Ceiling {
 public:
  Ceiling(const World& world, const Path& path, double lateral_accel, double lateral_jerk,
          double steer_rate, double top_speed)
      : path_(path), speeds_(path.size(), top_speed) {
    for (std::size_t i = 0; i + 1 < path.size(); ++i) {
      const PlanPoint& a = path[i];
      const PlanPoint& b = path[i + 1];
      const double turn =
          std::abs(world.vehicle.steer_for(b.curvature) - world.vehicle.steer_for(a.curvature)) +
          1e-12;
      const double limit = std::min(
          {std::sqrt(lateral_accel /
                     (std::max(std::abs(a.curvature), std::abs(b.curvature)) + 1e-12)),
           std::cbrt(lateral_jerk * (b.s - a.s) / (std::abs(b.curvature - a.curvature) + 1e-12)),
           steer_rate * (b.s - a.s) / turn});
      for (const std::size_t k : {i, i + 1})
        speeds_[k] = std::min(speeds_[k], std::max(limit, 0.1 * world.scale()));
    }
  }

  void end_at(double speed, double decel) {
    speeds_.back() = std::min(speeds_.back(), speed);
    for (std::size_t i = speeds_.size() - 1; i-- > 0;) {
      speeds_[i] = std::min(speeds_[i], std::sqrt(square(speeds_[i + 1]) +
                                                  2 * decel * (path_[i + 1].s - path_[i].s)));
    }
  }

  [[nodiscard]] double at(double distance) const {
    const auto i = static_cast<std::size_t>(
        std::ranges::upper_bound(path_, distance, {}, &PlanPoint::s) - path_.begin());
    if (i == 0 || i == path_.size()) return i == 0 ? speeds_.front() : speeds_.back();
    return std::sqrt(mix(square(speeds_[i - 1]), square(speeds_[i]),
                         (distance - path_[i - 1].s) / (path_[i].s - path_[i - 1].s)));
  }

 private:
  const Path& path_;
  std::vector<double> speeds_;
};

/// Where the task is done and the path has settled in its lane for good.
double finish_of(const Space& space, const RoadPath& road_path) {
  std::size_t last = road_path.places.size() - 1;
  const double finish = finish_s(space.world);
  for (; last > 0 && road_path.places[last].s > finish; --last) {
    const RoadPoint& before = road_path.places[last - 1];
    if (std::abs(before.offset - space.lane.settled(before.s)) > space.world.lane_slack() / 4)
      break;
  }
  return std::min(std::max(road_path.path[last].s, road_path.distance_at(finish)),
                  road_path.path.back().s);
}

class Problem {
 public:
  Problem(const Space& space, const Style& style, const Goal& goal, const RoadPath& road_path,
          const Itinerary& itinerary)
      : world_(space.world),
        style_(style),
        path_(road_path.path),
        stops_(goal.stop_at < kInfinity),
        end_(stops_ ? path_.back().s : finish_of(space, road_path)),
        comfort_(world_, path_, kTargetSlack * style.total_lateral_accel, 1.5 * style.lateral_jerk,
                 kTargetSlack * style.steer_rate, world_.cruise_speed()),
        limit_(world_, path_, kLimitShare * world_.vehicle.max_lateral_accel, kInfinity,
               kLimitShare * world_.vehicle.max_steer_rate,
               std::min(world_.vehicle.max_speed,
                        std::max(world_.cruise_speed(), world_.scene.ego.speed))) {
    const double room =
        stops_
            ? 0
            : 0.85 * braking_room(world_, road_path.places.back(), itinerary.stops.back().t).speed;
    const double end_speed = stops_ ? 0 : std::max(room, 0.2 * world_.scale());
    comfort_.end_at(end_speed, style.decel);
    limit_.end_at(stops_ ? kInfinity : end_speed, 0.9 * world_.vehicle.max_decel);
    free_time_ = static_cast<double>(rough_drive(nullptr, road_path).size()) * kTick;
    guess_ = rough_drive(space.movers.empty() ? nullptr : &itinerary, road_path);
    const std::size_t count = guess_.size() + guess_.size() / 6 + 6;
    while (guess_.size() < count)
      guess_.push_back(guess_.back() + comfort_.at(guess_.back()) * kTick);
    for (const double distance : guess_) {
      const double s = road_path.s_at(distance);
      out_of_lane_.push_back(std::abs(itinerary.at_place(s).offset - space.cell_at(s).lane) >
                             world_.lane_slack());
    }
    windows_ = windows_along(space, style, road_path, itinerary, kTick, count);
  }

  /// The ceilings depend on where the vehicle is, so they are looked up again for each solution.
  std::optional<Timing> solve(std::optional<double> start_accel) {
    std::vector<Range> ceilings(guess_.size(), {kInfinity, kInfinity});
    Qp::Trajectory solution;
    for (int round = 0; round < 5; ++round) {
      bool settled = round > 0;
      for (std::size_t k = 1; k < guess_.size(); ++k) {
        const Range now = ceilings_at(k);
        const bool over = round > 0 &&
                          solution[k][kSpeed] > std::min(1.04 * now.min, 1.01 * now.max) + 0.01 &&
                          (now.min < 0.98 * ceilings[k].min || now.max < 0.99 * ceilings[k].max);
        settled = settled && !over;
        ceilings[k] = round < 2 ? now
                                : Range{std::min(now.min, ceilings[k].min),
                                        std::min(now.max, ceilings[k].max)};
      }
      if (settled) break;
      QpSolution<3, 1> result = solve_qp(programme(ceilings, start_accel), {.tolerance = 1e-6});
      if (result.status != QpStatus::kSolved) return std::nullopt;
      solution = std::move(result.variables);
      for (std::size_t k = 0; k < guess_.size(); ++k) guess_[k] = solution[k][kDistance];
    }
    Trajectory points = points_of(solution);
    const double delay = points.back().t - free_time_;
    return Timing{std::move(points), delay};
  }

 private:
  /// The distance at each tick, as fast as is comfortable and no faster than the itinerary, if
  /// there is one.
  [[nodiscard]] std::vector<double> rough_drive(const Itinerary* itinerary,
                                                const RoadPath& road_path) const {
    std::vector<double> distances{0};
    double speed = world_.scene.ego.speed;
    while (distances.back() < end_ - 0.01 &&
           static_cast<double>(distances.size()) * kTick < kMaxDuration / 2) {
      const double s = distances.back();
      const double next =
          std::max({std::min(speed + style_.accel * kTick, comfort_.at(s + speed * kTick)),
                    speed - style_.firm_decel * kTick, 0.1 * world_.scale()});
      double reached = s + (speed + next) / 2 * kTick;
      const double t = static_cast<double>(distances.size()) * kTick;
      if (itinerary != nullptr && t < itinerary->stops.back().t) {
        reached = std::clamp(road_path.distance_at(itinerary->at_time(t).s), s, reached);
      }
      speed = std::min(next, 2 * (reached - s) / kTick);
      distances.push_back(reached);
    }
    return distances;
  }

  /// For comfort (min) and for the limits (max), but never below what braking from the start can
  /// reach.
  [[nodiscard]] Range ceilings_at(std::size_t k) const {
    const double t = static_cast<double>(k) * kTick;
    const auto least = [&](const Ceiling& ceiling) {
      return std::min(
          {ceiling.at(guess_[k]), ceiling.at(mix(guess_[k], guess_[k - 1], 0.5)),
           ceiling.at(mix(guess_[k], guess_[std::min(k + 1, guess_.size() - 1)], 0.5))});
    };
    const double start = world_.scene.ego.speed;
    const double comfort = stops_ && guess_[k] > end_ - world_.scale()
                               ? comfort_.at(end_ - world_.scale())
                               : least(comfort_);
    return {std::max(comfort, start - style_.decel * t),
            std::max(least(limit_), start - 0.9 * world_.vehicle.max_decel * t)};
  }

  [[nodiscard]] Qp programme(const std::vector<Range>& ceilings,
                             std::optional<double> start_accel) const {
    const Vehicle& vehicle = world_.vehicle;
    const double scale = world_.scale();
    Qp qp{{0, world_.scene.ego.speed, start_accel.value_or(0)},
          std::vector<Qp::Stage>(guess_.size())};
    for (std::size_t k = 0; k < qp.stages.size(); ++k) {
      Qp::Stage& stage = qp.stages[k];
      stage.dynamics = {{{1, kTick, 0, kTick * kTick / 2}, {0, 1, 0, kTick}, {0, 0, 0, 1}}};
      if (k + 1 < qp.stages.size()) {
        stage.add_square({0, 0, 0, 1}, 0, 0.5 / square(style_.accel));
        stage.add_square({0, 0, -1, 1}, 0,
                         (k > 0 || start_accel ? 0.3 : 0.03) / square(style_.accel * kTick));
        stage.add_bounds(kAccel, {-0.99 * vehicle.max_decel,
                                  std::min(1.1 * style_.accel, kLimitShare * vehicle.max_accel)});
        stage.add_bounds(kAccel, {-style_.decel, kInfinity}, {0, 30 / square(style_.decel)});
      }
      if (k == 0) continue;
      const auto [comfort, limit] = ceilings[k];
      // Linear in the speed, and so a price on arriving late, wherever the time is lost.
      // It is higher out of lane, so that time which must be lost is lost in lane.
      stage.gradient[kSpeed] -= (out_of_lane_[k] ? 8 : 4) / style_.accel;
      stage.add_square({0, 1, 0, 0}, comfort, 0.5 / (style_.accel * std::max(comfort, scale)));
      stage.add_bounds(kSpeed, {0, kInfinity});
      stage.add_bounds(kSpeed, {-kInfinity, std::min(comfort, limit)}, {40 / style_.accel, 0});
      if (limit < 1.5 * std::max(comfort, qp.start[kSpeed]))
        stage.add_bounds(kSpeed, {-kInfinity, limit}, {200 / style_.accel, 0});
      const Window& window = windows_[k];
      stage.add_bounds(kDistance,
                       {window.needed.min, std::min(window.needed.max, stops_ ? end_ : kInfinity)},
                       {2000 / scale, 0});
      stage.add_bounds(kDistance, {window.wanted.min, kInfinity}, {0, 5 / square(scale)});
      stage.rows.push_back({.weights = {1, window.headway},
                            .upper = window.wanted.max,
                            .penalty = {0, 5 / square(scale)}});
    }
    if (stops_) qp.stages.back().add_bounds(kSpeed, {-kInfinity, 0}, {2000 / scale, 0});
    return qp;
  }

  [[nodiscard]] Trajectory points_of(const Qp::Trajectory& solution) const {
    const double dt = kTick / kPointsPerTick;
    const auto speed_at = [&](std::size_t k) {
      const double speed = solution[std::min(k, solution.size() - 1)][kSpeed];
      return k == 0 || speed > kRest * world_.scale() ? speed : 0;
    };
    Trajectory points;
    const auto add = [&](double t, double s, double speed) {
      if (points.size() > 1 && s == points[points.size() - 2].s) points.pop_back();
      points.push_back(point_at_distance(path_, s));
      points.back().t = t;
      points.back().speed = speed;
    };
    add(0, 0, speed_at(0));
    for (std::size_t i = 1;
         i / kPointsPerTick < solution.size() || (!stops_ && points.back().speed > 0); ++i) {
      const std::size_t k = i / kPointsPerTick;
      const PlanPoint before = points.back();
      const double speed = mix(speed_at(k), speed_at(k + 1),
                               static_cast<double>(i % kPointsPerTick) / kPointsPerTick);
      const double s = before.s + (before.speed + speed) / 2 * dt;
      if (!stops_ && s >= end_) {
        const double share = std::max((end_ - before.s) / (s - before.s), 0.01);
        add(before.t + share * dt, mix(before.s, s, share), mix(before.speed, speed, share));
        break;
      }
      add(static_cast<double>(i) * dt, s, speed);
    }
    if (points.size() > 1 && points.back().s == points[points.size() - 2].s) points.pop_back();
    return points;
  }

  const World& world_;
  const Style& style_;
  const Path& path_;
  bool stops_;
  double end_;
  Ceiling comfort_;
  Ceiling limit_;
  double free_time_ = 0;
  std::vector<double> guess_;
  std::vector<bool> out_of_lane_;
  std::vector<Window> windows_;
};

}  // namespace

std::optional<Timing> optimise_speed(const Space& space, const Style& style, const Goal& goal,
                                     const RoadPath& road_path, const Itinerary& itinerary,
                                     std::optional<double> start_accel) {
  return Problem(space, style, goal, road_path, itinerary).solve(start_accel);
}

}  // namespace overtake::automatic
