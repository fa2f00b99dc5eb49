#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"
#include "overtake/cloud/rig.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake::cli {

/// --beams, --sensor-pose and --rig, for the tools that simulate lidars.
class RigFlags {
 public:
  explicit RigFlags(Command& command);
  RigFlags(const RigFlags&) = delete;
  RigFlags& operator=(const RigFlags&) = delete;

  /// Throws InputError if the flags contradict each other.
  void check() const;
  [[nodiscard]] Rig rig_for(const Vehicle& vehicle) const;

 private:
  std::string beams_;
  std::optional<Transform> sensor_pose_;
  std::string rig_name_;
  Rig from_file_;
};

}  // namespace overtake::cli
