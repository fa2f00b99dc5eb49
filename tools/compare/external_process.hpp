#pragma once

#include <cstdint>
#include <string>

namespace overtake::cli {

/// Runs `command` with sh, `scene` on its stdin and OVERTAKE_SEED set, and returns its stdout.
/// Throws an InputError with the last line of its stderr if it fails. Exit code 1 with an answer is
/// no failure: it is how plan-overtake says that nothing is safe.
[[nodiscard]] std::string ask_external(const std::string& command, const std::string& scene,
                                       std::uint64_t seed);

}  // namespace overtake::cli
