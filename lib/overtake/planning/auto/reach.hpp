#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "overtake/planning/auto/space.hpp"
#include "overtake/planning/auto/style.hpp"

namespace overtake::automatic {

/// How quickly the vehicle can move sideways, per metre along the road.
struct Agility {
  double curvature = 0;
  double curvature_rate = 0;
};

/// At a speed of 0, that of a vehicle which creeps.
[[nodiscard]] Agility agility_at(const World& world, const Style& style, Fit fit, double speed);

/// The offsets that the rear axle can have reached, and be heading along the road. Following a
/// whole band, and not single paths, makes the search branch only where an obstacle splits it: at a
/// real choice.
struct Band {
  /// One edge, counted outward: it spreads as a lane change of growing length does.
  struct Front {
    double offset = 0;
    double slope = 0;
    double bend = 0;
  };

  Front right;  ///< Its offset is positive to the right.
  Front left;

  [[nodiscard]] Range offsets() const { return {-right.offset, left.offset}; }
  void spread(const Agility& agility, double distance);
  /// An edge that is held back starts again from level.
  [[nodiscard]] Band within(const Range& range) const;
};

[[nodiscard]] Band band_at_start(const World& world);

/// A few bands, side by side. Each remembers a number, by which its way can be traced back.
class Bands {
 public:
  struct Item {
    Band band;
    std::size_t origin = 0;
  };

  explicit Bands(const Band& band) : items_{{{band}}} {}

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] Item* begin() { return items_.data(); }
  [[nodiscard]] Item* end() { return items_.data() + count_; }

  void remove(const Range& cut);
  /// `free` is in order.
  void keep(const std::vector<Range>& free);
  /// Joins those that have spread into each other.
  void merge();

 private:
  static constexpr std::size_t kMost = 6;

  std::array<Item, kMost> items_;
  std::size_t count_ = 1;
};

/// How far a creeping vehicle gets among the edges and the standing obstacles.
struct Reach {
  Range in_lane;  ///< The last stretch, up to the task's distance, on which it can be in its lane.
  double blocked_at = kInfinity;  ///< Infinite if it finishes the task.
};

[[nodiscard]] Reach reach_of(const Space& space, Fit fit);

}  // namespace overtake::automatic
