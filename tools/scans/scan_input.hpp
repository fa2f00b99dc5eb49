#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "overtake/cloud/filter_chain.hpp"
#include "overtake/cloud/rig.hpp"
#include "overtake/formats/cloud_reader.hpp"

namespace overtake::cli {

/// One frame of a tool's input: in the vehicle's frame, and merged if there is a rig.
struct Scan {
  PointCloud cloud;
  std::size_t number = 0;  ///< From 0. Bad frames count, so that later ones keep their poses.
  std::string source;      ///< Its file, or "stdin".
  std::string place;       ///< For messages.
  std::vector<StepReport> steps;
};

/// A line for each step: the points that it left and, if it was timed, how long it took.
[[nodiscard]] std::vector<std::string> describe_steps(const std::vector<StepReport>& steps);

/// The flags and the loop that the tools which read scans share.
class ScanInput {
 public:
  /// Declares --input-format, --sensor-pose and --rig.
  explicit ScanInput(Command& command);
  ScanInput(const ScanInput&) = delete;
  ScanInput& operator=(const ScanInput&) = delete;

  /// Hands each frame of the files, folders or pipe to `work` as soon as it has come. A bad frame,
  /// or an InputError from `work`, is reported with its place, and the others go on.
  void for_each_scan(Session& session, const std::function<void(Scan&)>& work);

  /// Gives the warning unless one of its `kind` has been given.
  void warn_once(const Session& session, const std::string& kind, const std::string& warning);

  [[nodiscard]] bool has_rig() const { return !rig_.empty(); }

  bool keep_invalid = false;
  bool check_tilt = true;

 private:
  class Source;

  [[nodiscard]] std::vector<Source> sources(const Session& session) const;
  /// Empty at the end. Throws InputError for a bad frame.
  [[nodiscard]] std::optional<Scan> next_scan(const Session& session, Source& source);
  void mount(const Session& session, Scan& scan, std::size_t sensor, bool is_first);

  std::string format_ = "auto";
  Rig rig_;
  std::set<std::string> warned_;
};

}  // namespace overtake::cli
