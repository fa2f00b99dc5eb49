#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "overtake/perception/detection.hpp"

namespace overtake {

/// A pinhole camera with no distortion, as seen from the lidar.
struct Camera {
  /// The rows of the 3 x 4 matrix that takes a point in the lidar's frame to (u w, v w, w).
  std::array<double, 12> projection{};
  Vec2 image_size;  ///< In pixels.
};

/// What a detector found in an image.
struct ImageBox {
  ObjectClass kind = ObjectClass::kUnknown;
  Bounds pixels;
};

/// The image that goes with one scan.
struct CameraFrame {
  Camera camera;
  std::vector<ImageBox> boxes;
};

/// From a detector's word for it, as in COCO or KITTI; empty for what is not a road user.
[[nodiscard]] std::optional<ObjectClass> class_from_label(std::string_view label);

/// Gives each image box's class to the detection whose columns fill it best.
void name_by_camera(std::vector<Detection>& detections, const Columns& columns,
                    const CameraFrame& frame, const Transform& sensor_from_cloud);

}  // namespace overtake
