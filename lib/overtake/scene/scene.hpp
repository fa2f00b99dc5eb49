#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "overtake/scene/metrics.hpp"
#include "overtake/scene/obstacle.hpp"
#include "overtake/scene/plan.hpp"
#include "overtake/scene/road.hpp"
#include "overtake/scene/run.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake {

/// The largest scene that is accepted.
inline constexpr std::size_t kMaxObstacles = 20'000;
inline constexpr double kMaxRoadLength = 200'000;  ///< For lanes of 3 m; in proportion below that.
inline constexpr double kMaxDuration = 7'200;      ///< Of a plan or a run, in seconds.

[[nodiscard]] inline double longest_road(double lane_width) {
  return kMaxRoadLength * std::min(1.0, lane_width / 3);
}

/// Drive `distance` metres along the road at `speed`, keeping `clearance` between bodies.
struct Task {
  double speed = 2.78;
  double distance = 40;
  double clearance = 0.5;

  bool operator==(const Task&) const = default;
};

/// The scan in which the obstacles were found.
struct ScanInfo {
  std::size_t points = 0;  ///< 0 means that nothing was seen, not that the road is clear.
  std::optional<double> time;
  std::string source;

  bool operator==(const ScanInfo&) const = default;
};

/// The document that passes down the pipe. SI units, in any right-handed planar frame.
struct Scene {
  std::string name;
  std::string meta = "{}";  ///< The user's own JSON, as text. Nothing is ever decided by it.
  Vehicle vehicle;
  Road road;
  State ego;  ///< At t = 0.
  Task task;
  std::optional<ScanInfo> scan;
  std::vector<Obstacle> obstacles;

  std::optional<Plan> plan;
  std::optional<Run> run;
  std::optional<Metrics> metrics;

  bool operator==(const Scene&) const = default;
};

/// The task of a scene that gives none.
[[nodiscard]] Task default_task(const Vehicle& vehicle);

/// The lane of a scene that gives none: 3 m, or what suits a vehicle much smaller or wider.
[[nodiscard]] double default_lane_width(const Vehicle& vehicle);

/// The centre line of a scene that gives none: straight, and long enough for the task. It is the x
/// axis if the ego stands on that road facing along it, and else it runs ahead from the ego.
[[nodiscard]] std::vector<Vec2> default_centerline(const Scene& scene);

/// An empty, assumed, straight road of two lanes along x, with `vehicle` at rest at the origin.
[[nodiscard]] Scene default_scene(const Vehicle& vehicle = {});

/// Drops the plan and all that depends on it, as whoever changes the scene must.
void drop_results(Scene& scene);

}  // namespace overtake
