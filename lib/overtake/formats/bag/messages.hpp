#pragma once

#include <string>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/formats/bag/recording.hpp"

// The standard ROS messages that are needed, in ROS 1's serialisation or in CDR. A frame's name
// loses any slash in front, and a stamp of 0 becomes the time of logging. Decoders throw
// InputError.
namespace overtake::bag {

enum class Content {
  kOther,
  kCloud,
  kRawPackets,
  kTransforms,
  kStaticTransforms,
  kOdometry,
  kPose
};

[[nodiscard]] Content content_of(const Topic& topic);

struct StampedCloud {
  std::string frame;
  PointCloud cloud;  ///< With its time.
};

struct StampedTransform {
  double time = 0;
  std::string parent;
  std::string child;  ///< Empty for a pose, which does not say what it is the pose of.
  Transform parent_from_child;
};

[[nodiscard]] StampedCloud decode_cloud(const Message& message);

/// All those of a tf message, or the one of an odometry or pose message. One that is no rigid
/// motion, as a localiser sends before it has a fix, is left out.
[[nodiscard]] std::vector<StampedTransform> decode_transforms(const Message& message);

}  // namespace overtake::bag
