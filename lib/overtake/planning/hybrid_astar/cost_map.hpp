#pragma once

#include <vector>

#include "overtake/planning/hybrid_astar/corridor.hpp"

namespace overtake::hybrid {

/// A grid along the road, of what it costs the rear axle to be in each cell and to reach a goal
/// from there. It is laid out from the passing side, so a mirrored scene has the same grid.
class CostMap {
 public:
  struct Layout {
    Range stretch;
    double cell_length = 0;
    double cell_width = 0;
    double berth = 0;        ///< What is further off than this adds no cost.
    double lane_weight = 0;  ///< The cost of being one lane to the passing side.
  };

  /// The goal is at the end of the stretch. Keeps a reference to the corridor's world.
  CostMap(const Corridor& corridor, const Layout& layout, double goal_offset);

  /// Different for each cell. A point off the grid counts as in the nearest one.
  [[nodiscard]] std::size_t cell_of(RoadPoint point) const;
  /// What a metre costs beyond its length; infinite where the vehicle cannot be.
  [[nodiscard]] double cost(std::size_t cell) const { return costs_[cell]; }
  /// The heuristic that knows the obstacles but not the steering: the least cost of getting to the
  /// goal. Infinite if there is no way.
  [[nodiscard]] double cost_to_go(RoadPoint point) const;

  [[nodiscard]] Sketch sketch() const;

 private:
  [[nodiscard]] double s_of(std::size_t column) const;
  void add_column(const std::vector<double>& rooms);
  void spread_from_goal(double goal_offset);

  const World& world_;
  Layout layout_;
  std::size_t columns_;
  std::vector<double> offsets_;  ///< Of the rows, towards the passing side.
  std::vector<double> costs_;
  std::vector<double> to_go_;
};

}  // namespace overtake::hybrid
