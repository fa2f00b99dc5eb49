#include "fuzz/parsers.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "overtake/core/error.hpp"
#include "overtake/formats/bag/cloud_frames.hpp"
#include "overtake/formats/bag/messages.hpp"
#include "overtake/formats/camera_file.hpp"
#include "overtake/formats/cloud_reader.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/maps/import.hpp"
#include "overtake/formats/param_file.hpp"
#include "overtake/formats/pcd.hpp"
#include "overtake/formats/pose_file.hpp"
#include "overtake/formats/recorded_drive.hpp"
#include "overtake/formats/rig_file.hpp"
#include "overtake/formats/scene_json.hpp"

namespace overtake::test {
namespace {

ByteStream stream_of(std::string_view bytes) { return ByteStream::of_memory(std::string(bytes)); }

/// Calls `next` until it returns false, going on past bad items as the tools do. Throws the first
/// error at the end.
void read_each(std::size_t size, const std::function<bool()>& next) {
  std::optional<InputError> first;
  for (std::size_t calls = 0;; ++calls) {
    ensure(calls <= size + 1, "a stream moves on after an error");
    try {
      if (!next()) break;
    } catch (const InputError& error) {
      if (!first) first = error;
    }
  }
  if (first) throw InputError(*first);
}

/// What one tool accepts and writes, the next must read and write alike.
void require_round_trip(const Scene& scene) {
  const std::string text = to_json(scene);
  try {
    ensure(to_json(parse_scene(text)) == text, "a scene reads back as it was written");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("a written scene is refused: ") + error.what());
  }
}

void scenes(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  JsonStream documents(stream);
  read_each(bytes.size(), [&] {
    const std::optional<Json> json = documents.next();
    if (json) require_round_trip(scene_from_json(*json));
    return json.has_value();
  });
}

void params(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  (void)read_param_file(stream);
}

template <CloudFormat kFormat>
void clouds(std::string_view bytes) {
  CloudReader reader(stream_of(bytes), kFormat);
  std::vector<std::string> warnings;
  read_each(bytes.size(), [&] {
    const std::optional<PointCloud> cloud = reader.next(warnings);
    if (cloud) (void)write_pcd(*cloud);
    return cloud.has_value();
  });
}

/// Succeeds if either reader does: they take files of the same look.
void either(const std::function<void()>& one, const std::function<void()>& other) {
  try {
    one();
  } catch (const InputError&) {
    other();
  }
}

void poses(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  ByteStream again = stream_of(bytes);
  std::vector<std::string> warnings;
  either([&] { (void)read_poses(stream, warnings); }, [&] { (void)read_times(again); });
}

void camera(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  ByteStream again = stream_of(bytes);
  either([&] { (void)read_camera(stream); }, [&] { (void)read_image_boxes(again, {1280, 720}); });
}

void rig(std::string_view bytes) {
  static const int file = ::memfd_create("rig", 0);
  ensure(::ftruncate(file, 0) == 0 &&
             ::pwrite(file, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
         "a file in memory can be written");
  (void)read_rig_file("/proc/self/fd/" + std::to_string(file));
}

void recording(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  bag::Recording opened = bag::Recording::of_stream(stream, {.damage = [](const InputError&) {}});
  (void)describe(opened);
  bag::FrameChoice choice;
  for (const bag::Topic& topic : opened.topics()) {
    if (content_of(topic) == bag::Content::kCloud && choice.topic.empty())
      choice.topic = topic.name;
  }
  read_cloud_frames(opened, choice, [](const PointCloud& cloud) { (void)write_pcd(cloud); });
}

void road(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  require_round_trip(import_scene(stream).scene);
}

void drive(std::string_view bytes) {
  ByteStream stream = stream_of(bytes);
  std::vector<std::string> notes;
  const Vehicle vehicle;
  const TrackTable table = read_track_table(stream, {}, notes);
  (void)scene_around_run(run_of_drive(table, vehicle, kDefaultSmoothing, notes), vehicle);
}

}  // namespace

const std::vector<Parser>& parsers() {
  static const std::vector<Parser> all{
      {"scene", scenes},
      {"params", params},
      {"pcd", clouds<CloudFormat::kPcd>},
      {"ply", clouds<CloudFormat::kPly>},
      {"points", clouds<CloudFormat::kAuto>},
      {"poses", poses},
      {"camera", camera},
      {"rig", rig},
      {"bag", recording},
      {"mcap", recording},
      {"db3", recording},
      {"waypoints", road},
      {"drive", drive},
      {"commonroad", road},
      {"lanelet2", road},
  };
  return all;
}

}  // namespace overtake::test
