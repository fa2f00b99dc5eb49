#include "overtake/formats/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/core/units.hpp"

namespace overtake {
namespace {

/// `text` without the marks that stand between groups of three digits.
std::string ungrouped(std::string text, char mark) {
  constexpr const char* kDigits = "0123456789";
  std::size_t at = text.find_first_not_of(kDigits, text.starts_with('-') ? 1 : 0);
  const std::size_t lead = text.find_first_of(kDigits);
  if (at == std::string::npos || lead >= at || at - lead > 3 || text[lead] == '0') return text;
  for (; at < text.size() && text[at] == mark; at += 3) {
    if (std::min(text.find_first_not_of(kDigits, at + 1), text.size()) != at + 4) break;
    text.erase(at, 1);
  }
  return text;
}

/// A cell's number. It may have a decimal comma, a typographic minus, or marks between thousands.
std::optional<double> number_in(std::string_view cell, char thousands_mark = 0) {
  const std::optional<double> plain = parse_number(cell);
  if ((plain && thousands_mark != '.') || cell.size() > 64) return plain;
  std::string text(cell);
  for (const auto& [from, to] :
       {std::pair{"\xE2\x88\x92", "-"}, {"\xC2\xA0", " "}, {"\xE2\x80\xAF", " "}}) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from)) {
      text.replace(at, std::string_view(from).size(), to);
    }
  }
  const std::size_t first = text.find_first_of(".,");
  if (first != text.find_last_of(".,")) thousands_mark = text[first];
  text = ungrouped(ungrouped(std::string(trim(text)), ' '), thousands_mark);
  std::ranges::replace(text, ',', '.');
  return parse_number(text);
}

/// "1,234" could be either, so only the other cells can tell.
char thousands_mark_of(const std::vector<CsvRow>& rows) {
  bool decimal_point = false;
  bool decimal_comma = false;
  for (const CsvRow& row : rows) {
    for (const std::string& cell : row.cells) {
      const std::size_t last = cell.find_last_of(".,");
      if (last == std::string::npos) continue;
      bool& seen = cell[last] == '.' ? decimal_point : decimal_comma;
      seen = seen || (ungrouped(cell, cell[last]) == cell && number_in(cell));
    }
  }
  if (decimal_point == decimal_comma) return 0;
  return decimal_point ? ',' : '.';
}

/// Takes one row off the front of `text`. With a space as the separator, runs of them count as one.
std::vector<std::string> take_row(std::string_view& text, char separator, std::size_t& line) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  std::size_t i = 0;
  for (; i < text.size() && (quoted || text[i] != '\n'); ++i) {
    const char c = text[i];
    line += c == '\n' ? 1 : 0;
    if (c == '"' && quoted && text.substr(i + 1).starts_with('"')) {
      cells.back() += text[i++];
    } else if (c == '"' && (quoted || trim(cells.back()).empty())) {
      quoted = !quoted;
    } else if (quoted || (c != separator && (separator != ' ' || c != '\t'))) {
      cells.back() += c;
    } else if (separator != ' ' || !cells.back().empty()) {
      if (cells.size() == 10'000) throw InputError("a row has over 10000 cells, the limit");
      cells.emplace_back();
    }
  }
  text.remove_prefix(std::min(i + 1, text.size()));
  ++line;
  for (std::string& cell : cells) cell = std::string(trim(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::size_t numbers_in(const std::vector<std::string>& cells) {
  return std::ranges::count_if(cells, [](const auto& cell) { return number_in(cell).has_value(); });
}

/// The separator under which the first rows hold the most numbers. A comma comes last, and counts
/// for less, since it also cuts decimal commas in two.
char separator_of(std::string_view text) {
  char best = ',';
  double most = 0;
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    std::string_view sample = text.substr(0, 8192);
    double score = 0;
    for (std::size_t line = 0; !sample.empty() && line < 40;) {
      const std::vector<std::string> cells = take_row(sample, separator, line);
      const bool after_commas =
          separator == ' ' && std::ranges::any_of(cells, [](auto& c) { return c.ends_with(','); });
      if (cells.size() > 1 && !after_commas) score += static_cast<double>(numbers_in(cells));
    }
    if (separator == ',') score /= 2;
    if (score > most) best = separator;
    most = std::max(most, score);
  }
  return best;
}

std::string with_plain_line_ends(std::string text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r') text[i] = text[i + 1] == '\n' ? ' ' : '\n';
  }
  return text;
}

std::vector<std::string> as_header(std::vector<std::string> cells) {
  if (cells.front() == "#") cells.erase(cells.begin());
  for (std::string& cell : cells) {
    cell = lower_case(trim(valid_utf8(cell.substr(cell.starts_with('#') ? 1 : 0))));
  }
  return cells;
}

std::optional<double> unit_named(std::string_view name, std::string_view si_unit) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kSpellings{
      {{"mps", "m/s"},
       {"kmh", "km/h"},
       {"kmph", "km/h"},
       {"degrees", "deg"},
       {"radians", "rad"},
       {"sec", "s"},
       {"seconds", "s"},
       {"meters", "m"}}};
  for (const auto& [other, usual] : kSpellings) name = name == other ? usual : name;
  if (name.empty() || name.find_first_of("0123456789.") == 0) return std::nullopt;
  try {
    return parse_quantity(fmt::format("1 {}", name), si_unit);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string_view without_brackets(std::string_view text) {
  return text.size() > 1 && text.find_first_of("([") == 0 ? trim(text.substr(1, text.size() - 2))
                                                          : text;
}

/// Adds a row of units to the names above it; false if it is no such row.
bool add_units(const std::vector<std::string>& units, std::vector<std::string>& header) {
  const auto is_unit = [](std::string_view cell) {
    return cell == "-" ||
           std::ranges::any_of(std::array{"m", "s", "m/s", "rad"}, [&](const char* si) {
             return unit_named(without_brackets(cell), si).has_value();
           });
  };
  const bool fits = units.size() <= header.size() && header.size() > 1;
  if (!fits || std::ranges::count_if(units, is_unit) < 2 || std::ranges::count(units, "x") > 0)
    return false;
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (!units[i].empty() && units[i] != "-")
      header[i] += fmt::format(" ({})", without_brackets(units[i]));
  }
  return true;
}

/// Takes a row that comes before the first row of numbers. One with some numbers, right under the
/// names, is a first row with a bad cell, and must not pass for a header.
void add_to_preamble(CsvRow row, CsvTable& table) {
  const std::vector<std::string> names = as_header(row.cells);
  if (numbers_in(row.cells) > 0 && table.header.size() > 1 &&
      row.cells.size() <= table.header.size()) {
    table.rows.push_back(std::move(row));
  } else if (!add_units(names, table.header)) {
    table = {names};
  }
}

/// A spreadsheet's error values start like a comment.
bool is_comment(std::string_view cell) {
  const bool is_error =
      cell == "#N/A" || (cell.find(' ') == std::string_view::npos && cell.ends_with('!'));
  return cell.starts_with('#') && !is_error && cell != "#NAME?";
}

}  // namespace

