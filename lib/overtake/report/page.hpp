#pragma once

#include <string>
#include <string_view>

/// A self-contained HTML page is its opening, any number of data blocks, and its closing.
namespace overtake {

[[nodiscard]] std::string page_opening(std::string_view title);
/// JSON that the browser parses only when the page's script asks for it by `id`.
[[nodiscard]] std::string data_block(std::string_view id, std::string_view json);
/// `script` runs after those that all pages share.
[[nodiscard]] std::string page_closing(std::string_view script);

}  // namespace overtake
