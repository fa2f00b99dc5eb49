#pragma once

#include <string>
#include <vector>

#include "overtake/formats/track_table.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

/// In seconds. Motion that is much quicker than this counts as noise.
inline constexpr double kDefaultSmoothing = 0.15;

/// A recorded drive of the rear axle as a run from t = 0, with states 0.05 s apart. Each signal is
/// smoothed first. Yaw, speed and steering that were not recorded are then derived from the rest,
/// and `notes` says so. Throws InputError if there are no times, or too few or too many.
[[nodiscard]] Run run_of_drive(const TrackTable& drive, const Vehicle& vehicle, double smoothing,
                               std::vector<std::string>& notes);

/// Makes `run` the scene's, in place of any other, and starts the ego where it does.
void put_run_in_scene(Scene& scene, Run run);

/// A scene to put a run in that has none: an empty, wide road along the run itself, so that only
/// the vehicle's limits can fail it.
[[nodiscard]] Scene scene_around_run(const Run& run, const Vehicle& vehicle);

}  // namespace overtake
