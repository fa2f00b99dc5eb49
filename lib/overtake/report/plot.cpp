#include "overtake/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <unordered_set>

#include "overtake/core/error.hpp"
#include "overtake/report/markup.hpp"
#include "overtake/scene/world.hpp"

namespace overtake {
namespace {

bool same_scene(const Scene& a, const Scene& b) {
  return a.name == b.name && a.ego.pose() == b.ego.pose() && a.obstacles == b.obstacles &&
         a.road == b.road;
}

std::uint64_t cell_of(Vec2 point, double size) {
  const auto index = [&](double value) {
    return static_cast<std::uint64_t>(std::llround(value / size)) & 0xFFFF'FFFFU;
  };
  return index(point.x) << 32U | index(point.y);
}

Transform scene_from_cloud(const PointCloud& cloud, const Scene& scene) {
  if (cloud.info.map_from_cloud) return *cloud.info.map_from_cloud;
  return has_map_coordinates(cloud) ? Transform{} : transform_from_pose(scene.ego.pose());
}

}  // namespace

void add_to_plots(std::vector<Plot>& plots, Scene scene) {
  static_cast<void>(Route(scene.road));
  auto plot = std::ranges::find_if(
      plots, [&](const Plot& other) { return same_scene(other.results.front(), scene); });
  if (plot == plots.end()) {
    if (plots.size() == kMaxPlottedScenes)
      throw InputError(fmt::format("one plot holds at most {} scenes", kMaxPlottedScenes));
    plot = plots.emplace(plots.end());
  }
  if (plot->results.size() == kMaxOverlaid) {
    throw InputError(
        fmt::format("at most {} results of one scene can be laid over each other", kMaxOverlaid));
  }
  plot->results.push_back(std::move(scene));
}

std::string title_of(const Plot& plot) {
  const std::string& name = plot.results.front().name;
  return name.empty() ? "Scene" : shortened(name, 50);
}

std::string title_of(const std::vector<Plot>& plots) {
  return plots.size() == 1 ? title_of(plots.front()) : fmt::format("{} scenes", plots.size());
}

FlatScan flatten(const PointCloud& cloud, const Scene& scene) {
  const double scale = World(scene).scale();
  const Transform transform = scene_from_cloud(cloud, scene);
  std::unordered_map<std::uint64_t, Range> levels;
  for (const Vec3& raw : cloud.points) {
    const Vec3 point = transform.apply(raw);
    levels[cell_of(point.xy(), scale)].include(point.z);
  }
  FlatScan scan;
  std::unordered_set<std::uint64_t> seen_ground;
  std::unordered_set<std::uint64_t> seen_standing;
  const Field* heights = cloud.field(kHeightField);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const Vec3 point = transform.apply(cloud.points[i]);
    const double height =
        heights != nullptr ? heights->value(i) : point.z - levels[cell_of(point.xy(), scale)].min;
    if (height > 0.2 * scale) {
      if (seen_standing.insert(cell_of(point.xy(), 0.06 * scale)).second)
        scan.standing.push_back(point.xy());
    } else if (seen_ground.insert(cell_of(point.xy(), 0.15 * scale)).second) {
      scan.ground.push_back(point.xy());
    }
  }
  return scan;
}

}  // namespace overtake
