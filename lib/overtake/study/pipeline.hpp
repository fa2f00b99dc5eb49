#pragma once

#include <string>
#include <string_view>

#include "overtake/study/study.hpp"

namespace overtake {

/// Any text as one word of a shell command, on one line and with no control characters.
[[nodiscard]] std::string shell_word(std::string_view text);

/// The commands that take a scene on stdin, and do to it what the study does.
[[nodiscard]] std::string pipeline_of(const Study& study, const Contestant& contestant,
                                      std::uint64_t seed);

}  // namespace overtake
