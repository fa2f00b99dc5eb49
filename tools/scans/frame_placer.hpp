#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "overtake/cloud/pose_track.hpp"
#include "scans/scan_input.hpp"

namespace overtake::cli {

/// The poses in a file, with its warnings given. Throws InputError.
[[nodiscard]] PoseTrack read_pose_file(const Session& session, ByteStream& bytes);

/// The flags that say when and where each frame of a sequence was taken.
class FramePlacer {
 public:
  /// Declares --poses, --times, --rate and --stationary.
  explicit FramePlacer(Command& command);
  FramePlacer(const FramePlacer&) = delete;
  FramePlacer& operator=(const FramePlacer&) = delete;

  /// Reads the files that the flags name. `ego` is where a stationary sensor stands.
  void open(const Session& session, const Pose& ego);
  /// Sets the scan's time and pose. Flags beat what the scan itself says. Throws InputError.
  void place(Scan& scan) const;

 private:
  std::string poses_path_;
  std::string times_path_;
  std::optional<double> rate_;
  bool stationary_ = false;
  PoseTrack poses_;
  std::vector<double> times_;
  Pose ego_;
};

}  // namespace overtake::cli
