#include "scans/frame_placer.hpp"

#include <fmt/core.h>

#include "overtake/core/text.hpp"
#include "overtake/formats/pose_file.hpp"

namespace overtake::cli {
namespace {

constexpr double kUsualRate = 10;

template <class T>
const T& for_frame(const std::vector<T>& values, std::size_t frame, const std::string& path) {
  if (frame < values.size()) return values[frame];
  throw InputError(fmt::format("this is frame {}, but {} has lines for only {}", frame + 1,
                               printable(path), values.size()));
}

}  // namespace

PoseTrack read_pose_file(const Session& session, ByteStream& bytes) {
  std::vector<std::string> warnings;
  PoseTrack track = read_poses(bytes, warnings);
  for (const std::string& warning : warnings) session.warn(warning);
  return track;
}

FramePlacer::FramePlacer(Command& command) {
  command.section("Sequences");
  command.text("--poses", "FILE",
               "the vehicle's poses (KITTI, TUM or CSV); obstacles are then tracked", poses_path_);
  command.flag("--stationary", "track without poses: the vehicle stands still", stationary_);
  command.text("--times", "FILE", "the time of each scan, one on each line", times_path_);
  command.quantity("--rate", "Hz", {0.1, 1000},
                   "scans per second, if nothing gives times (default 10)", rate_);
}

void FramePlacer::open(const Session& session, const Pose& ego) {
  if (stationary_ && !poses_path_.empty()) throw InputError("give either --poses or --stationary");
  if (rate_ && !times_path_.empty()) throw InputError("give either --times or --rate");
  ego_ = ego;
  if (!poses_path_.empty()) {
    ByteStream bytes = ByteStream::open(poses_path_);
    poses_ = read_pose_file(session, bytes);
  }
  if (times_path_.empty()) return;
  ByteStream bytes = ByteStream::open(times_path_);
  times_ = read_times(bytes);
}

void FramePlacer::place(Scan& scan) const {
  FrameInfo& info = scan.cloud.info;
  if (!times_.empty()) info.time = for_frame(times_, scan.number, times_path_);
  if (stationary_) info.map_from_cloud = transform_from_pose(ego_);
  if (info.time && !rate_ && !poses_.times.empty()) {
    info.map_from_cloud = pose_at(poses_, *info.time);
    if (!info.map_from_cloud) {
      throw InputError(fmt::format("its time, {} s, is outside the {} to {} s of {}", *info.time,
                                   poses_.times.front(), poses_.times.back(),
                                   printable(poses_path_)));
    }
  } else if (!poses_.poses.empty()) {
    info.map_from_cloud = for_frame(poses_.poses, scan.number, poses_path_);
    if (!poses_.times.empty()) info.time = poses_.times[scan.number];
  }
  if (rate_ || (info.map_from_cloud && !info.time)) {
    info.time = static_cast<double>(scan.number) / rate_.value_or(kUsualRate);
  }
}

}  // namespace overtake::cli
