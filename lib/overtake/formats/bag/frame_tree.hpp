#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "overtake/formats/bag/messages.hpp"

namespace overtake::bag {

inline constexpr std::size_t kMaxFrames = 10'000;
inline constexpr std::size_t kMaxFrameDepth = 100;
inline constexpr std::size_t kMaxTransforms = 500'000;

/// Coordinate frames, each tied to a parent for good or from moment to moment, as in tf.
/// A frame keeps the first parent that it is given.
class FrameTree {
 public:
  /// Both throw InputError past the limits.
  void add_fixed(const StampedTransform& transform);
  void add_moving(const StampedTransform& transform);
  /// Drops the samples of all moving ties, and keeps the shape of the tree.
  void forget_motion();

  /// `frame`, its parent, and so on up to its root.
  [[nodiscard]] std::vector<std::string> ancestry(const std::string& frame) const;
  [[nodiscard]] bool connects(const std::string& a, const std::string& b) const;
  /// Whether it has a parent in which it moves.
  [[nodiscard]] bool moves(const std::string& frame) const;
  [[nodiscard]] std::vector<std::string> frames() const;

  /// target_from_source. Empty if they are not connected, or if a tie between them has no sample
  /// within 0.2 s of `time` and no pair around it that is at most 2 s apart.
  [[nodiscard]] std::optional<Transform> lookup(const std::string& target,
                                                const std::string& source, double time) const;

 private:
  struct Tie {
    std::string parent;
    std::optional<Transform> fixed;
    std::map<double, Transform> samples;

    [[nodiscard]] std::optional<Transform> at(double time) const;
  };

  /// Null if the child has another parent.
  Tie* tie_for(const StampedTransform& transform);

  std::map<std::string, Tie> ties_;  ///< By child.
  std::size_t samples_ = 0;
};

}  // namespace overtake::bag
