#pragma once

#include "overtake/scene/world.hpp"

namespace overtake {

/// Measures the scene's run, or its plan if there is no run, afresh from the poses. Nothing that
/// the document claims is trusted. Throws InputError if it has neither.
[[nodiscard]] Metrics evaluate(const World& world);
[[nodiscard]] Metrics evaluate(const Scene& scene);

/// The same for a run that is not in the scene. `plan`, which may be empty, gives the tracking
/// error.
[[nodiscard]] Metrics evaluate(const World& world, const Run& run, const Trajectory& plan);

}  // namespace overtake
