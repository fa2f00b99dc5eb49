#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/csv.hpp"
#include "overtake/study/ranking.hpp"

namespace overtake {
namespace {

using Cells = std::vector<std::string>;

constexpr std::array kShown{Outcome::kDone, Outcome::kRefused, Outcome::kUnsafe};

struct Table {
  std::string title;
  std::vector<Cells> rows;  ///< The first is the header.
};

template <class Test>
bool any_standing(const Summary& summary, Test&& test) {
  return std::ranges::any_of(summary.rankings, [&](const Ranking& ranking) {
    return std::ranges::any_of(ranking.standings, test);
  });
}

/// A row for each standing of which `cells_of(standing, rank)` has something to say.
template <class CellsOf>
Table table_of(const Summary& summary, std::string title, const Cells& header, CellsOf&& cells_of) {
  Table table{std::move(title)};
  const auto add = [&](const std::string& group, const std::string& rank, const std::string& label,
                       Cells cells) {
    cells.insert(cells.begin(), {rank, label});
    if (!summary.grouping.group_by.empty()) cells.insert(cells.begin(), group);
    table.rows.push_back(std::move(cells));
  };
  add(join(summary.grouping.group_by, " "), "rank", join(summary.grouping.rank, " "), header);
  for (const Ranking& ranking : summary.rankings) {
    for (std::size_t i = 0; i < ranking.standings.size(); ++i) {
      Cells cells = cells_of(ranking.standings[i], i + 1);
      if (!cells.empty())
        add(ranking.group, std::to_string(i + 1), ranking.standings[i].label, std::move(cells));
    }
  }
  return table;
}

Table outcome_table(const Summary& summary) {
  const bool errors =
      any_standing(summary, [](const Standing& one) { return one.count(Outcome::kError) > 0; });
  Cells header{"cases", "done", "refused", "unsafe"};
  if (errors) header.emplace_back("error");
  const std::string title =
      fmt::format("Outcomes of {} case{} on {} scene{}, with 95% intervals", summary.cases,
                  summary.cases == 1 ? "" : "s", summary.scenes, summary.scenes == 1 ? "" : "s");
  return table_of(summary, title, header, [&](const Standing& one, std::size_t /*rank*/) {
    Cells cells{std::to_string(one.cases)};
    for (const Outcome outcome : kShown) {
      const Range interval = one.interval(outcome);
      cells.push_back(fmt::format("{:>{}} {:3.0f}% ({:.0f}-{:.0f})", one.count(outcome),
                                  cells[0].size(), 100 * one.share(outcome), 100 * interval.min,
                                  100 * interval.max));
    }
    if (errors) cells.push_back(std::to_string(one.count(Outcome::kError)));
    return cells;
  });
}

std::string quality_cell(const Paired& paired, std::size_t rank) {
  if (paired.own.count() == 0) return "-";
  const std::optional<double> change = paired.change();
  return fmt::format("{:.2f}", paired.own.median()) +
         (rank > 1 && change ? fmt::format(" ({:+.0f}%)", rounded(100 * *change, 0)) : "");
}

Table quality_table(const Summary& summary) {
  const bool timed =
      any_standing(summary, [](const Standing& one) { return one.planning_time.count() > 0; });
  Cells header{"shared"};
  for (const Quality& quality : kQualities)
    header.push_back(fmt::format("{} {}", quality.title, quality.unit));
  if (timed) header.emplace_back("planning ms (95%)");
  return table_of(summary,
                  "Medians over the cases that each has done along with rank 1, and the change "
                  "from rank 1 there",
                  header, [&](const Standing& one, std::size_t rank) {
                    Cells cells{std::to_string(one.shared)};
                    for (const Paired& paired : one.qualities)
                      cells.push_back(quality_cell(paired, rank));
                    if (!timed) return cells;
                    const Distribution& time = one.planning_time;
                    cells.push_back(time.count() == 0
                                        ? "-"
                                        : fmt::format("{:.1f} ({:.1f})", 1e3 * time.median(),
                                                      1e3 * time.quantile(0.95)));
                    return cells;
                  });
}

/// The most frequent first.
std::string causes_of(const Standing& standing) {
  std::vector<std::pair<std::pair<Outcome, std::string>, std::size_t>> causes(
      standing.causes.begin(), standing.causes.end());
  std::ranges::stable_sort(causes, std::greater{}, [](const auto& cause) { return cause.second; });
  Cells parts;
  for (const auto& [cause, count] : causes) {
    const std::string kind =
        cause.first == Outcome::kRefused ? "" : fmt::format("{}: ", name_of(cause.first));
    parts.push_back(fmt::format("{}{} {}", kind, cause.second, count));
  }
  return join(parts, ", ");
}

std::vector<Table> tables_of(const Summary& summary) {
  std::vector<Table> tables{outcome_table(summary), quality_table(summary)};
  Table causes = table_of(summary, "Why cases were not done", {"causes"},
                          [](const Standing& one, std::size_t /*rank*/) {
                            return one.causes.empty() ? Cells{} : Cells{causes_of(one)};
                          });
  if (causes.rows.size() > 1) tables.push_back(std::move(causes));
  return tables;
}

std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(
      text, [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; });
}

std::string aligned(const Table& table) {
  std::vector<std::size_t> widths(table.rows.front().size());
  for (const Cells& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], width_of(printable(row[i])));
  }
  std::string text = table.title + "\n";
  for (const Cells& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i]);
      text += "  " + cell + std::string(i + 1 < row.size() ? widths[i] - width_of(cell) : 0, ' ');
    }
    text += '\n';
  }
  return text;
}

