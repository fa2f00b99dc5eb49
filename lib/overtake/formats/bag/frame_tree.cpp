#include "overtake/formats/bag/frame_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace overtake::bag {
namespace {

constexpr double kLongestGap = 2.0;
constexpr double kLongestHold = 0.2;

}  // namespace

std::optional<Transform> FrameTree::Tie::at(double time) const {
  if (fixed || samples.empty()) return fixed;
  const auto next = samples.lower_bound(time);
  const auto before = next == samples.begin() ? next : std::prev(next);
  const auto after = next == samples.end() ? before : next;
  const double gap = after->first - before->first;
  if (gap > 0 && gap <= kLongestGap) {
    return interpolate(before->second, after->second, (time - before->first) / gap);
  }
  const auto nearest = time - before->first < after->first - time ? before : after;
  if (std::abs(time - nearest->first) > kLongestHold) return std::nullopt;
  return nearest->second;
}

FrameTree::Tie* FrameTree::tie_for(const StampedTransform& transform) {
  if (!ties_.contains(transform.child)) {
    if (std::ranges::count(ancestry(transform.parent), transform.child) > 0) return nullptr;
    if (ties_.size() == kMaxFrames) {
      throw InputError(fmt::format("tf has over {} frames, the limit", kMaxFrames));
    }
    ties_[transform.child].parent = transform.parent;
  }
  Tie& tie = ties_[transform.child];
  return tie.parent == transform.parent ? &tie : nullptr;
}

void FrameTree::add_fixed(const StampedTransform& transform) {
  if (Tie* tie = tie_for(transform)) tie->fixed = transform.parent_from_child;
}

void FrameTree::add_moving(const StampedTransform& transform) {
  if (++samples_ > kMaxTransforms) {
    throw InputError(fmt::format("over {} transforms come at once, the limit", kMaxTransforms));
  }
  if (Tie* tie = tie_for(transform)) tie->samples[transform.time] = transform.parent_from_child;
}

void FrameTree::forget_motion() {
  for (auto& [child, tie] : ties_) tie.samples.clear();
  samples_ = 0;
}

std::vector<std::string> FrameTree::ancestry(const std::string& frame) const {
  std::vector<std::string> line{frame};
  while (line.size() < kMaxFrameDepth && ties_.contains(line.back())) {
    line.push_back(ties_.at(line.back()).parent);
  }
  return line;
}

bool FrameTree::connects(const std::string& a, const std::string& b) const {
  return ancestry(a).back() == ancestry(b).back();
}

bool FrameTree::moves(const std::string& frame) const {
  return ties_.contains(frame) && !ties_.at(frame).fixed;
}

std::vector<std::string> FrameTree::frames() const {
  std::set<std::string> names;
  for (const auto& [child, tie] : ties_) names.insert({child, tie.parent});
  return {names.begin(), names.end()};
}

std::optional<Transform> FrameTree::lookup(const std::string& target, const std::string& source,
                                           double time) const {
  std::array lines{ancestry(target), ancestry(source)};
  if (lines[0].back() != lines[1].back()) return std::nullopt;
  while (!lines[0].empty() && !lines[1].empty() && lines[0].back() == lines[1].back()) {
    for (auto& line : lines) line.pop_back();
  }
  std::array<Transform, 2> common_from;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (const std::string& frame : lines[i]) {
      const std::optional<Transform> step = ties_.at(frame).at(time);
      if (!step) return std::nullopt;
      common_from[i] = *step * common_from[i];
    }
  }
  return inverse(common_from[0]) * common_from[1];
}

}  // namespace overtake::bag
