#include "overtake/formats/bag/cloud_frames.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/named.hpp"

namespace overtake::bag {
namespace {

/// Poses are read for one slice of the recording, and then its clouds. That finds them in whatever
/// order they were written, and bounds their memory.
constexpr double kSliceSeconds = 30;
constexpr double kMaxSlices = 2'000;

std::string why_no_clouds(const Recording& recording) {
  for (const Topic& topic : recording.topics()) {
    if (content_of(topic) != Content::kRawPackets) continue;
    return fmt::format(
        "has only raw lidar packets ({}, {}) and no PointCloud2; play it through the "
        "lidar's driver and record the points",
        topic.name, topic.type);
  }
  for (const Topic& topic : recording.topics()) {
    if (content_of(topic) == Content::kCloud) return topic.name + " has no whole message";
  }
  if (recording.topics().empty()) return "has no whole message";
  return "has no sensor_msgs/PointCloud2 topic; --list shows what it has";
}

const Topic& cloud_topic(const Recording& recording, const std::string& name) {
  std::vector<const Topic*> clouds;
  std::vector<std::string> names;
  for (const Topic& topic : recording.topics()) {
    const bool is_cloud = content_of(topic) == Content::kCloud;
    if (!name.empty() && (topic.name == name || topic.name == "/" + name)) {
      if (is_cloud) return topic;
      throw InputError(
          fmt::format("{} is {}, not sensor_msgs/PointCloud2", topic.name, topic.type));
    }
    if (!is_cloud || topic.messages == 0) continue;
    clouds.push_back(&topic);
    names.push_back(topic.name);
  }
  if (clouds.empty()) throw InputError(why_no_clouds(recording));
  if (!name.empty()) throw InputError(unknown_name("topic", name, names));
  if (clouds.size() == 1) return *clouds.front();
  throw InputError("several topics have clouds; choose one with --topic: " + join(names, ", "));
}

Range logged_times(const Recording& recording, const Topic& topic, const Range& chosen) {
  const auto absolute = [&](double time) {
    return time < 1e9 ? recording.time().min + time : time;
  };
  constexpr double kRounding = 1e-6;  // Of seconds since 1970 in a double.
  return {std::max(absolute(chosen.min) - kRounding, topic.time.min),
          std::min(absolute(chosen.max) + kRounding, topic.time.max)};
}

std::optional<StampedCloud> decoded(const Recording& recording, const Message& message) {
  try {
    return decode_cloud(message);
  } catch (const InputError& error) {
    recording.listener().damage(
        {fmt::format("{}: {} at {:.3f} s", recording.name(), message.topic.name,
                     message.time - recording.time().min),
         error.what()});
    return std::nullopt;
  }
}

/// Ends the reading early.
struct Enough {};

}  // namespace

void read_cloud_frames(Recording& recording, const FrameChoice& choice,
                       const std::function<void(const PointCloud&)>& visit) {
  ensure(choice.stride > 0, "a stride is at least 1");
  const Topic& topic =
      *at_place(recording.name(), [&] { return &cloud_topic(recording, choice.topic); });
  const Range time = logged_times(recording, topic, choice.time);
  Locator locator(recording, choice.pose);
  std::uint64_t seen = 0;
  std::uint64_t taken = 0;
  const auto wanted = [&](double) { return seen++ % choice.stride == 0; };
  const auto take = [&](const Message& message) {
    if (auto cloud = decoded(recording, message))
      visit(locator.place(std::move(*cloud), message.time));
    if (++taken == choice.count) throw Enough{};
  };
  try {
    const double step = std::max(kSliceSeconds, time.size() / kMaxSlices);
    for (Range slice{time.min, time.min}; slice.min <= time.max;) {
      slice.max = std::min(slice.min + step, time.max);
      locator.load(slice);
      recording.read({&topic}, slice, wanted, take);
      slice.min = std::nextafter(slice.max, kInfinity);
    }
  } catch (const Enough&) {
  }
  locator.finish();
  if (taken > 0) return;
  throw InputError(
      recording.name(),
      fmt::format("{} has no whole frame in the time chosen; the recording lasts {:.2f} s",
                  topic.name, std::max(0.0, recording.time().size())));
}

}  // namespace overtake::bag
