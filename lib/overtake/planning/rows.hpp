#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "overtake/planning/lane.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake {

/// Obstacles in the ego's lane that are passed as one, as they stand at t = 0.
struct Row {
  std::vector<std::size_t> obstacles;  ///< By their near end.
  Footprint print;
  double speed = 0;  ///< Along the road; 0 if they stand.
};

/// What is in the way of driving `lane` to the task's distance at the cruising speed, in order:
/// what stands there, and slower traffic that would be caught up with. Obstacles of about the same
/// speed with less than `least_gap` between them make one row.
[[nodiscard]] std::vector<Row> rows_ahead(const World& world, const LaneLine& lane,
                                          double least_gap);

/// The way past a row.
struct Passage {
  Side side = Side::kLeft;
  double edge = 0;  ///< The offset of the side that is passed, of the row or of a neighbour that is
                    ///< too near it.
  /// The rear axle's offsets at which the whole body keeps its clearance and stays on the road.
  Range offsets;
  std::optional<Violation> refusal;  ///< If there are none: what is left and what is needed.

  /// `wanted`, but with room to both sides: up to the middle of the passage, and no further.
  [[nodiscard]] double offset_near(double wanted) const;
};

/// Between the row and the road's edge or other standing obstacles, for a body that heads along the
/// road. It takes the road's passing side, or else the other if only that has room.
/// For a moving row, give the stretch of road on which it is passed as its `print.s`.
[[nodiscard]] Passage passage_beside(const World& world, const Row& row);

/// "car-1", "car-1 and van-2", or "car-1 and 5 more".
[[nodiscard]] std::string ids_of(const World& world, const std::vector<std::size_t>& obstacles);

/// "passes car-1 on the left".
[[nodiscard]] std::string describe_pass(const World& world,
                                        const std::vector<std::size_t>& obstacles, Side side);

/// For a manoeuvre whose rear axle must reach `needed_s`: the refusal if the road ends before that.
[[nodiscard]] std::optional<Violation> road_too_short(const World& world, double needed_s);

}  // namespace overtake
