#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "overtake/formats/bag/frame_tree.hpp"

namespace overtake::bag {

/// An empty name leaves the choice to the recording.
struct PoseChoice {
  /// "tf", "none" or a topic. By itself: tf if the vehicle moves in it, else the one odometry
  /// topic, else the one pose topic.
  std::string source;
  /// The frame that the points are to be in; "sensor" leaves them as they were recorded. By itself:
  /// the vehicle's frame, if tf leads to it.
  std::string frame;
  /// The frame that poses are given in. By itself: "map" if tf has it, else the root.
  std::string map_frame;
};

/// Puts a recording's clouds on the vehicle, and the vehicle on the map.
class Locator {
 public:
  /// Reads the static transforms. Throws InputError for a source that the recording lacks.
  Locator(Recording& recording, PoseChoice choice);

  /// Reads the poses for the clouds that were logged within `time`, in place of those held.
  void load(const Range& time);
  /// Moves the points and sets the pose, as far as the recording tells. `logged` stands in for a
  /// stamp that is on another clock. Throws InputError if tf lacks a frame that was chosen.
  [[nodiscard]] PointCloud place(StampedCloud stamped, double logged);
  /// Warns of the clouds that were left without a pose.
  void finish() const;

 private:
  /// How the clouds of one frame are placed.
  struct Chain {
    std::string points;  ///< The frame that they are moved to.
    std::string body;    ///< The frame that the pose topic tells of; empty if tf tells.
    std::string map;     ///< Empty if there is no pose.
  };

  void read(const std::vector<const Topic*>& topics, const Range& time);
  [[nodiscard]] std::string vehicle_frame(const std::string& sensor) const;
  [[nodiscard]] std::string map_frame_above(const std::string& frame) const;
  [[nodiscard]] Chain chain_for(const std::string& sensor) const;
  void announce(const std::string& sensor, const Chain& chain) const;
  [[nodiscard]] std::optional<Transform> map_from_points(const Chain& chain, double time) const;

  Recording& recording_;
  PoseChoice choice_;
  std::vector<const Topic*> candidates_;  ///< Odometry or pose topics; a lone one is used.
  FrameTree tree_;
  FrameTree poses_;  ///< The pose topic's one tie.
  std::optional<StampedTransform> first_pose_;
  std::map<std::string, Chain> chains_;
  std::size_t unreadable_ = 0;
  std::size_t without_pose_ = 0;
  std::size_t by_logged_time_ = 0;
};

}  // namespace overtake::bag
