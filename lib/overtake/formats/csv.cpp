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

/// A cell's number. It may have a decimal comma, a typographic minus or a no-break space.
std::optional<double> number_in(std::string_view cell) {
  if (const std::optional<double> value = parse_number(cell)) return value;
  if (cell.size() > 64) return std::nullopt;
  std::string text(cell);
  for (const auto& [from, to] : {std::pair{"\xE2\x88\x92", "-"}, {"\xC2\xA0", " "}, {",", "."}}) {
    const std::size_t at = text.find(from);
    if (at != std::string::npos) text.replace(at, std::string_view(from).size(), to);
  }
  return parse_number(trim(text));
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
  if (si_unit == "s" && (name == "us" || name == "ns")) return name == "us" ? 1e-6 : 1e-9;
  if (name.empty() || name.find_first_of("0123456789.") == 0) return std::nullopt;
  try {
    return parse_quantity(fmt::format("1 {}", name), si_unit);
  } catch (const InputError&) {
    return std::nullopt;
  }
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
      if (in_brackets) rest = trim(rest.substr(1, rest.size() - 2));
      if (const std::optional<double> unit = unit_named(rest, si_unit)) return CsvColumn{i, unit};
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
  const std::optional<double> value = number_in(cell);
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
  for (std::string_view text = whole; !text.empty();) {
    CsvRow row{line, take_row(text, separator, line)};
    if (row.cells.empty()) continue;
    cells += row.cells.size() + 2;
    if (cells > kMaxCsvCells) {
      throw InputError(fmt::format("the table has over {} cells, the limit", kMaxCsvCells));
    }
    const bool comment = row.cells.front().starts_with('#');
    if (table.rows.empty() && (comment || 2 * numbers_in(row.cells) <= row.cells.size())) {
      if (!comment || row.cells.size() >= table.header.size()) table.header = as_header(row.cells);
    } else if (!comment && (number_in(row.cells.front()) || as_header(row.cells) != table.header)) {
      table.rows.push_back(std::move(row));
    }
  }
  if (table.rows.empty()) throw InputError("there is no row of numbers");
  if (table.header.size() == 1 && table.rows.front().cells.size() > 1) table.header.clear();
  return table;
}

std::string csv_text(std::string_view text) {
  const std::string_view start = trim(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0;
  const std::string cell = (formula ? "'" : "") + valid_utf8(text);
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_number(std::optional<double> value) {
  return value && std::isfinite(*value) ? fmt::format("{}", *value + 0.0) : "";
}

}  // namespace overtake
