#pragma once

#include <cstdlib>
#include <string>

namespace overtake {

/// $TMPDIR, or /tmp if that is unset or empty.
[[nodiscard]] inline std::string temporary_folder() {
  const char* given = std::getenv("TMPDIR");
  return given != nullptr && *given != '\0' ? given : "/tmp";
}

}  // namespace overtake
