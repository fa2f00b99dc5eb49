#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake::cli {

/// A preset's name, or the path of a JSON file with a vehicle. Throws InputError.
[[nodiscard]] Vehicle vehicle_named(const std::string& preset_or_path);

/// The flags that change a scene's vehicle, task and road. They are the same in every tool.
class SceneFlags {
 public:
  /// Declares them, under a heading of their own.
  explicit SceneFlags(Command& command);
  /// As if --vehicle alone had been given.
  explicit SceneFlags(const Vehicle& vehicle) : vehicle_(vehicle) {}
  SceneFlags(const SceneFlags&) = delete;
  SceneFlags& operator=(const SceneFlags&) = delete;

  /// Applies the flags that were given, and drops the scene's results if that changed it.
  void apply(Scene& scene) const;
  /// The default scene for the vehicle chosen, with the flags applied.
  [[nodiscard]] Scene new_scene() const;
  [[nodiscard]] bool has_vehicle() const { return vehicle_.has_value(); }
  [[nodiscard]] bool changes_side_of(const Road& road) const {
    return !passing_side_.empty() && passing_side_ != name_of(road.passing_side);
  }
  [[nodiscard]] bool has_distance() const { return distance_.has_value(); }

 private:
  std::optional<Vehicle> vehicle_;
  std::optional<double> speed_;
  std::optional<double> distance_;
  std::optional<double> clearance_;
  std::optional<double> ego_speed_;
  std::optional<double> lane_width_;
  std::optional<double> speed_limit_;
  std::string passing_side_;
};

}  // namespace overtake::cli
