#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"

namespace overtake {

/// A k-d tree for questions that are asked of every point about its neighbours. Distances are
/// worked out in 4-byte floats, as PCL does, about an origin near the points.
class PointTree {
 public:
  /// The points must be finite.
  explicit PointTree(const std::vector<Vec3>& points);

  /// For each point, the mean distance to its `count` nearest others. There must be that many.
  [[nodiscard]] std::vector<float> mean_neighbour_distances(std::size_t count) const;

  /// For each point i, whether at least `count` others lie within the upright ellipsoid of
  /// half-axes `across[i]`, `across[i]` and `stretch * across[i]` about it.
  [[nodiscard]] std::vector<bool> has_neighbours(std::size_t count,
                                                 const std::vector<float>& across,
                                                 float stretch = 1) const;

  /// The groups that form when each point i is joined to all that are nearer than `reach[i]`.
  /// Each is in increasing order, and they are ordered by their first points.
  [[nodiscard]] std::vector<Indices> connected_groups(const std::vector<float>& reach) const;

 private:
  static constexpr std::uint32_t kLeafSize = 24;

  using Position = std::array<float, 3>;
  struct Entry {
    Position at;
    std::uint32_t index;  ///< Among the points given.
  };
  /// Stored depth first: an inner node's first child is right behind it.
  struct Node {
    Position low;
    Position high;
    std::uint32_t first = 0;  ///< The entries below this node.
    std::uint32_t last = 0;
    std::uint32_t second_child = 0;  ///< 0 for a leaf.
  };
  class NearestSearch;
  class Flood;

  /// Appends the node of those entries, and parts them for its children. Returns where the second
  /// child's begin, or `last` for a leaf.
  std::uint32_t add_node(std::uint32_t first, std::uint32_t last, std::vector<Node>& nodes);
  void add_subtree(std::uint32_t first, std::uint32_t last, std::vector<Node>& nodes);
  /// Shares runs of nodes, given as first and end, among a few threads.
  void for_each_batch(const std::function<void(std::uint32_t, std::uint32_t)>& work) const;
  /// Counts down `wanted` for each entry below `node` in the ellipsoid; true when it reaches 0.
  bool count_within(std::uint32_t node, const Position& center, float squared_radius,
                    float z_weight, std::size_t& wanted) const;

  std::vector<Entry> entries_;
  std::vector<Node> nodes_;
};

}  // namespace overtake
