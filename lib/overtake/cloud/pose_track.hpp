#pragma once

#include <optional>
#include <vector>

#include "overtake/cloud/transform.hpp"

namespace overtake {

/// Where something was in the map during a recording.
struct PoseTrack {
  std::vector<Transform> poses;
  /// One for each pose, increasing; or empty, and then there is one pose for each frame.
  std::vector<double> times;
};

/// The pose at `time`, interpolated. Empty if the track has no times, or if `time` lies more than
/// `tolerance` outside them.
[[nodiscard]] std::optional<Transform> pose_at(const PoseTrack& track, double time,
                                               double tolerance = 0.1);

}  // namespace overtake
