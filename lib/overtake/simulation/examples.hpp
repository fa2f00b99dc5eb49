#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/scene/scene.hpp"

namespace overtake {

struct Example {
  std::string name;
  std::string summary;
  std::function<Scene()> make;
};

/// The named example scenes, the papers' experiments among them.
[[nodiscard]] const std::vector<Example>& examples();

/// With its name set. Throws InputError for an unknown one.
[[nodiscard]] Scene example_scene(std::string_view name);

}  // namespace overtake
