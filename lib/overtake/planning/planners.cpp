#include "overtake/core/named.hpp"
#include "overtake/planning/planner.hpp"

namespace overtake {

// A planner is one file or folder, which defines its function, and its lines here.
Planner auto_planner();
Planner sigmoid_planner();
Planner lane_switch_planner();
Planner hybrid_astar_planner();
Planner guided_hybrid_astar_planner();
Planner sqp_planner();
Planner bezier_rrt_planner();
Planner polynomial_planner();
Planner relative_sigmoid_planner();

const std::vector<Planner>& planners() {
  static const std::vector<Planner> table{
      auto_planner(),
      sigmoid_planner(),
      lane_switch_planner(),
      hybrid_astar_planner(),
      guided_hybrid_astar_planner(),
      sqp_planner(),
      bezier_rrt_planner(),
      polynomial_planner(),
      relative_sigmoid_planner(),
  };
  return table;
}

const Planner& planner_named(std::string_view name) {
  return find_named(planners(), name, "planner");
}

}  // namespace overtake
