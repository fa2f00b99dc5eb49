#pragma once

#include <memory>

#include "overtake/scene/route.hpp"
#include "overtake/scene/scene.hpp"
#include "overtake/scene/traffic.hpp"

namespace overtake {

/// A scene with all that is derived from it once, for planners, controllers and checks to share.
/// It refers to the scene, whose vehicle, road, ego, task and obstacles must outlive it unchanged.
class World {
  std::shared_ptr<const Route> shared_route_;

 public:
  /// Throws InputError for a road with no length.
  explicit World(const Scene& of);
  /// For a scene on the same road as `earlier`, whose ego is near `near_s`. It is much cheaper, and
  /// keeps to the right leg of a road that crosses itself.
  World(const Scene& of, const World& earlier, double near_s);
  explicit World(Scene&&) = delete;
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  /// The speed to drive at: the task's, within the vehicle's and the road's limits.
  [[nodiscard]] double cruise_speed() const;
  /// The s at which the task's distance is covered.
  [[nodiscard]] double goal_s() const { return start.s + scene.task.distance; }
  /// Whether the overhangs pass over it.
  [[nodiscard]] bool is_low(std::size_t obstacle) const {
    return scene.obstacles[obstacle].height.value_or(kInfinity) < vehicle.overhang_clearance;
  }
  /// The part of the ego that can touch the obstacle.
  [[nodiscard]] Box body_facing(std::size_t obstacle, const Pose& pose) const {
    return is_low(obstacle) ? vehicle.between_axles(pose) : vehicle.body(pose);
  }
  /// How far the rear axle may be from the lane's centre for the ego to count as in its lane.
  [[nodiscard]] double lane_slack() const;
  /// 1 for a full-size vehicle and less for a model: a factor for lengths that have no better
  /// measure, such as steps and margins.
  [[nodiscard]] double scale() const { return std::min(1.0, vehicle.wheelbase / 2.5); }

  const Scene& scene;
  const Vehicle& vehicle;
  const Route& route;
  const ReferenceLine& line;
  const Traffic traffic;
  const RoadPoint start;  ///< The ego's.
};

}  // namespace overtake
