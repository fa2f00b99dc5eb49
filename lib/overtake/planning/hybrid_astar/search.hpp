#pragma once

#include <vector>

#include "overtake/planning/hybrid_astar/cost_map.hpp"

namespace overtake::hybrid {

struct SearchOptions {
  double curvature = 0;  ///< The most by which a move turns against the road.
  double step = 0;       ///< The length of a move.
  int turns = 2;         ///< How many curvatures a move may have to each side.
  double heuristic_weight = 1;
  std::size_t max_nodes = 0;  ///< To expand.
  bool keeps_tree = false;
};

enum class SearchStatus { kFound, kExhausted, kOutOfBudget };

struct SearchResult {
  SearchStatus status = SearchStatus::kExhausted;
  std::vector<RoadPoint> path;  ///< By rising s, from the start to the goal.
  std::size_t nodes = 0;        ///< Expanded.
  double furthest_s = 0;
  std::vector<Vec2> tree;  ///< The two ends of each move that was expanded.
};

/// Hybrid A* (Dolgov et al. 2010), forward only, over the `stretch` of road between two poses.
/// States are continuous, and each cell and heading keeps its cheapest. The heuristic is the
/// greater of the map's and the Dubins distance, and a Dubins path that fits ends the search.
[[nodiscard]] SearchResult search(const Corridor& corridor, const CostMap& map,
                                  const Range& stretch, const Pose& from, const Pose& to,
                                  const SearchOptions& options);

}  // namespace overtake::hybrid
