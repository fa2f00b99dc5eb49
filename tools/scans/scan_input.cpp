#include "scans/scan_input.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>

#include "cli/progress.hpp"
#include "overtake/formats/rig_file.hpp"

namespace overtake::cli {
namespace {

using Clock = std::chrono::steady_clock;

/// Faulting in fresh pages would take a third of a tool's time. So the heap keeps what is freed for
/// the next step and the next frame, and its first part asks for huge pages.
void prepare_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr std::size_t kHugePage = 2 << 20;
  constexpr std::size_t kUsualNeed = 24 << 20;
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
  // What lies before the first huge page stays taken, and so is never touched.
  static void* unaligned = std::malloc(kUsualNeed);
  if (unaligned == nullptr) return;
  const std::size_t head = kHugePage - reinterpret_cast<std::uintptr_t>(unaligned) % kHugePage;
  ::madvise(static_cast<char*>(unaligned) + head, kUsualNeed - kHugePage, MADV_HUGEPAGE);
  if (void* shrunk = std::realloc(unaligned, head)) unaligned = shrunk;
#endif
}

std::string tilt_warning(const Tilt& tilt, const Transform& mount, bool has_pose) {
  const Transform level = transform_from_rpy({}, tilt.roll, tilt.pitch, 0) * mount;
  const Vec3& up = level.rotation[2];
  const double degrees = tilt.angle / kDegree;
  return fmt::format("{}; {} roll {:.0f}deg and pitch {:.0f}deg",
                     degrees > 90 ? "the ground is overhead, so the sensor seems to be upside down"
                                  : fmt::format("the ground is tilted by {:.0f} degrees", degrees),
                     has_pose ? "its pose in --rig or --sensor-pose should have about"
                              : "give --sensor-pose with about",
                     std::atan2(up.y, up.z) / kDegree,
                     -std::asin(std::clamp(up.x, -1.0, 1.0)) / kDegree);
}

}  // namespace

/// The frames of some files and folders, one after another.
class ScanInput::Source {
 public:
  Source(const std::vector<std::string>& paths, CloudFormat format) : format_(format) {
    for (const std::string& path : paths) {
      for (std::string& file : scan_files(path)) files_.push_back(std::move(file));
    }
  }

  std::optional<Scan> next(std::vector<std::string>& warnings) {
    while (reader_ || opened_ < files_.size()) {
      if (!reader_) reader_.emplace(ByteStream::open(files_[opened_++]), format_);
      const Clock::time_point start = Clock::now();
      if (std::optional<PointCloud> cloud = reader_->next(warnings)) {
        const StepReport read{"read", cloud->size(),
                              std::chrono::duration<double>(Clock::now() - start).count()};
        const std::string& file = files_[opened_ - 1];
        return Scan{std::move(*cloud), 0, file == "-" ? "stdin" : file, reader_->place(), {read}};
      }
      reader_.reset();
    }
    return std::nullopt;
  }

 private:
  CloudFormat format_;
  std::vector<std::string> files_;
  std::size_t opened_ = 0;
  std::optional<CloudReader> reader_;
};

std::vector<std::string> describe_steps(const std::vector<StepReport>& steps) {
  std::vector<std::string> lines;
  for (const StepReport& step : steps) {
    lines.push_back(fmt::format("  {:<12}{:>9} points", step.name, step.points));
    if (step.seconds > 0) lines.back() += fmt::format("{:>9.1f} ms", 1000 * step.seconds);
  }
  return lines;
}

ScanInput::ScanInput(Command& command) {
  command.section("Input");
  command.choice("--input-format", "how the scans are stored",
                 {"auto", "pcd", "ply", "kitti", "nuscenes", "text"}, format_);
  const auto set_rig = [this](Rig rig) {
    if (!rig_.empty()) throw InputError("give only one --sensor-pose or --rig");
    rig_ = std::move(rig);
  };
  command.option("--sensor-pose", "POSE",
                 "x,y,z,roll,pitch,yaw of the lidar on the vehicle, such as 1.2,0,1.9,0,0,-90deg",
                 [=](const std::string& text) {
                   set_rig({{"sensor", parse_sensor_pose(text)}});
                 });
  command.option("--rig", "FILE",
                 "merge several lidars: one file or folder for each, or their frames in turn",
                 [=](const std::string& path) { set_rig(read_rig_file(path)); });
}

