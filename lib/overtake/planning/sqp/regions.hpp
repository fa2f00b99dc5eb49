#pragma once

#include <array>
#include <optional>
#include <vector>

#include "overtake/planning/sqp/blockers.hpp"
#include "overtake/planning/sqp/settings.hpp"

namespace overtake::sqp {

/// One side of a region at one place.
struct Boundary {
  double reach = 0;  ///< From the centre line towards that side.
  /// The index of the blocker that sets it; empty for the road's edge.
  std::optional<std::size_t> blocker;
};

/// A region between two boundaries along the road.
class Corridor {
 public:
  /// The road's own surface, without recesses that are much shorter than the wheelbase: a path that
  /// leans on the edge would follow those of a polygon, or of noise, and the steering would jitter.
  Corridor(const World& world, Surface surface, const Stations& cells);

  /// Leaves only what lies on the `pass_on` side of `blockers[index]`.
  void exclude(const std::vector<Blocker>& blockers, std::size_t index);
  /// Replaces each step in a boundary by a steep ramp, so that a constraint changes continuously
  /// when its point of the body moves along the road from one iteration to the next.
  void ramp_steps();

  [[nodiscard]] const Boundary& at_cell(Side side, std::size_t cell) const {
    return sides_[static_cast<std::size_t>(side)][cell];
  }
  [[nodiscard]] Boundary at(Side side, double s) const;

 private:
  Stations cells_;
  std::array<std::vector<Boundary>, 2> sides_;
};

/// The three kinds of ground (Oliveira et al. 2019, Sec. IV-B). What lies outside `sweepable` is
/// the obstacle region.
struct Regions {
  Corridor drivable;   ///< On the road and clear of every obstacle.
  Corridor sweepable;  ///< That, with the kerb strips and the low obstacles.
};

/// Without ramps.
[[nodiscard]] Regions classify_ground(const World& world, const Stations& cells,
                                      const std::vector<Blocker>& blockers,
                                      const Settings& settings);

}  // namespace overtake::sqp
