#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/random.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

struct SceneFamily {
  std::string name;
  std::string summary;
  /// The scene in left-hand passing, near the origin.
  Scene (*make)(Random& random);
};

/// The last, "any", draws from all the others.
[[nodiscard]] const std::vector<SceneFamily>& scene_families();

/// Scene `number` of a family; it depends on nothing but the arguments. It may be mirrored for
/// left-hand traffic, turned, moved to UTM coordinates and given a noisy centre line. Its `meta`
/// has the family, the seed and the number. Throws InputError for an unknown family.
[[nodiscard]] Scene random_scene(std::string_view family, std::uint64_t seed, std::uint64_t number);

}  // namespace overtake
