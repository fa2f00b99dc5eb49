#pragma once

#include <cstddef>
#include <vector>

#include "overtake/geometry/box.hpp"

namespace overtake {

/// The broad phase: a tree of bounds that finds the few shapes near a place among many.
class BoxIndex {
 public:
  BoxIndex() = default;
  explicit BoxIndex(const std::vector<Bounds>& bounds);

  /// Calls `test(i)` for each shape whose bounds overlap `area`, until one returns true.
  template <class Test>
  bool any_in(const Bounds& area, Test&& test) const {
    for (std::size_t i = 0; i < nodes_.size();) {
      const Node& node = nodes_[i];
      if (!node.bounds.overlaps(area)) {
        i = node.after;
      } else if (node.after == ++i && test(node.shape)) {
        return true;
      }
    }
    return false;
  }

  /// Calls `visit(i)` for each shape whose bounds overlap `area`, in no particular order.
  template <class Visit>
  void for_each_in(const Bounds& area, Visit&& visit) const {
    any_in(area, [&](std::size_t shape) {
      visit(shape);
      return false;
    });
  }

 private:
  /// Stored depth first, so a leaf is a node whose subtree ends right behind it.
  struct Node {
    Bounds bounds;
    std::size_t after = 0;
    std::size_t shape = 0;
  };

  void add_subtree(std::vector<Node>::iterator first, std::vector<Node>::iterator last);

  std::vector<Node> nodes_;
};

}  // namespace overtake
