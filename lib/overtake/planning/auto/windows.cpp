#include "overtake/planning/auto/windows.hpp"

#include <algorithm>

#include "overtake/planning/auto/stepper.hpp"

namespace overtake::automatic {
namespace {

constexpr double kGapShare = 0.7;

/// The body at close steps along the path, and on along the lane for as far as it takes to brake.
class Bodies {
 public:
  Bodies(const Space& space, const RoadPath& road_path)
      : world_(space.world), road_path_(road_path), step_(space.step / 2) {
    const double end = road_path.path.back().s;
    const double road_left =
        world_.route.end() - world_.vehicle.front() - road_path.places.back().s;
    const double beyond = std::min(
        2 * world_.vehicle.braking_distance(world_.cruise_speed()) + 2 * world_.cruise_speed(),
        road_left);
    for (std::size_t i = 0; i <= step_count(end + std::max(beyond, 0.0), step_); ++i) {
      const double distance = static_cast<double>(i) * step_;
      poses_.push_back(distance <= end ? point_at_distance(road_path.path, distance).pose()
                                       : world_.route.pose_at({road_path.s_at(distance),
                                                               road_path.places.back().offset}));
      boxes_.push_back(world_.vehicle.body(poses_.back()));
    }
  }

  /// The distances at which the body is nearer than `needed` to a box that covers `stretch` of the
  /// road.
  [[nodiscard]] Range blocked_by(std::size_t obstacle, const Box& box, const Range& stretch,
                                 double needed) const {
    const Range near = stretch.grown(1.2 * world_.vehicle.length() + needed);
    Range blocked;
    if (near.max < road_path_.places.front().s) return blocked;
    const auto last = std::min(
        static_cast<std::size_t>(road_path_.distance_at(near.max) / step_) + 1, boxes_.size() - 1);
    for (auto i = static_cast<std::size_t>(road_path_.distance_at(near.min) / step_); i <= last;
         ++i) {
      const Box body =
          world_.is_low(obstacle) ? world_.vehicle.between_axles(poses_[i]) : boxes_[i];
      if (within(body, box, needed)) blocked.include(static_cast<double>(i) * step_);
    }
    return blocked.empty() ? blocked : blocked.grown(step_);
  }

 private:
  const World& world_;
  const RoadPath& road_path_;
  double step_;
  std::vector<Pose> poses_;
  std::vector<Box> boxes_;
};

}  // namespace

std::vector<Window> windows_along(const Space& space, const Style& style, const RoadPath& road_path,
                                  const Itinerary& itinerary, double dt, std::size_t count) {
  const World& world = space.world;
  std::vector<Window> windows(count);
  if (space.movers.empty()) return windows;
  const Bodies bodies(space, road_path);
  const double driven = road_path.distance_at(itinerary.stops.back().s);
  std::vector<bool> stays_behind(world.scene.obstacles.size(), true);
  for (std::size_t k = 1; k < count; ++k) {
    const double t = static_cast<double>(k) * dt;
    const double planned = road_path.distance_at(itinerary.at_time(t).s);
    for (const Occupancy& one : space.traffic_at(t).movers) {
      const double needed =
          std::max(needed_from(world, one.obstacle) - 0.015 * world.scale(), 1e-3);
      const Range blocked = bodies.blocked_by(one.obstacle, world.traffic.box_at(one.obstacle, t),
                                              one.print.s.grown(std::abs(one.speed) * dt), needed);
      if (blocked.empty()) continue;
      // Once the itinerary is over, only what is on the part already driven is known to be behind
      // the ego.
      if (t <= itinerary.stops.back().t || blocked.max < driven)
        stays_behind[one.obstacle] = planned < blocked.middle();
      // Past the path's end there is no one to keep ahead of.
      if (!stays_behind[one.obstacle] && blocked.min > road_path.path.back().s) continue;
      const TimeGaps gaps = time_gaps(world, style, 0, std::max(one.speed, 0.0));
      const bool with_the_flow = one.speed > norm(world.traffic.velocity_at(one.obstacle, t)) / 2;
      // What does not move along with the ego must be allowed for until the next tick as well.
      for (std::size_t i = with_the_flow ? k : k - 1;
           i < std::min(with_the_flow ? k + 1 : k + 2, count); ++i) {
        Window& window = windows[i];
        if (!stays_behind[one.obstacle]) {
          window.needed.min = std::max(window.needed.min, blocked.max);
          window.wanted.min =
              std::max(window.wanted.min, std::min(blocked.max + kGapShare * gaps.ahead, planned));
          continue;
        }
        window.needed.max = std::min(window.needed.max, blocked.min);
        const double berth = with_the_flow
                                 ? gaps.behind
                                 : std::clamp(blocked.min - planned, 0.0, world.vehicle.length());
        window.wanted.max = std::min(window.wanted.max, blocked.min - berth);
        if (with_the_flow) window.headway = kGapShare * style.time_gap;
      }
    }
  }
  return windows;
}

}  // namespace overtake::automatic
