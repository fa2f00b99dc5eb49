#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "overtake/geometry/box_index.hpp"
#include "overtake/scene/obstacle.hpp"
#include "overtake/scene/route.hpp"

namespace overtake {

/// Where each obstacle is at any time. Obstacles go by their index in the scene.
///
/// With a trajectory, one moves linearly between samples, is absent before the first and keeps its
/// last velocity after the last. With only a speed, it follows the road at its offset if it is on
/// the road and points along it, either way, and otherwise goes straight.
class Traffic {
 public:
  /// Keeps both references.
  Traffic(const std::vector<Obstacle>& obstacles, const Route& route);

  /// Those that never move and are always there, and the others.
  [[nodiscard]] const std::vector<std::size_t>& parked() const { return parked_; }
  [[nodiscard]] const std::vector<std::size_t>& moving() const { return moving_; }

  /// The time before which it is absent.
  [[nodiscard]] double appears_at(std::size_t obstacle) const;
  /// Before it appears, where it will do so.
  [[nodiscard]] Pose pose_at(std::size_t obstacle, double t) const;
  [[nodiscard]] Box box_at(std::size_t obstacle, double t) const;
  [[nodiscard]] Vec2 velocity_at(std::size_t obstacle, double t) const;
  /// The first time after `t` at which its velocity may jump; infinite if there is none.
  [[nodiscard]] double next_knot(std::size_t obstacle, double t) const;
  /// A bound on the speed of any point of it, at any time.
  [[nodiscard]] double top_speed(std::size_t obstacle) const {
    return motions_[obstacle].top_speed;
  }

  /// Calls `visit(obstacle, box)` for the parked obstacles whose bounds overlap `area`.
  template <class Visit>
  void for_each_parked_in(const Bounds& area, Visit&& visit) const {
    index_.for_each_in(area, [&](std::size_t i) { visit(parked_[i], motions_[parked_[i]].box); });
  }

 private:
  struct Motion {
    Box box;  ///< At the start.
    double top_speed = 0;
    /// For one that follows the road: its start, and its yaw relative to the road's.
    std::optional<RoadPoint> on_road;
    double relative_yaw = 0;
    double start_yaw = 0;  ///< The road's.
  };

  [[nodiscard]] Motion motion_of(const Obstacle& obstacle) const;
  [[nodiscard]] Pose along_road(const Motion& motion, double distance) const;

  const std::vector<Obstacle>& obstacles_;
  const Route& route_;
  std::vector<Motion> motions_;
  std::vector<std::size_t> parked_;
  std::vector<std::size_t> moving_;
  BoxIndex index_;
};

}  // namespace overtake
