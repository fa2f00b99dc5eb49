#pragma once

#include <string>
#include <string_view>

#include "support/files.hpp"

namespace overtake::test {

struct Outcome {
  int exit_code = 0;
  std::string out;
  std::string err;
};

/// Runs `command` with bash in `folder`, with pipefail set and the built tools first on the PATH.
Outcome shell(const TempDir& folder, std::string_view command, std::string_view input = {});

/// The same in a folder of its own.
Outcome shell(std::string_view command, std::string_view input = {});

}  // namespace overtake::test
