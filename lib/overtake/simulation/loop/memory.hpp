#pragma once

#include <vector>

#include "overtake/scene/world.hpp"

namespace overtake::loop {

/// The obstacles as they will be `dt` later, if each keeps its speed.
[[nodiscard]] std::vector<Obstacle> carried_on(std::vector<Obstacle> obstacles, const Route& route,
                                               double dt);

/// Whether `box` lies across the line of sight between two points.
[[nodiscard]] bool hides(const Box& box, Vec2 from, Vec2 to);

/// What has been seen. A lidar loses what is behind something else and, below its lowest beam, what
/// is right beside the vehicle; so a thing is forgotten only when its place is in plain view and
/// empty.
class Memory {
 public:
  /// Keeps the reference, for the road and the vehicle. A vehicle that is lost drives on for `span`
  /// seconds.
  Memory(const World& world, double span) : world_(world), span_(span) {}

  void add_scan(double t, Vec2 sensor, const std::vector<Obstacle>& found);
  /// For a sense that misses nothing.
  void replace(double t, const std::vector<Obstacle>& found);

  [[nodiscard]] std::vector<Obstacle> at(double t) const;

 private:
  struct Item {
    Obstacle obstacle;  ///< At the time of the latest scan.
    int sightings = 1;
    double last_seen = 0;
    int misses = 0;  ///< Scans in which it should have shown.
  };

  [[nodiscard]] std::vector<Obstacle> obstacles() const;
  [[nodiscard]] bool outlives(Item& item, double t, Vec2 sensor,
                              const std::vector<Obstacle>& found) const;

  const World& world_;
  double span_;
  double t_ = 0;
  std::vector<Item> items_;
};

}  // namespace overtake::loop