std::optional<CsvColumn> CsvTable::quantity(const std::vector<std::string_view>& names,
                                            std::string_view si_unit) const {
  for (const std::string_view name : names) {
    for (std::size_t i = 0; i < header.size(); ++i) {
      if (header[i].empty() || !header[i].starts_with(name)) continue;
      if (header[i] == name) return CsvColumn{i};
      std::string_view rest = std::string_view(header[i]).substr(name.size());
      if (!name.empty() && rest.find_first_of("_ /([") != 0) continue;
      rest = trim(rest.substr(rest.find_first_of("_/") == 0 ? 1 : 0));
      const bool in_brackets = rest.size() > 1 && rest.find_first_of("([") == 0;
      if (const std::optional<double> unit = unit_named(without_brackets(rest), si_unit))
        return CsvColumn{i, unit};
      if (!in_brackets || name.empty()) continue;
      throw InputError(fmt::format("the column {} is not in {} or a unit like it",
                                   in_quotes(header[i]), si_unit));
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> CsvTable::column(const std::vector<std::string_view>& names) const {
  for (const std::string_view name : names) {
    const auto found = std::ranges::find(header, name);
    if (found != header.end()) return found - header.begin();
  }
  return std::nullopt;
}

double CsvTable::number(const CsvRow& row, std::size_t column) const {
  const std::string_view cell = column < row.cells.size() ? row.cells[column] : std::string_view();
  const std::optional<double> value = number_in(cell, thousands_mark);
  if (value && std::isfinite(*value)) return *value;
  throw InputError(
      fmt::format("line {}, column {}", row.line,
                  column < header.size() ? in_quotes(header[column]) : std::to_string(column + 1)),
      cell.empty() ? "a number is missing" : in_quotes(cell) + " is not a finite number");
}

CsvTable read_csv(ByteStream& bytes) {
  bytes.decode_text();
  const std::string whole = with_plain_line_ends(bytes.read_all(kMaxCsvBytes));
  if (whole.find('\0') != std::string::npos) throw InputError("this is binary data, not a table");
  const char separator = separator_of(whole);
  CsvTable table;
  std::size_t cells = 0;
  std::size_t line = 1;
  bool begun = false;
  for (std::string_view text = whole; !text.empty();) {
    CsvRow row{line, take_row(text, separator, line)};
    if (row.cells.empty() || row.cells.front().starts_with("```")) continue;
    cells += row.cells.size() + 2;
    if (cells > kMaxCsvCells) {
      throw InputError(fmt::format("the table has over {} cells, the limit", kMaxCsvCells));
    }
    const bool comment = is_comment(row.cells.front());
    begun = begun || (!comment && 2 * numbers_in(row.cells) > row.cells.size());
    if (!begun && comment) {
      if (row.cells.size() >= table.header.size()) table.header = as_header(row.cells);
    } else if (!begun) {
      add_to_preamble(std::move(row), table);
    } else if (!comment && (number_in(row.cells.front()) || as_header(row.cells) != table.header)) {
      table.rows.push_back(std::move(row));
    }
  }
  if (table.rows.empty()) throw InputError("there is no row of numbers");
  if (table.header.size() == 1 && table.rows.front().cells.size() > 1) table.header.clear();
  table.thousands_mark = thousands_mark_of(table.rows);
  return table;
}

std::string csv_text(std::string_view text) {
  const std::string_view start = trim(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0;
  std::string cell = (formula ? "'" : "") + valid_utf8(text);
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_number(std::optional<double> value) {
  return value && std::isfinite(*value) ? fmt::format("{}", *value + 0.0) : "";
}

}  // namespace overtake
