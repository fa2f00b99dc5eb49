#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"

namespace overtake::cli {

/// `text` broken into lines of at most 100 columns. It starts at column `indent`, as does each
/// further line.
[[nodiscard]] std::string wrapped(std::string_view text, std::size_t indent);

[[nodiscard]] std::string help_text(const About& about, const std::vector<Option>& options);

/// The man page if the only argument is --generate-man, the bash completion if it is
/// --generate-completion, and else nothing. The install step calls for them.
[[nodiscard]] std::string generated_text(const About& about, const std::vector<Option>& options,
                                         const std::vector<std::string>& arguments);

}  // namespace overtake::cli
