#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/perception/track_motion.hpp"
#include "overtake/scene/obstacle.hpp"

namespace overtake {

/// The parameters of Tracker.
[[nodiscard]] const MethodInfo& tracker_info();

/// One object, followed from scan to scan.
struct Track {
  std::size_t number = 0;
  std::vector<Sighting> sightings;  ///< The recent ones, oldest first.
  std::size_t hits = 0;             ///< All that there have been.
  Detection latest;                 ///< Its `box` has the size that all sightings show.
  Vec2 velocity;
  Vec2 half_size;          ///< The most that two sightings in a row agreed on, along and across.
  bool ends_seen = false;  ///< So `half_size` is the whole length.
};

/// Gives the objects of a sequence of scans lasting ids, velocities and sizes.
class Tracker {
 public:
  /// Throws InputError for a bad parameter.
  explicit Tracker(const Params& params = {});

  /// Takes the objects of the next scan, in the map, and returns them as obstacles in the same
  /// order. After them come the road users that went out of sight a moment ago, where they should
  /// now be. A parked obstacle has speed 0. Throws InputError unless `time` is later than the last.
  [[nodiscard]] std::vector<Obstacle> update(std::vector<Detection> objects, double time,
                                             Vec2 ego_velocity);

 private:
  /// For each object, the index of its track, if it has one.
  [[nodiscard]] std::vector<std::optional<std::size_t>> associate(
      const std::vector<Detection>& objects, double time) const;
  void extend(Track& track, Detection object, double time, Vec2 ego_velocity) const;

  Params params_;
  std::vector<Track> tracks_;
  std::size_t started_ = 0;
  double time_ = -kInfinity;
};

/// The obstacle "obstacle-NUMBER", rounded to millimetres.
[[nodiscard]] Obstacle to_obstacle(const Detection& object, std::size_t number, Vec2 velocity = {});

}  // namespace overtake
