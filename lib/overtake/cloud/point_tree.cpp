#include "overtake/cloud/point_tree.hpp"

#include <bit>
#include <limits>
#include <utility>

#include "overtake/core/error.hpp"
#include "overtake/core/parallel.hpp"

namespace overtake {
namespace {

constexpr std::uint32_t kLeafSize = 24;
constexpr float kFar = std::numeric_limits<float>::infinity();
/// Coordinates are held within this, so that squared distances stay finite.
constexpr double kLargestCoordinate = 1e18;

/// Four floats that are worked on at once, on any processor that GCC or Clang knows.
using Lanes = float __attribute__((vector_size(16)));
constexpr std::uint32_t kLanes = 4;

Lanes lesser(Lanes a, Lanes b) { return a < b ? a : b; }
Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }
Lanes all_lanes(float value) { return Lanes{value, value, value, value}; }
float lane_sum(Lanes a) { return (a[0] + a[1]) + (a[2] + a[3]); }
bool any_less(Lanes a, Lanes b) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(a < b);
  return (halves[0] | halves[1]) != 0;
}

template <class T>
T squared_length(T x, T y, T z) {
  return x * x + y * y + z * z;
}

float outside(float value, float low, float high) {
  return value - std::min(std::max(value, low), high);
}

}  // namespace

PointTree::PointTree(const std::vector<Vec3>& points) {
  if (points.empty()) return;
  // Zero for a scan in its sensor's frame, whose coordinates then stay exactly as they are.
  const Vec3 middle = middle_of(points);
  const auto coarse = [](double value) { return 1024 * std::round(value / 1024); };
  const Vec3 origin{coarse(middle.x), coarse(middle.y), coarse(middle.z)};
  const auto narrow = [](double value) {
    return static_cast<float>(std::clamp(value, -kLargestCoordinate, kLargestCoordinate));
  };
  entries_.reserve(points.size());
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const Vec3 p = points[i] - origin;
    entries_.push_back({{narrow(p.x), narrow(p.y), narrow(p.z)}, i});
  }
  nodes_.reserve(points.size() / 4);
  add_subtree(0, static_cast<std::uint32_t>(points.size()));
}

void PointTree::add_subtree(std::uint32_t first, std::uint32_t last) {
  Lanes low = all_lanes(kFar);
  Lanes high = all_lanes(-kFar);
  for (std::uint32_t i = first; i < last; ++i) {
    const auto at = std::bit_cast<Lanes>(entries_[i]);  // The last lane means nothing.
    low = lesser(low, at);
    high = greater(high, at);
  }
  const std::size_t node = nodes_.size();
  nodes_.push_back({{low[0], low[1], low[2]}, {high[0], high[1], high[2]}, first, last});
  if (last - first <= kLeafSize) return;

  const Lanes size = high - low;
  const int axis = size[0] >= size[1] && size[0] >= size[2] ? 0 : (size[1] >= size[2] ? 1 : 2);
  const float cut = (low[axis] + high[axis]) / 2;
  std::uint32_t split = first;
  for (std::uint32_t i = first; i < last; ++i) {  // A partition with no branch to mispredict.
    const bool below = entries_[i].at[axis] < cut;
    std::swap(entries_[i], entries_[split]);
    split += static_cast<std::uint32_t>(below);
  }
  if (split == first) split = first + (last - first) / 2;  // The points coincide.
  add_subtree(first, split);
  nodes_[node].second_child = static_cast<std::uint32_t>(nodes_.size());
  add_subtree(split, last);
}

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
  constexpr std::size_t kBatch = 256;  // Nodes.
  parallel_for((nodes_.size() + kBatch - 1) / kBatch, std::min(available_cores(), 4U),
               [&](std::size_t batch) {
                 NearestSearch search(*this, count);
                 for (std::size_t i = batch * kBatch;
                      i < std::min((batch + 1) * kBatch, nodes_.size()); ++i) {
                   if (nodes_[i].second_child == 0) search_leaf(search, nodes_[i]);
                 }
               });
  return distances;
}

