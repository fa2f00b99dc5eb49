#pragma once

#include <string_view>

namespace overtake {

/// The files of web/, which the build embeds.
[[nodiscard]] std::string_view drawing_css();

}  // namespace overtake
