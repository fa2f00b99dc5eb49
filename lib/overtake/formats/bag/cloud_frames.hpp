#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "overtake/formats/bag/locator.hpp"

namespace overtake::bag {

struct FrameChoice {
  std::string topic;  ///< May be empty if only one topic has clouds.
  /// When the frames were logged: seconds from the recording's start, or, from 1e9 up, since 1970.
  Range time{0, kInfinity};
  std::uint64_t stride = 1;
  std::uint64_t count = 0;  ///< The most frames; 0 for all.
  PoseChoice pose;
};

/// Visits the chosen PointCloud2 frames, each with its time and, if the recording tells, its pose.
/// Memory does not grow with the recording. A bad frame goes to the recording's listener as damage.
/// Throws an InputError that says why if there is no frame to give.
void read_cloud_frames(Recording& recording, const FrameChoice& choice,
                       const std::function<void(const PointCloud&)>& visit);

}  // namespace overtake::bag
