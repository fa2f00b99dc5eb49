#include "scans/camera_input.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "overtake/core/text.hpp"
#include "overtake/formats/camera_file.hpp"
#include "overtake/formats/number_table.hpp"

namespace overtake::cli {
namespace {

namespace fs = std::filesystem;

bool is_folder(const std::string& path) {
  std::error_code unreadable;
  return fs::is_directory(path, unreadable);
}

/// The file in `folder` that is named like the scan's, or for a pipe by the frame's number in six
/// digits. Empty if there is none.
std::string file_for(const std::string& folder, const Scan& scan) {
  const bool is_numbered = scan.source == "stdin" || scan.place != printable(scan.source);
  const std::string stem =
      is_numbered ? fmt::format("{:06}", scan.number) : fs::path(scan.source).stem().string();
  for (const char* extension : {".txt", ".json"}) {
    const fs::path path = fs::path(folder) / (stem + extension);
    if (std::error_code unreadable; fs::exists(path, unreadable)) return path.string();
  }
  return {};
}

Vec2 parse_image_size(const std::string& text) {
  const std::vector<std::string_view> parts = split(text, 'x');
  if (parts.size() != 2) throw InputError(in_quotes(text) + " must be like 1280x720");
  const auto pixels = [](std::string_view word, const char* what) {
    return require_within(static_cast<double>(parse_count(word, what)), {1, 1e6}, what);
  };
  return {pixels(parts[0], "width"), pixels(parts[1], "height")};
}

std::vector<std::string> read_lines(const std::string& path) {
  ByteStream bytes = ByteStream::open(path);
  bytes.decode_text();
  std::vector<std::string> lines;
  for (std::string line; bytes.read_line(line);) lines.emplace_back(trim(line));
  return lines;
}

}  // namespace

CameraInput::CameraInput(Command& command) {
  command.section("Camera");
  command.text("--detections", "FILE|DIR",
               "a detector's boxes: YOLO text, Darknet JSON or KITTI labels", detections_path_);
  command.text("--calibration", "FILE|DIR", "the camera's calibration: KITTI text or JSON",
               calibration_path_);
  command.option("--image-size", "WxH", "in pixels, if not the calibration's",
                 [this](const std::string& text) { image_size_ = parse_image_size(text); });
  command.option("--class-names", "FILE", "YOLO's classes, one on each line, if not COCO's",
                 [this](const std::string& path) { class_names_ = read_lines(path); });
}

Camera CameraInput::read_calibration(const std::string& path) const {
  ByteStream bytes = ByteStream::open(path);
  return read_camera(bytes, image_size_);
}

std::vector<std::vector<ImageBox>> CameraInput::read_detections(const std::string& path,
                                                                const Camera& camera) const {
  ByteStream bytes = ByteStream::open(path);
  return read_image_boxes(bytes, camera.image_size, class_names_);
}

void CameraInput::open() {
  if (detections_path_.empty() != calibration_path_.empty()) {
    throw InputError("--detections and --calibration need each other");
  }
  if (calibration_path_.empty() || is_folder(calibration_path_)) return;
  camera_ = read_calibration(calibration_path_);
  if (!is_folder(detections_path_)) frames_ = read_detections(detections_path_, *camera_);
}

std::optional<CameraFrame> CameraInput::frame_for(const Scan& scan) const {
  if (calibration_path_.empty()) return std::nullopt;
  const std::string calibration = camera_ ? calibration_path_ : file_for(calibration_path_, scan);
  if (calibration.empty())
    throw InputError(printable(calibration_path_) + " has no file of this scan's name");
  CameraFrame frame{camera_ ? *camera_ : read_calibration(calibration)};
  const auto take = [&](const std::vector<std::vector<ImageBox>>& frames, std::size_t number) {
    if (number < frames.size()) frame.boxes = frames[number];
  };
  if (frames_) {
    take(*frames_, scan.number);
  } else if (!is_folder(detections_path_)) {
    take(read_detections(detections_path_, frame.camera), scan.number);
  } else if (const std::string file = file_for(detections_path_, scan); !file.empty()) {
    take(read_detections(file, frame.camera), 0);  // YOLO writes no file for an empty image.
  }
  return frame;
}

}  // namespace overtake::cli
