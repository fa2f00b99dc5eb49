#include "overtake/cloud/pose_track.hpp"

#include <algorithm>

#include "overtake/core/range.hpp"

namespace overtake {

std::optional<Transform> pose_at(const PoseTrack& track, double time, double tolerance) {
  const std::vector<double>& times = track.times;
  if (times.empty() || !Range{times.front(), times.back()}.grown(tolerance).contains(time)) {
    return std::nullopt;
  }
  if (time <= times.front()) return track.poses.front();
  if (time >= times.back()) return track.poses.back();
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(times, time) - times.begin());
  return interpolate(track.poses[next - 1], track.poses[next],
                     (time - times[next - 1]) / (times[next] - times[next - 1]));
}

}  // namespace overtake
