#include "overtake/report/markup.hpp"

#include <fmt/core.h>

#include <array>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"

namespace overtake {

std::string short_number(double value, int decimals) {
  return fmt::format("{}", rounded(value, decimals));
}

std::string shortened(std::string_view text, std::size_t width) {
  std::size_t characters = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool continues = (static_cast<unsigned char>(text[i]) & 0xC0U) == 0x80U;
    if (!continues && ++characters > width) return std::string(text.substr(0, i)) + "…";
  }
  return std::string(text);
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string_view word : split(text, ' ')) {
    if (word.empty()) continue;
    if (lines.empty() || lines.back().size() + word.size() >= width) {
      lines.push_back(shortened(word, width));
    } else {
      lines.back().append(" ").append(word);
    }
  }
  return lines;
}

std::string_view series_colour(std::size_t index) {
  // From the palettes of Okabe and Ito (2008) and of Tol (2021).
  static constexpr std::array<std::string_view, 10> kColours{
      "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9",
      "#d55e00", "#332288", "#999933", "#882255", "#000000"};
  return kColours[index % kColours.size()];
}

}  // namespace overtake
