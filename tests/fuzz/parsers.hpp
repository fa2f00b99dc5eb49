#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace overtake::test {

/// A way in for bytes from outside. Whatever they are, `read` returns or throws InputError.
struct Parser {
  std::string name;  ///< Also the folder of its samples; see write_samples.sh.
  void (*read)(std::string_view bytes);
};

[[nodiscard]] const std::vector<Parser>& parsers();

}  // namespace overtake::test
