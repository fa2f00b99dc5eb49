#include "overtake/planning/hybrid_astar/search.hpp"

#include <algorithm>
#include <cstdint>
#include <queue>
#include <unordered_map>

#include "overtake/geometry/dubins.hpp"

namespace overtake::hybrid {
namespace {

constexpr double kTurnCost = 0.1;
constexpr double kTurnChangeCost = 0.1;
constexpr double kMostHeading = 60 * kDegree;
/// Dubins paths know no road, so they serve only within this many moves of the goal.
constexpr double kDubinsRange = 9;
/// Costs nearer than this share of a move are equal, so that rounding decides nothing.
constexpr double kTie = 1e-4;

struct Node {
  Pose pose;
  Corridor::Place place;
  double cost = 0;
  double turn = 0;
  std::size_t parent = 0;
  bool is_open = true;
};

class Search {
 public:
  Search(const Corridor& corridor, const CostMap& map, double goal_s, const Pose& goal,
         const SearchOptions& options)
      : corridor_(corridor),
        world_(corridor.world),
        map_(map),
        options_(options),
        goal_(goal),
        goal_s_(goal_s),
        side_(sign_of(world_.scene.road.passing_side)),
        check_step_(world_.vehicle.length() / 3) {}

  SearchResult run(const Pose& from, double from_s) {
    SearchResult result{.furthest_s = from_s};
    nodes_.push_back({from, corridor_.locate(from.position(), from_s)});
    open_.emplace(0, 0);
    while (!open_.empty()) {
      const std::size_t index = open_.top().second;
      open_.pop();
      if (!std::exchange(nodes_[index].is_open, false)) continue;
      if (result.nodes == options_.max_nodes) {
        result.status = SearchStatus::kOutOfBudget;
        break;
      }
      record(nodes_[index], result);
      if (const std::vector<RoadPoint> rest = shot_from(nodes_[index]); !rest.empty()) {
        result.status = SearchStatus::kFound;
        result.path = path_to(index);
        result.path.insert(result.path.end(), rest.begin(), rest.end());
        break;
      }
      try_move(index, 0);
      for (int i = 1; i <= options_.turns; ++i) {
        const double turn = static_cast<double>(i) / options_.turns;
        try_move(index, turn);
        try_move(index, -turn);
      }
    }
    return result;
  }

 private:
  void record(const Node& node, SearchResult& result) const {
    ++result.nodes;
    result.furthest_s = std::max(result.furthest_s, node.place.s);
    if (!options_.keeps_tree) return;
    result.tree.push_back(nodes_[node.parent].pose.position());
    result.tree.push_back(node.pose.position());
  }

  [[nodiscard]] bool is_near_goal(const Node& node) const {
    return goal_s_ - node.place.s < kDubinsRange * options_.step;
  }

  [[nodiscard]] DubinsPath dubins_from(const Node& node) const {
    return dubins_path(node.pose, goal_,
                       std::min(options_.curvature + std::abs(node.place.curvature),
                                sharpest_curvature(world_, node.place.s)));
  }

  /// The analytic expansion: the rest of the way, or nothing if the Dubins path does not fit.
  [[nodiscard]] std::vector<RoadPoint> shot_from(const Node& node) const {
    if (!is_near_goal(node)) return {};
    const DubinsPath shot = dubins_from(node);
    const std::size_t steps = step_count(shot.length(), std::min(check_step_, options_.step / 2));
    std::vector<RoadPoint> points;
    Corridor::Place place = node.place;
    for (std::size_t i = 1; i <= steps; ++i) {
      const Pose pose =
          shot.pose_at(shot.length() * static_cast<double>(i) / static_cast<double>(steps));
      place = corridor_.locate(pose.position(), place.s);
      const bool forward = std::abs(wrap_angle(pose.yaw - place.yaw)) <= kMostHeading;
      if (!forward || !corridor_.fits(pose, place.s)) return {};
      points.push_back(place);
    }
    return points;
  }

  [[nodiscard]] bool move_fits(const Node& from, double curvature, const Node& to) const {
    if (!corridor_.fits(to.pose, to.place.s)) return false;
    const std::size_t steps = step_count(options_.step, check_step_);
    for (std::size_t i = 1; i < steps; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(steps);
      if (!corridor_.fits(along_arc(from.pose, curvature, share * options_.step),
                          mix(from.place.s, to.place.s, share))) {
        return false;
      }
    }
    return true;
  }

  /// `turn` is a share of the curvature, towards the passing side.
  void try_move(std::size_t parent, double turn) {
    const Node& from = nodes_[parent];
    const double step = options_.step;
    const double along_road =
        from.place.curvature / std::max(1 - from.place.curvature * from.place.offset, 0.2);
    const double sharpest = sharpest_curvature(world_, from.place.s);
    const double curvature =
        std::clamp(along_road + side_ * turn * options_.curvature, -sharpest, sharpest);
    const Pose pose = along_arc(from.pose, curvature, step);
    Node node{pose, corridor_.locate(pose.position(), from.place.s + step), 0, turn, parent};
    const double heading = side_ * wrap_angle(pose.yaw - node.place.yaw);
    double to_go = map_.cost_to_go(node.place);
    if (node.place.s >= goal_s_ || node.place.s <= from.place.s || to_go == kInfinity ||
        std::abs(heading) > kMostHeading) {
      return;
    }
    const std::size_t cell = map_.cell_of(node.place);
    node.cost = from.cost + step * (1 + map_.cost(cell) + kTurnCost * square(turn) +
                                    kTurnChangeCost * std::abs(turn - from.turn));
    const auto bin = static_cast<std::uint16_t>(
        std::lround(options_.turns * heading / options_.curvature / step));
    std::size_t& holder = holders_[cell << 16U | bin];
    const bool is_beaten =
        holder != 0 && (!nodes_[holder].is_open || nodes_[holder].cost < node.cost + kTie * step);
    if (is_beaten || !move_fits(from, curvature, node)) return;
    nodes_[holder].is_open = false;
    holder = nodes_.size();
    if (is_near_goal(node)) to_go = std::max(to_go, dubins_from(node).length());
    open_.emplace(std::llround((node.cost + options_.heuristic_weight * to_go) / (kTie * step)),
                  holder);
    nodes_.push_back(node);
  }

  [[nodiscard]] std::vector<RoadPoint> path_to(std::size_t index) const {
    std::vector<RoadPoint> path{nodes_[index].place};
    while (index != 0) {
      index = nodes_[index].parent;
      path.push_back(nodes_[index].place);
    }
    std::ranges::reverse(path);
    return path;
  }

  using Entry = std::pair<long long, std::size_t>;

  const Corridor& corridor_;
  const World& world_;
  const CostMap& map_;
  SearchOptions options_;
  Pose goal_;
  double goal_s_;
  double side_;
  double check_step_;
  std::vector<Node> nodes_;
  /// The cheapest node of each cell and heading. The start holds none, so 0 means empty.
  std::unordered_map<std::size_t, std::size_t> holders_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
};

}  // namespace

SearchResult search(const Corridor& corridor, const CostMap& map, const Range& stretch,
                    const Pose& from, const Pose& to, const SearchOptions& options) {
  return Search(corridor, map, stretch.max, to, options).run(from, stretch.min);
}

}  // namespace overtake::hybrid