std::string markdown_text(std::string_view text) {
  std::string out;
  for (const char c : printable(text)) {
    if (std::string_view("\\`*_[]<>|&~$").find(c) != std::string_view::npos) out += '\\';
    out += c;
  }
  return out;
}

std::string markdown(const Table& table) {
  std::string text = table.title + ":\n\n";
  for (const Cells& row : table.rows) {
    for (const std::string& cell : row) text += "| " + markdown_text(trim(cell)) + " ";
    text += "|\n";
    if (&row == &table.rows.front()) text += "| " + join(Cells(row.size(), "---"), " | ") + " |\n";
  }
  return text;
}

std::string summary_csv_header() {
  std::string header = "group,rank,label,cases,scenes";
  for (const Outcome outcome : kShown)
    header += fmt::format(",{0},{0}_low,{0}_high", name_of(outcome));
  header += ",error,shared";
  for (const Quality& quality : kQualities) header += fmt::format(",{0},{0}_change", quality.name);
  return header + ",planning_time_median,planning_time_95,causes\n";
}

std::string csv_figures(const Standing& one) {
  std::string row = fmt::format(",{},{}", one.cases, one.scenes);
  const auto add = [&](bool known, auto&& value) {
    row += "," + (known ? csv_number(rounded(value())) : "");
  };
  for (const Outcome outcome : kShown) {
    const Range interval = one.interval(outcome);
    row += fmt::format(",{},{:.4f},{:.4f}", one.count(outcome), interval.min, interval.max);
  }
  row += fmt::format(",{},{}", one.count(Outcome::kError), one.shared);
  for (const Paired& paired : one.qualities) {
    add(paired.own.count() > 0, [&] { return paired.own.median(); });
    add(paired.change().has_value(), [&] { return *paired.change(); });
  }
  for (const double share : {0.5, 0.95})
    add(one.planning_time.count() > 0, [&] { return one.planning_time.quantile(share); });
  return row + "," + csv_text(causes_of(one));
}

}  // namespace

std::string summary_table(const Summary& summary) {
  Cells parts;
  for (const Table& table : tables_of(summary)) parts.push_back(aligned(table));
  if (!summary.mishaps.empty()) parts.emplace_back("The first cases that were unsafe or errors\n");
  for (const CaseResult& result : summary.mishaps) {
    parts.back() += fmt::format("  {}, {}: {}: {}\n    {}\n", printable(result.scene_label()),
                                printable(result.contestant), name_of(result.outcome),
                                printable(result.reason), printable(result.command));
  }
  return join(parts, "\n");
}

std::string summary_markdown(const Summary& summary) {
  Cells parts;
  for (const Table& table : tables_of(summary)) parts.push_back(markdown(table));
  return join(parts, "\n");
}

std::string summary_csv(const Summary& summary) {
  std::string text = summary_csv_header();
  for (const Ranking& ranking : summary.rankings) {
    for (std::size_t i = 0; i < ranking.standings.size(); ++i) {
      text += fmt::format("{},{},{}{}\n", csv_text(ranking.group), i + 1,
                          csv_text(ranking.standings[i].label), csv_figures(ranking.standings[i]));
    }
  }
  return text;
}

}  // namespace overtake