void ScanInput::warn_once(const Session& session, const std::string& kind,
                          const std::string& warning) {
  if (warned_.insert(kind).second) session.warn(warning);
}

std::vector<ScanInput::Source> ScanInput::sources(const Session& session) const {
  std::vector<std::string> paths = session.operands();
  const auto names_scans = [](const RigSensor& sensor) { return !sensor.scans.empty(); };
  if (paths.empty() && std::ranges::all_of(rig_, names_scans)) {
    for (const RigSensor& sensor : rig_) paths.push_back(sensor.scans);
  }
  if (paths.empty()) {
    if (::isatty(STDIN_FILENO) != 0) throw InputError("name a scan or pipe one in; see --help");
    paths.emplace_back("-");
  }
  const CloudFormat format = cloud_format(format_);
  std::vector<Source> all;
  if (paths.size() == rig_.size()) {
    for (const std::string& path : paths) all.emplace_back(std::vector{path}, format);
  } else {
    all.emplace_back(paths, format);
  }
  return all;
}

std::optional<Scan> ScanInput::next_scan(const Session& session, Source& source) {
  std::vector<std::string> warnings;
  std::optional<Scan> scan = source.next(warnings);
  for (const std::string& warning : warnings) {
    std::string kind = warning;
    std::erase_if(kind, [](char letter) { return letter >= '0' && letter <= '9'; });
    warn_once(session, kind, scan ? fmt::format("{}: {}", scan->place, warning) : warning);
  }
  if (!scan || keep_invalid) return scan;
  if (const std::size_t dropped = drop_invalid_points(scan->cloud); dropped > 0) {
    scan->steps.push_back({"valid", scan->cloud.size()});
    if (warned_.insert("invalid").second) {
      session.note(fmt::format("{}: dropped {} of {} points that are NaN, infinite or (0, 0, 0)",
                               scan->place, dropped, dropped + scan->cloud.size()));
    }
  }
  return scan;
}

void ScanInput::mount(const Session& session, Scan& scan, std::size_t sensor, bool is_first) {
  const Transform pose = rig_.empty() ? Transform{} : rig_[sensor].vehicle_from_sensor;
  if (!rig_.empty()) transform_cloud(scan.cloud, pose);
  if (!is_first || !check_tilt || keep_invalid || scan.cloud.field(kHeightField) != nullptr) return;
  if (const std::optional<Tilt> tilt = find_tilt(scan.cloud)) {
    session.warn(fmt::format("{}: {}", scan.place, tilt_warning(*tilt, pose, !rig_.empty())));
  }
}

void ScanInput::for_each_scan(Session& session, const std::function<void(Scan&)>& work) {
  prepare_heap();
  std::vector<Source> all = sources(session);
  const std::size_t sensors = std::max<std::size_t>(rig_.size(), 1);
  Progress progress("scans");
  for (std::size_t number = 0;; ++number) {
    if (!session.writes_to_terminal()) progress.update(number);
    std::vector<Scan> parts;
    std::size_t ended = 0;
    for (std::size_t sensor = 0; sensor < sensors; ++sensor) {
      session.attempt("", [&] {
        std::optional<Scan> scan = next_scan(session, all[sensor % all.size()]);
        if (scan) mount(session, parts.emplace_back(std::move(*scan)), sensor, number == 0);
        ended += scan ? 0 : 1;
      });
    }
    if (ended == sensors) return;
    if (ended > 0) {
      throw InputError(fmt::format("the rig has {} sensors, but frame {} has scans of only {}",
                                   sensors, number + 1, sensors - ended));
    }
    if (parts.size() < sensors) continue;
    Scan& scan = parts.front();
    scan.number = number;
    session.attempt(scan.place, [&] {
      for (std::size_t i = 1; i < sensors; ++i) append_cloud(scan.cloud, parts[i].cloud);
      if (sensors > 1) scan.steps.push_back({"merge", scan.cloud.size()});
      work(scan);
    });
  }
}

}  // namespace overtake::cli
