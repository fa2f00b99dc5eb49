#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "overtake/perception/camera.hpp"
#include "scans/scan_input.hpp"

namespace overtake::cli {

/// The flags that give each scan a camera and what a detector found in its image.
class CameraInput {
 public:
  /// Declares --detections, --calibration, --image-size and --class-names.
  explicit CameraInput(Command& command);
  CameraInput(const CameraInput&) = delete;
  CameraInput& operator=(const CameraInput&) = delete;

  /// Checks the flags, and reads the files that serve all scans. Throws InputError.
  void open();
  /// Empty without a camera. Throws InputError.
  [[nodiscard]] std::optional<CameraFrame> frame_for(const Scan& scan) const;

 private:
  [[nodiscard]] Camera read_calibration(const std::string& path) const;
  [[nodiscard]] std::vector<std::vector<ImageBox>> read_detections(const std::string& path,
                                                                   const Camera& camera) const;

  std::string detections_path_;
  std::string calibration_path_;
  std::optional<Vec2> image_size_;
  std::vector<std::string> class_names_;
  std::optional<Camera> camera_;  ///< Empty if each scan has its own.
  std::optional<std::vector<std::vector<ImageBox>>> frames_;
};

}  // namespace overtake::cli
