#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/geometry/box.hpp"

namespace overtake {

struct TimedPose {
  double t = 0;
  double x = 0;
  double y = 0;
  double yaw = 0;

  [[nodiscard]] Pose pose() const { return {x, y, yaw}; }
  bool operator==(const TimedPose&) const = default;
};

/// A box, placed by its centre. `Traffic` tells where it is at a given time.
struct Obstacle {
  std::string id;
  double x = 0;
  double y = 0;
  double yaw = 0;
  double length = 0;
  double width = 0;
  std::optional<double> height;  ///< Tall if unknown.
  double speed = 0;              ///< Along `yaw`; not negative. A trajectory overrules it.
  std::vector<TimedPose> trajectory;
  /// The document's `class`: free text. "pedestrian" and "cyclist" get a wider berth.
  std::string class_name;
  bool length_assumed = false;  ///< Its far end was not seen.

  [[nodiscard]] Pose pose() const { return {x, y, yaw}; }
  [[nodiscard]] Box box() const { return box_at(pose(), length, width); }
  bool operator==(const Obstacle&) const = default;
};

}  // namespace overtake
