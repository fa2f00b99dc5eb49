#pragma once

#include <string_view>

namespace overtake {

/// The files of web/, which the build embeds.
[[nodiscard]] std::string_view chart_js();
[[nodiscard]] std::string_view dom_js();
[[nodiscard]] std::string_view drawing_css();
[[nodiscard]] std::string_view map_js();
[[nodiscard]] std::string_view page_css();
[[nodiscard]] std::string_view plot_page_js();
[[nodiscard]] std::string_view ranking_js();
[[nodiscard]] std::string_view replay_js();
[[nodiscard]] std::string_view study_page_js();

}  // namespace overtake
