#include "overtake/report/study_page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/report/assets.hpp"
#include "overtake/report/markup.hpp"
#include "overtake/report/page.hpp"

// web/study_page.js declares the types of what is written here.
namespace overtake {
namespace {

void write_spread(JsonWriter& json, const Distribution& spread, double factor,
                  std::optional<double> change) {
  if (spread.count() == 0) {
    json.literal("null");
    return;
  }
  json.object().key("change").number(change);
  json.key("quantiles").array();
  for (const double share : {0.05, 0.25, 0.5, 0.75, 0.95})
    json.number(rounded(factor * spread.quantile(share)));
  json.end().end();
}

void write_standing(JsonWriter& json, const Standing& standing) {
  json.object().key("label").text(standing.label).key("cases").number(standing.cases);
  json.key("shared").number(standing.shared).key("outcomes").object();
  for (const Outcome outcome :
       {Outcome::kDone, Outcome::kRefused, Outcome::kUnsafe, Outcome::kError}) {
    const Range interval = standing.interval(outcome);
    json.key(name_of(outcome)).array().number(standing.count(outcome));
    json.number(rounded(interval.min, 4)).number(rounded(interval.max, 4)).end();
  }
  json.end().key("causes").array();
  for (const auto& [cause, count] : standing.causes)
    json.array().text(name_of(cause.first)).text(cause.second).number(count).end();
  json.end().key("figures").array();
  for (const Paired& paired : standing.qualities)
    write_spread(json, paired.own, 1, paired.change());
  write_spread(json, standing.planning_time, 1e3, std::nullopt);
  json.end().end();
}

std::string summary_json(const Summary& summary) {
  JsonWriter json;
  json.object().key("cases").number(summary.cases).key("scenes").number(summary.scenes);
  json.key("ranked").text(join(summary.grouping.rank, " "));
  json.key("groupedBy").text(join(summary.grouping.group_by, " ")).key("figures").array();
  for (const Quality& quality : kQualities)
    json.text(fmt::format("{} ({})", quality.title, quality.unit));
  json.text("planning (ms)").end().key("rankings").array();
  for (const Ranking& ranking : summary.rankings) {
    json.object().key("group").text(ranking.group).key("standings").array();
    for (const Standing& standing : ranking.standings) write_standing(json, standing);
    json.end().end();
  }
  return json.end().end().take();
}

/// The stage that lasts for the longest of the runs.
std::string_view stage_of(const std::vector<CaseResult>& trial) {
  const auto longest = std::ranges::max_element(trial, {}, [](const CaseResult& result) {
    return result.replay.stage.empty() || !result.metrics ? -1
                                                          : result.metrics->duration.value_or(0);
  });
  return longest->replay.stage;
}

/// The scene-by-contestant grid. Each row's details go out at once, in a block of their own.
class Grid {
 public:
  explicit Grid(const std::function<void(std::string_view)>& write) : write_(write) {
    rows_.array();
  }

  void add(const CaseResult& result) {
    if (!trial_.empty() &&
        (trial_[0].scene_number != result.scene_number || trial_[0].seed != result.seed))
      close_trial();
    trial_.push_back(result);
  }

  void finish() {
    close_trial();
    JsonWriter json;
    json.object().key("omitted").number(omitted_).key("columns").array();
    for (std::size_t i = 0; i < columns_.size(); ++i)
      json.object().key("label").text(columns_[i]).key("colour").text(series_colour(i)).end();
    write_(data_block("grid", json.end().key("rows").literal(rows_.end().take()).end().take()));
  }

 private:
  std::size_t column_of(const CaseResult& result) {
    const std::size_t column = std::ranges::find(columns_, result.contestant) - columns_.begin();
    if (column == columns_.size()) columns_.push_back(result.contestant);
    return column;
  }

  void close_trial() {
    const bool mishap = std::ranges::any_of(
        trial_, [](const CaseResult& result) { return result.outcome >= Outcome::kError; });
    if (!trial_.empty() && cases_ < (mishap ? 2 : 1) * kMaxGridCases) {
      write_trial();
    } else {
      omitted_ += trial_.size();
    }
    trial_.clear();
  }

  void write_trial() {
    JsonWriter details;
    details.object().key("stage").text(stage_of(trial_)).key("cases").array();
    rows_.object().key("scene").text(trial_[0].scene_label()).key("seed").number(trial_[0].seed);
    rows_.key("cells").array();
    for (const CaseResult& result : trial_) {
      rows_.array()
          .number(column_of(result))
          .text(name_of(result.outcome))
          .text(result.cause)
          .end();
      details.object().key("reason").text(result.reason).key("command").text(result.command);
      details.key("take").text(result.replay.take).end();
    }
    rows_.end().end();
    write_(data_block(fmt::format("row-{}", row_count_++), details.end().end().take()));
    cases_ += trial_.size();
  }

  const std::function<void(std::string_view)>& write_;
  std::vector<CaseResult> trial_;  ///< The cases of one scene and seed.
  std::vector<std::string> columns_;
  JsonWriter rows_;
  std::size_t row_count_ = 0;
  std::size_t cases_ = 0;
  std::size_t omitted_ = 0;
};

}  // namespace

void write_study_page(const Summary& summary, const ResultSource& results,
                      const std::function<void(std::string_view)>& write) {
  write(page_opening("Planners compared") + data_block("summary", summary_json(summary)));
  Grid grid(write);
  results([&](const CaseResult& result) { grid.add(result); });
  grid.finish();
  write(page_closing(std::string(ranking_js()).append(study_page_js())));
}

}  // namespace overtake
