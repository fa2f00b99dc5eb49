#include "overtake/cloud/point_tree.hpp"

#include <bit>
#include <utility>

#include "overtake/cloud/lanes.hpp"
#include "overtake/core/parallel.hpp"

namespace overtake {
namespace {

using namespace lanes;

/// Coordinates are held within this, so that squared distances stay finite.
constexpr double kLargestCoordinate = 1e18;

/// A small cloud is done before a thread has started.
unsigned threads_for(std::size_t points) {
  return points < 10'000 ? 1 : std::min(available_cores(), 4U);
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
  const std::array<std::uint32_t, 3> ends{
      0, add_node(0, static_cast<std::uint32_t>(points.size()), nodes_),
      static_cast<std::uint32_t>(points.size())};
  if (ends[1] == ends[2]) return;
  std::array<std::vector<Node>, 2> halves;
  parallel_for(2, threads_for(points.size()), [&](std::size_t half) {
    halves[half].reserve((ends[half + 1] - ends[half]) / 4);
    add_subtree(ends[half], ends[half + 1], halves[half]);
  });
  nodes_[0].second_child = static_cast<std::uint32_t>(1 + halves[0].size());
  nodes_.reserve(1 + halves[0].size() + halves[1].size());
  for (const std::vector<Node>& half : halves) {
    const auto shift = static_cast<std::uint32_t>(nodes_.size());
    for (Node node : half) {
      if (node.second_child != 0) node.second_child += shift;
      nodes_.push_back(node);
    }
  }
}

std::uint32_t PointTree::add_node(std::uint32_t first, std::uint32_t last,
                                  std::vector<Node>& nodes) {
  Lanes low = all_lanes(kFar);
  Lanes high = all_lanes(-kFar);
  for (std::uint32_t i = first; i < last; ++i) {
    const auto at = std::bit_cast<Lanes>(entries_[i]);  // The last lane means nothing.
    low = lesser(low, at);
    high = greater(high, at);
  }
  nodes.push_back({{low[0], low[1], low[2]}, {high[0], high[1], high[2]}, first, last});
  if (last - first <= kLeafSize) return last;

  const Lanes size = high - low;
  const int axis = size[0] >= size[1] && size[0] >= size[2] ? 0 : (size[1] >= size[2] ? 1 : 2);
  const float cut = (low[axis] + high[axis]) / 2;
  std::uint32_t split = first;
  for (std::uint32_t i = first; i < last; ++i) {  // A partition with no branch to mispredict.
    const bool below = entries_[i].at[axis] < cut;
    std::swap(entries_[i], entries_[split]);
    split += static_cast<std::uint32_t>(below);
  }
  return split == first ? first + (last - first) / 2 : split;  // The points may coincide.
}

void PointTree::add_subtree(std::uint32_t first, std::uint32_t last, std::vector<Node>& nodes) {
  const std::size_t node = nodes.size();
  const std::uint32_t split = add_node(first, last, nodes);
  if (split == last) return;
  add_subtree(first, split, nodes);
  nodes[node].second_child = static_cast<std::uint32_t>(nodes.size());
  add_subtree(split, last, nodes);
}

void PointTree::for_each_batch(
    const std::function<void(std::uint32_t, std::uint32_t)>& work) const {
  constexpr std::size_t kBatch = 128;
  parallel_for((nodes_.size() + kBatch - 1) / kBatch, threads_for(entries_.size()),
               [&](std::size_t batch) {
                 work(static_cast<std::uint32_t>(batch * kBatch),
                      static_cast<std::uint32_t>(std::min((batch + 1) * kBatch, nodes_.size())));
               });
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
  std::vector<char> result(entries_.size());  // Threads cannot share the bits of a vector<bool>.
  const auto search_leaf = [&](std::uint32_t leaf) {
    for (std::uint32_t i = nodes_[leaf].first; i < nodes_[leaf].last; ++i) {
      const Entry& entry = entries_[i];
      const auto enough_below = [&](std::uint32_t node) {
        std::size_t wanted = count + 1;  // The point finds itself.
        const float radius = across[entry.index];
        return count_within(node, entry.at, radius * radius, 1 / stretch, wanted);
      };
      result[entry.index] = static_cast<char>(enough_below(leaf) || enough_below(0));
    }
  };
  for_each_batch([&](std::uint32_t first, std::uint32_t end) {
    for (std::uint32_t i = first; i < end; ++i) {
      if (nodes_[i].second_child == 0) search_leaf(i);
    }
  });
  return {result.begin(), result.end()};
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
