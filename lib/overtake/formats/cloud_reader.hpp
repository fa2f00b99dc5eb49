#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake {

enum class CloudFormat { kAuto, kPcd, kPly, kKitti, kNuScenes, kText };

/// From auto, pcd, ply, kitti, nuscenes or text. Throws InputError.
[[nodiscard]] CloudFormat cloud_format(std::string_view name);

/// The frames of a file or a pipe, each as soon as its last byte has come. Only PCD can hold more
/// than one.
class CloudReader {
 public:
  explicit CloudReader(ByteStream stream, CloudFormat format = CloudFormat::kAuto);

  /// Empty at the end. Invalid points are kept. What is odd but can be read is added to `warnings`.
  /// Throws an InputError that begins with `place()` for a bad frame, and for an input with no
  /// frame at all; the next call goes on with the frame after it.
  [[nodiscard]] std::optional<PointCloud> next(std::vector<std::string>& warnings);

  /// The name of the input and, from the second on, the number of the latest frame.
  [[nodiscard]] std::string place() const;

 private:
  [[nodiscard]] PointCloud read_first(std::vector<std::string>& warnings);
  [[nodiscard]] std::optional<PointCloud> read_later(std::vector<std::string>& warnings);

  ByteStream stream_;
  CloudFormat format_;
  std::size_t frames_ = 0;
  bool lost_ = false;  ///< The latest frame was bad, so its end is unknown.
};

/// The first frame of a file, without its invalid points. Throws InputError.
[[nodiscard]] PointCloud read_cloud_file(const std::string& path);

/// The scans in a folder, in the order of their names, with numbers counted as numbers; or `path`
/// itself if it is no folder. Throws InputError for a folder that has none.
[[nodiscard]] std::vector<std::string> scan_files(const std::string& path);

}  // namespace overtake
