#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace overtake {

/// `value` to so many decimals, without zeros at the end.
[[nodiscard]] std::string short_number(double value, int decimals);

/// `text` cut to `width` characters, with an ellipsis if it was longer.
[[nodiscard]] std::string shortened(std::string_view text, std::size_t width);

/// Lines of at most `width` characters, broken between words.
[[nodiscard]] std::vector<std::string> wrapped(std::string_view text, std::size_t width);

/// The colour of the result or contestant with this index. They differ to colour-blind eyes too,
/// and repeat after ten.
[[nodiscard]] std::string_view series_colour(std::size_t index);

}  // namespace overtake
