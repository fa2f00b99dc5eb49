#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "overtake/formats/byte_stream.hpp"
#include "overtake/perception/camera.hpp"

// Both readers throw an InputError that names the stream.
namespace overtake {

/// A calibration as JSON (schemas/camera.schema.json), or as in KITTI's object and tracking sets,
/// whose left colour camera is taken. `image_size` overrules the file's; KITTI's is 1242 x 375.
[[nodiscard]] Camera read_camera(ByteStream& stream, std::optional<Vec2> image_size = {});

/// The road users that a detector found, for each frame of the file.
/// - Darknet's JSON has a frame for each entry, and KITTI's tracking labels number theirs.
/// - KITTI's object labels and YOLO's text are one frame. YOLO's class numbers count along
///   `class_names`, or along COCO's classes if that is empty.
[[nodiscard]] std::vector<std::vector<ImageBox>> read_image_boxes(
    ByteStream& stream, Vec2 image_size, const std::vector<std::string>& class_names = {});

}  // namespace overtake