bool PointTree::count_within(std::uint32_t node, const Position& center, float squared_radius,
                             float z_weight, std::size_t& wanted) const {
  const Node& here = nodes_[node];
  if (squared_length(outside(center[0], here.low[0], here.high[0]),
                     outside(center[1], here.low[1], here.high[1]),
                     outside(center[2], here.low[2], here.high[2]) * z_weight) > squared_radius) {
    return false;
  }
  if (here.second_child != 0) {
    return count_within(node + 1, center, squared_radius, z_weight, wanted) ||
           count_within(here.second_child, center, squared_radius, z_weight, wanted);
  }
  std::size_t found = 0;
  for (std::uint32_t i = here.first; i < here.last; ++i) {
    const Position& at = entries_[i].at;
    found +=
        static_cast<std::size_t>(squared_length(center[0] - at[0], center[1] - at[1],
                                                (center[2] - at[2]) * z_weight) <= squared_radius);
  }
  wanted -= std::min(wanted, found);
  return wanted == 0;
}

std::vector<bool> PointTree::has_neighbours(std::size_t count, const std::vector<float>& across,
                                            float stretch) const {
  std::vector<bool> result(entries_.size());
  for (std::uint32_t leaf = 0; leaf < nodes_.size(); ++leaf) {
    if (nodes_[leaf].second_child != 0) continue;
    for (std::uint32_t i = nodes_[leaf].first; i < nodes_[leaf].last; ++i) {
      const Entry& entry = entries_[i];
      const auto enough_below = [&](std::uint32_t node) {
        std::size_t wanted = count + 1;  // The point finds itself.
        const float radius = across[entry.index];
        return count_within(node, entry.at, radius * radius, 1 / stretch, wanted);
      };
      result[entry.index] = enough_below(leaf) || enough_below(0);
    }
  }
  return result;
}

/// Hands out each entry once. Subtrees with none left are skipped, so that the work does not grow
/// with the density of the points.
class PointTree::Flood {
 public:
  explicit Flood(const PointTree& tree) : nodes_(tree.nodes_), entries_(tree.entries_) {
    left_.reserve(nodes_.size());
    for (const Node& node : nodes_) left_.push_back(node.last - node.first);
  }

  /// Moves what is left below `index` and within reach of `center` to `taken`. Returns how many.
  std::uint32_t take(std::uint32_t index, const Position& center, float squared_reach,
                     std::vector<Entry>& taken) {
    const Node& node = nodes_[index];
    if (left_[index] == 0 ||
        squared_length(outside(center[0], node.low[0], node.high[0]),
                       outside(center[1], node.low[1], node.high[1]),
                       outside(center[2], node.low[2], node.high[2])) >= squared_reach) {
      return 0;
    }
    std::uint32_t count = 0;
    if (node.second_child != 0) {
      count = take(index + 1, center, squared_reach, taken);
      count += take(node.second_child, center, squared_reach, taken);
    } else {
      for (std::uint32_t i = node.first + left_[index]; i-- > node.first;) {
        const Position& at = entries_[i].at;
        if (squared_length(center[0] - at[0], center[1] - at[1], center[2] - at[2]) <
            squared_reach) {
          taken.push_back(entries_[i]);
          entries_[i] = entries_[node.first + left_[index] - ++count];
        }
      }
    }
    left_[index] -= count;
    return count;
  }

 private:
  const std::vector<Node>& nodes_;
  std::vector<Entry> entries_;  ///< Those that are left stand first in each leaf.
  std::vector<std::uint32_t> left_;
};

std::vector<Indices> PointTree::connected_groups(const std::vector<float>& reach) const {
  constexpr std::uint32_t kNone = ~std::uint32_t{0};
  std::vector<std::uint32_t> label(entries_.size(), kNone);
  Flood flood(*this);
  std::vector<Entry> open;
  for (const Entry& seed : entries_) {
    if (label[seed.index] != kNone) continue;
    for (open.push_back(seed); !open.empty();) {
      const Entry entry = open.back();
      open.pop_back();
      label[entry.index] = seed.index;
      flood.take(0, entry.at, reach[entry.index] * reach[entry.index], open);
    }
  }
  std::vector<Indices> groups;
  std::vector<std::uint32_t> group_of(entries_.size(), kNone);
  for (std::uint32_t i = 0; i < label.size(); ++i) {
    std::uint32_t& group = group_of[label[i]];
    if (group == kNone) {
      group = static_cast<std::uint32_t>(groups.size());
      groups.emplace_back();
    }
    groups[group].push_back(i);
  }
  return groups;
}

}  // namespace overtake
