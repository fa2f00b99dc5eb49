#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

inline constexpr std::size_t kMaxPlottedScenes = 300;
inline constexpr std::size_t kMaxOverlaid = 20;

/// A scan from above, in the scene's frame.
struct FlatScan {
  std::vector<Vec2> ground;
  std::vector<Vec2> standing;
};

/// One scene with the results that are laid over each other. A scene with neither a plan nor a run
/// counts as a result.
struct Plot {
  std::vector<Scene> results;  ///< Not empty.
  FlatScan scan;
};

/// Adds `scene` to the plot that has its name, road, start and obstacles, or else as a new plot.
/// Throws InputError past the limits above, and for a road with no length.
void add_to_plots(std::vector<Plot>& plots, Scene scene);

/// `cloud` as it lies in `scene`: where its pose in the map or its map coordinates put it, or else
/// with its origin at the ego. Of points within a few centimetres of each other, one is kept.
[[nodiscard]] FlatScan flatten(const PointCloud& cloud, const Scene& scene);

/// The scene's name, or how many scenes there are.
[[nodiscard]] std::string title_of(const Plot& plot);
[[nodiscard]] std::string title_of(const std::vector<Plot>& plots);

/// An SVG document with the plots one below the other.
[[nodiscard]] std::string plots_svg(const std::vector<Plot>& plots);
/// An HTML page that needs nothing else, and replays any of the plots.
[[nodiscard]] std::string plots_html(const std::vector<Plot>& plots);

}  // namespace overtake
