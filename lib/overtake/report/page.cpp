#include "overtake/report/page.hpp"

#include <fmt/core.h>

#include "overtake/core/text.hpp"
#include "overtake/report/assets.hpp"
#include "overtake/report/markup.hpp"

namespace overtake {

std::string page_opening(std::string_view title) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{}{}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
)",
                     markup_text(title), drawing_css(), page_css());
}

std::string data_block(std::string_view id, std::string_view json) {
  std::string block = fmt::format(R"(<script type="application/json" id="{}">)", id);
  // In JSON this character occurs only inside strings, where it might end the element.
  for (const char c : json) c == '<' ? block.append("\\u003c") : block.append(1, c);
  return block + "</script>\n";
}

std::string page_closing(std::string_view script) {
  return fmt::format("<script>\n{}{}{}{}{}</script>\n</body>\n</html>\n", dom_js(), map_js(),
                     chart_js(), replay_js(), script);
}

}  // namespace overtake
