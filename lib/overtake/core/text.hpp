#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace overtake {

[[nodiscard]] std::string_view trim(std::string_view text);

/// The trimmed pieces between separators, empty ones included. They point into `text`.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

[[nodiscard]] std::string join(const std::vector<std::string>& items, std::string_view separator);

/// ASCII letters only, whatever the locale.
[[nodiscard]] std::string lower_case(std::string_view text);

/// The number that the whole of `text` spells, whatever the locale. "nan" and "inf" count.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// `text` with every byte that is not part of valid UTF-8 replaced by U+FFFD.
[[nodiscard]] std::string valid_utf8(std::string_view text);

/// `text` as one line that is safe on a terminal: control characters are spelt as escapes.
[[nodiscard]] std::string printable(std::string_view text);

/// Any bytes as the text of an XML or HTML element or attribute.
[[nodiscard]] std::string markup_text(std::string_view text);

/// A user's text for a message: printable, in quotes, and shortened if long.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// `unknown key "obstacels"; did you mean "obstacles"?`, or the known names if none is near.
[[nodiscard]] std::string unknown_name(std::string_view kind, std::string_view name,
                                       const std::vector<std::string>& known);

}  // namespace overtake
