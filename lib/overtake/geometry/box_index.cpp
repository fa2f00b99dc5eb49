#include "overtake/geometry/box_index.hpp"

#include <algorithm>

namespace overtake {

BoxIndex::BoxIndex(const std::vector<Bounds>& bounds) {
  std::vector<Node> leaves;
  leaves.reserve(bounds.size());
  for (const Bounds& shape : bounds) leaves.push_back({.bounds = shape, .shape = leaves.size()});
  if (!leaves.empty()) add_subtree(leaves.begin(), leaves.end());
}

void BoxIndex::add_subtree(std::vector<Node>::iterator first, std::vector<Node>::iterator last) {
  Node root = *first;
  for (auto leaf = first; leaf != last; ++leaf) root.bounds.include(leaf->bounds);
  const std::size_t place = nodes_.size();
  nodes_.push_back(root);
  if (last - first > 1) {
    const Range Bounds::*axis =
        root.bounds.x.size() >= root.bounds.y.size() ? &Bounds::x : &Bounds::y;
    const auto middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, [&](const Node& a, const Node& b) {
      return (a.bounds.*axis).middle() < (b.bounds.*axis).middle();
    });
    add_subtree(first, middle);
    add_subtree(middle, last);
  }
  nodes_[place].after = nodes_.size();
}

}  // namespace overtake
