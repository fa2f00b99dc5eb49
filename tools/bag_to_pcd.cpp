#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "overtake/formats/bag/cloud_frames.hpp"
#include "overtake/formats/pcd.hpp"

namespace {

using namespace overtake;

struct Options {
  bool list = false;
  bag::FrameChoice frames;
  std::optional<double> start;
  std::optional<double> end;
  std::string folder;
  std::string encoding = "binary";
};

void declare(cli::Command& command, Options& options) {
  bag::FrameChoice& frames = options.frames;
  command.section("Frames");
  command.flag("--list", "show the topics, and write no frames", options.list);
  command.text("--topic", "NAME", "the clouds to take, if there are several", frames.topic);
  command.quantity("--start", "s", {0, 1e10}, "from this time after the start, or since 1970",
                   options.start);
  command.quantity("--end", "s", {0, 1e10}, "up to this time", options.end);
  command.count("--stride", {1, 1e9}, "take one frame in so many", frames.stride);
  command.count("--count", {0, 1e15}, "stop after so many frames; 0 is all", frames.count);
  command.section("Poses");
  command.text("--pose", "SOURCE", "tf, none, or an odometry or pose topic", frames.pose.source);
  command.text("--frame", "NAME", "the tf frame for the points; \"sensor\" leaves them as they are",
               frames.pose.frame);
  command.text("--map-frame", "NAME", "the tf frame for the poses", frames.pose.map_frame);
  command.section("Output");
  command.text("--folder", "DIR", "write 000000.pcd, 000001.pcd, ... there", options.folder);
  command.choice("--encoding", "of the points", {"binary", "binary_compressed", "ascii"},
                 options.encoding);
}

bag::Recording open_recording(cli::Session& session) {
  std::vector<std::string> paths = session.operands();
  if (paths.empty()) {
    if (::isatty(STDIN_FILENO) != 0) throw InputError("name a recording; see --help");
    paths = {"-"};
  }
  return bag::Recording::open(paths, {[&](const std::string& text) { session.note(text); },
                                      [&](const std::string& text) { session.warn(text); },
                                      [&](const InputError& error) { session.report(error); }});
}

void write_into(const std::string& folder, std::size_t number, std::string_view frame) {
  const std::string path = fmt::format("{}/{:06}.pcd", folder, number);
  if (::mkdir(folder.c_str(), 0777) != 0 && errno != EEXIST) {
    throw InputError(folder, std::strerror(errno));
  }
  if (::access(path.c_str(), F_OK) == 0) {
    throw InputError(path, "is there already; choose a new folder, so that recordings do not mix");
  }
  cli::Output file(path);
  file.write(frame);
  file.commit();
}

void convert(cli::Session& session, Options options) {
  if (!options.folder.empty() && session.output_name() != "stdout") {
    throw InputError("give --folder or --output, not both");
  }
  bag::Recording recording = open_recording(session);
  if (options.list) return session.write(describe(recording));
  if (options.folder.empty() && options.encoding != "ascii" && session.writes_to_terminal()) {
    throw InputError(
        "PCD frames are binary; pipe them on, or give -o FILE, --folder DIR or --list");
  }
  options.frames.time = {options.start.value_or(0), options.end.value_or(kInfinity)};
  cli::Progress progress("frames");
  std::size_t written = 0;
  read_cloud_frames(recording, options.frames, [&](const PointCloud& cloud) {
    const std::string frame = write_pcd(cloud, pcd_encoding(options.encoding));
    options.folder.empty() ? session.write(frame) : write_into(options.folder, written, frame);
    progress.update(++written);
  });
}

}  // namespace

int main(int argc, char** argv) {
  cli::Command command({
      .name = "bag-to-pcd",
      .summary = "take the lidar frames out of a ROS 1 or ROS 2 recording",
      .operands = "[RECORDING...]",
      .description =
          "Reads PointCloud2 from .bag, .mcap and .db3 files and from ROS 2 folders; several are "
          "parts of one recording. Each frame carries its time and, from tf, odometry or a pose "
          "topic, its pose. Points are moved to the vehicle's frame if tf leads there.",
      .example = "bag-to-pcd drive.mcap --list\n"
                 "bag-to-pcd drive.mcap --start 12 --end 15 | pcd-filter | detect-obstacle",
  });
  Options options;
  declare(command, options);
  return command.run(argc, argv, [&](cli::Session& session) { convert(session, options); });
}
