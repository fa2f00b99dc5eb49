#pragma once

#include <vector>

#include "overtake/control/occupancy_grid.hpp"
#include "overtake/scene/world.hpp"

namespace overtake {

/// The obstacles around the vehicle over the next seconds, as an occupancy grid in its own frame.
///
/// They are drawn wider by the radius of the classification zone (half the vehicle's width, the
/// task's clearance and the error of a cell), so that a few cells on the body's axis stand for the
/// whole zone.
class Surroundings {
 public:
  /// How far ahead moving obstacles are drawn, in seconds.
  static constexpr double kHorizon = 7;

  /// Keeps the reference.
  Surroundings(const World& world, double cell_size);

  /// Draws what is there at time `t`, up to `distance` of travel from the rear axle's pose.
  void look(const Pose& origin, double t, double distance);
  /// Whether the zone is occupied `later` seconds on, with the rear axle at `position` and heading
  /// along the unit vector `heading`.
  [[nodiscard]] bool blocks(Vec2 position, Vec2 heading, double later) const;

  [[nodiscard]] double zone_radius() const { return radius_; }
  [[nodiscard]] double reach() const { return grid_.reach(); }

 private:
  struct Probe {
    double ahead = 0;
    OccupancyGrid::Flags flags = 0;
  };

  void add_probes(const Range& part, OccupancyGrid::Flags flags);
  void draw(std::size_t obstacle, Box box, OccupancyGrid::Flags flags);
  void draw_moving(std::size_t obstacle, double t, double distance);

  const World& world_;
  OccupancyGrid grid_;
  double radius_;
  std::vector<Probe> probes_;
  std::vector<bool> follows_;  ///< By obstacle: it is for that one to keep its distance.
  Pose origin_;
};

}  // namespace overtake
