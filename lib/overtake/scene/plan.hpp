#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/params.hpp"
#include "overtake/geometry/pose.hpp"

namespace overtake {

/// Where the rear axle is to be at time `t`, after `s` metres of the plan's own path. Between
/// points the acceleration is steady. A wait is two points with the same `s`.
struct PlanPoint {
  double t = 0;
  double s = 0;
  double x = 0;
  double y = 0;
  double yaw = 0;
  double curvature = 0;
  double speed = 0;

  [[nodiscard]] Pose pose() const { return {x, y, yaw}; }
  [[nodiscard]] Vec2 position() const { return {x, y}; }
  bool operator==(const PlanPoint&) const = default;
};

using Trajectory = std::vector<PlanPoint>;

enum class Decision { kKeep, kOvertake, kFollow, kStop };
inline constexpr std::array<std::string_view, 4> kDecisionNames{"keep", "overtake", "follow",
                                                                "stop"};
constexpr std::string_view name_of(Decision decision) {
  return kDecisionNames[static_cast<std::size_t>(decision)];
}

/// A planner, controller or vehicle model by name, with its parameters.
struct Method {
  std::string name;
  Params params;

  bool operator==(const Method&) const = default;
};

/// What bound, where, and by how much: the evidence for a refusal or a failed check.
struct Violation {
  /// A short name to count by: "clearance", "road_edge", "road_end", "gap", "search_budget", a
  /// limit of the vehicle such as "max_steer", or a rule of the planner's paper.
  std::string kind;
  std::string message;   ///< One sentence, with no capital and no full stop.
  std::string obstacle;  ///< Its id, if one is involved.
  std::optional<double> t;
  std::optional<double> s;  ///< Along the road, from the ego's start.
  std::optional<Vec2> position;
  std::optional<double> needed;  ///< In SI units, like `available`.
  std::optional<double> available;

  bool operator==(const Violation&) const = default;
};

/// A named set of points that shows how a planner worked: control points, a search tree, a cost
/// map. It is for drawing only.
struct Sketch {
  enum class Kind { kPoints, kLine, kSegments, kCells };

  std::string name;
  Kind kind = Kind::kPoints;
  std::vector<Vec2> points;    ///< Segments take two each; cells are their centres.
  std::vector<double> values;  ///< For cells: one cost each, from 0 to 1.
  double cell_size = 0;

  bool operator==(const Sketch&) const = default;
};

struct Plan {
  std::string planner;
  Decision decision = Decision::kKeep;
  /// The promise: tracked by `controller`, the body stays clear, on the road and within limits.
  bool safe = false;
  std::string reason;
  Params params;  ///< The values that the planner used.
  Method controller;
  Params figures;  ///< What the planner worked out on the way, by name, in SI units.
  /// Why the planner's first choice was not taken, or why this plan is not safe.
  std::optional<Violation> violation;
  Trajectory points;
  Trajectory rejected;  ///< The proposal that failed its rehearsal.
  std::vector<Sketch> sketches;
  std::optional<double> planning_time;  ///< Wall-clock seconds; only when asked for.

  bool operator==(const Plan&) const = default;
};

}  // namespace overtake
