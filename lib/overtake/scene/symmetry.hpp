#pragma once

#include "overtake/scene/scene.hpp"

namespace overtake {

/// The scene in another frame, without its results: `new_from_old` is where the old origin lies.
[[nodiscard]] Scene moved(Scene scene, const Pose& new_from_old);

/// The scene reflected in the x axis, without its results: right-hand traffic becomes left-hand.
[[nodiscard]] Scene mirrored(Scene scene);

}  // namespace overtake
