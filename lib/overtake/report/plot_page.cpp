#include <fmt/core.h>

#include "overtake/formats/json_writer.hpp"
#include "overtake/report/assets.hpp"
#include "overtake/report/page.hpp"
#include "overtake/report/replay.hpp"

namespace overtake {

std::string plots_html(const std::vector<Plot>& plots) {
  std::string page = page_opening(title_of(plots));
  JsonWriter names;
  names.array();
  for (std::size_t i = 0; i < plots.size(); ++i) {
    const std::vector<Story> stories = stories_of(plots[i].results);
    JsonWriter json;
    json.object().key("stage").literal(stage_json(stories, plots[i].scan)).key("players").array();
    for (const Story& story : stories) {
      json.object().key("label").text(story.label).key("colour").text(story.colour);
      json.key("shown").flag(true).key("take").literal(take_json(story)).end();
    }
    page += data_block(fmt::format("plot-{}", i), json.end().end().take());
    names.text(title_of(plots[i]));
  }
  return page + data_block("names", names.end().take()) + page_closing(plot_page_js());
}

}  // namespace overtake
