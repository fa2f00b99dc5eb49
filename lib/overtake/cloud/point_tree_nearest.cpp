#include <utility>

#include "overtake/cloud/lanes.hpp"
#include "overtake/cloud/point_tree.hpp"
#include "overtake/core/error.hpp"

namespace overtake {

using namespace lanes;

/// Finds the nearest entries of four neighbouring entries in one walk of the tree. Each lane keeps
/// its squared distances sorted, by a network of minima and maxima in place of a heap.
class PointTree::NearestSearch {
 public:
  NearestSearch(const PointTree& tree, std::size_t count) : tree_(tree), nearest_(count + 1) {}

  /// For the entries from `first` on, which lie in `leaf`.
  void run(const Node& leaf, std::uint32_t first) {
    for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
      const Position& at = tree_.entries_[std::min(first + lane, leaf.last - 1)].at;
      for (std::size_t axis = 0; axis < 3; ++axis) query_[axis][lane] = at[axis];
    }
    std::ranges::fill(nearest_, all_lanes(kFar));
    home_ = &leaf;
    scan(leaf);
    descend(0);
  }

  /// The nearest of all is the entry itself, which adds nothing to the sum.
  [[nodiscard]] std::array<double, kLanes> summed_distances() const {
    std::array<double, kLanes> sums{};
    for (const Lanes& squared : nearest_) {
      const Lanes roots{std::sqrt(squared[0]), std::sqrt(squared[1]), std::sqrt(squared[2]),
                        std::sqrt(squared[3])};
      for (std::uint32_t lane = 0; lane < kLanes; ++lane) sums[lane] += roots[lane];
    }
    return sums;
  }

 private:
  [[nodiscard]] Lanes squared_distance(const Node& node) const {
    const auto gap = [&](std::size_t axis) {
      const Lanes at = query_[axis];
      return at - lesser(greater(at, all_lanes(node.low[axis])), all_lanes(node.high[axis]));
    };
    return squared_length(gap(0), gap(1), gap(2));
  }

  void scan(const Node& leaf) {
    Lanes* const nearest = nearest_.data();
    const std::size_t last = nearest_.size() - 1;
    std::array<Lanes, kLeafSize> nearer;
    std::size_t count = 0;
    for (std::uint32_t i = leaf.first; i < leaf.last; ++i) {
      const Position& at = tree_.entries_[i].at;
      nearer[count] = squared_length(query_[0] - at[0], query_[1] - at[1], query_[2] - at[2]);
      count += static_cast<std::size_t>(any_less(nearer[count], nearest[last]));
    }
    for (std::size_t i = 0; i < count; i += 2) {  // Two at a time halves the loads and stores.
      Lanes a = nearer[i];
      Lanes b = i + 1 < count ? nearer[i + 1] : all_lanes(kFar);
      for (std::size_t k = 0; k <= last; ++k) {
        const Lanes kept = lesser(nearest[k], a);
        a = greater(nearest[k], a);
        nearest[k] = lesser(kept, b);
        b = greater(kept, b);
      }
    }
  }

  void descend(std::uint32_t index) {
    const Node& node = tree_.nodes_[index];
    if (node.second_child == 0) {
      if (&node != home_) scan(node);
      return;
    }
    std::uint32_t near = index + 1;
    std::uint32_t far = node.second_child;
    Lanes to_near = squared_distance(tree_.nodes_[near]);
    Lanes to_far = squared_distance(tree_.nodes_[far]);
    if (lane_sum(to_far) < lane_sum(to_near)) {
      std::swap(near, far);
      std::swap(to_near, to_far);
    }
    if (any_less(to_near, nearest_.back())) descend(near);
    if (any_less(to_far, nearest_.back())) descend(far);
  }

  const PointTree& tree_;
  const Node* home_ = nullptr;
  std::array<Lanes, 3> query_{};
  std::vector<Lanes> nearest_;
};

std::vector<float> PointTree::mean_neighbour_distances(std::size_t count) const {
  ensure(count > 0 && count < entries_.size(), "each point has that many neighbours");
  std::vector<float> distances(entries_.size());
  const auto search_leaf = [&](NearestSearch& search, const Node& leaf) {
    for (std::uint32_t first = leaf.first; first < leaf.last; first += kLanes) {
      search.run(leaf, first);
      const std::array<double, kLanes> sums = search.summed_distances();
      for (std::uint32_t lane = 0; lane < kLanes && first + lane < leaf.last; ++lane) {
        distances[entries_[first + lane].index] =
            static_cast<float>(sums[lane] / static_cast<double>(count));
      }
    }
  };
  for_each_batch([&](std::uint32_t first, std::uint32_t end) {
    NearestSearch search(*this, count);
    for (std::uint32_t i = first; i < end; ++i) {
      if (nodes_[i].second_child == 0) search_leaf(search, nodes_[i]);
    }
  });
  return distances;
}

}  // namespace overtake
