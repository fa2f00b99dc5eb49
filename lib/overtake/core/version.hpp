#pragma once

#include <string_view>

namespace overtake {

/// The release, as major.minor.patch.
[[nodiscard]] std::string_view version();

}  // namespace overtake
