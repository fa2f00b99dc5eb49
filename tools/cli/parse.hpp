#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace overtake::cli {

/// "-o" for "--output", "-h" for "--help", "-v" for "--verbose"; else empty.
[[nodiscard]] std::string short_name(const Option& option);

/// Applies the options in `arguments` and returns the operands. Throws InputError.
[[nodiscard]] std::vector<std::string> parse_arguments(const std::vector<Option>& options,
                                                       const std::vector<std::string>& arguments);

}  // namespace overtake::cli
