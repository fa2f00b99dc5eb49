#pragma once

#include <string>
#include <string_view>

#include "overtake/formats/json.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

inline constexpr std::string_view kSceneFormat = "overtake/1";

/// The checked scene, with defaults for all that is left out. Throws InputError.
[[nodiscard]] Scene scene_from_json(const Json& document);
[[nodiscard]] Scene parse_scene(std::string_view text);

/// A preset's name, or an object whose missing values come from the preset that it names.
[[nodiscard]] Vehicle vehicle_from_json(const JsonView& json);

/// The whole document, spelt out, with a line end. It reads back as an equal scene.
[[nodiscard]] std::string to_json(const Scene& scene, JsonStyle style = JsonStyle::kOneLine);

}  // namespace overtake
