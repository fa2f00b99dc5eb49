#pragma once

#include "overtake/safety/motion.hpp"

namespace overtake {

/// How far the body reached past the edges of the drivable surface, and the area that it swept
/// there.
struct Overhang {
  double depth = 0;
  double area = 0;
};

[[nodiscard]] Overhang overhang_of(const World& world, const Motion& motion);

}  // namespace overtake
