#pragma once

#include <cstddef>
#include <vector>

#include "overtake/planning/lane.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake::automatic {

/// How the search pictures the body. It has no heading, so no picture is exact: the optimiser
/// that follows it is.
enum class Fit {
  kRoomy,  ///< With the whole swing of a bend, and steering to spare.
  kTight,  ///< With no swing, at full lock.
  /// Hopeful: it need not be level at the corners of an obstacle, as in threading a slalom.
  kAngled,
};

/// The road and all that is on it, as the rear axle's free offsets by place and time.
class Space {
 public:
  /// A short stretch of the road.
  struct Cell {
    double lane = 0;  ///< The offset for driving in lane.
    Swing swing;
    /// Of edges and standing obstacles, by `Fit`, in order.
    std::array<std::vector<Range>, 3> free;
  };

  /// Keeps the reference.
  explicit Space(const World& of);

  [[nodiscard]] std::size_t index_of(double s) const;
  [[nodiscard]] const Cell& cell_at(double s) const { return cells[index_of(s)]; }
  [[nodiscard]] double s_of(std::size_t cell) const {
    return world.start.s + static_cast<double>(cell) * step;
  }

  /// The moving obstacles near the road, at the tick that is nearest to `t`.
  struct Snapshot {
    double t = 0;
    std::vector<Occupancy> movers;
  };
  [[nodiscard]] const Snapshot& traffic_at(double t) const;

  const World& world;
  const double step;
  const double end;  ///< As far as the rear axle may go: well past the task's distance, or to the
                     ///< road's end.
  const LaneLine lane;
  const std::vector<Occupancy> standing;
  /// Moving obstacles, but for those that follow the ego in its lane.
  const std::vector<std::size_t> movers;
  std::vector<Cell> cells;

 private:
  void add_road();
  void cut_out(const Occupancy& one, Fit fit);

  mutable std::vector<Snapshot> snapshots_;
};

/// The distance to keep from an obstacle: the clearance and a margin for tracking, or what there is
/// at the start if that is less.
[[nodiscard]] double needed_from(const World& world, std::size_t obstacle);

}  // namespace overtake::automatic
