#include "overtake/formats/number_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

/// How many lines of titles and comments may stand before the first row.
constexpr std::size_t kLongestPreamble = 1000;

bool is_comment(std::string_view line) {
  line = trim(line);
  for (const char* failed_formula : {"#VALUE!", "#DIV/0!", "#N/A", "#NUM!", "#REF!", "#NAME?"}) {
    if (line.starts_with(failed_formula)) return false;
  }
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  if (separator == ' ') return split_words(line, cells);
  cells.clear();
  bool quoted = false;
  for (std::size_t start = 0, i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() && (quoted || line[i] != separator)) continue;
    std::string_view cell = trim(line.substr(start, i - start));
    if (cell.size() > 1 && cell.starts_with('"')) cell = trim(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
    start = i + 1;
  }
}

std::optional<double> number_in(std::string_view cell) {
  if (const std::optional<double> number = parse_number(cell)) return number;
  std::string plain(cell);
  std::ranges::replace(plain, ',', '.');
  return parse_number(plain);
}

std::size_t count_numbers(const std::vector<std::string_view>& cells) {
  return std::ranges::count_if(cells, [](auto cell) { return number_in(cell).has_value(); });
}

std::size_t filled_width(const std::vector<std::string_view>& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

/// The separator that makes most of `line` numbers; 0 if that leaves too few.
char separator_of(std::string_view line, std::size_t least_numbers) {
  std::vector<std::string_view> cells;
  char best = 0;
  double best_share = 0.49;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    split_cells(line, separator, cells);
    const std::size_t numbers = count_numbers(cells);
    if (numbers < least_numbers) continue;
    const double share = static_cast<double>(numbers) / static_cast<double>(filled_width(cells));
    if (share > best_share) {
      best = separator;
      best_share = share;
    }
  }
  return best;
}

}  // namespace

void split_words(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  const auto is_space = [&](std::size_t i) { return static_cast<unsigned char>(line[i]) <= ' '; };
  for (std::size_t i = 0; i < line.size(); ++i) {
    const std::size_t start = i;
    while (i < line.size() && !is_space(i)) ++i;
    if (i > start) words.push_back(line.substr(start, i - start));
  }
}

std::size_t parse_count(std::string_view word, std::string_view place) {
  constexpr std::size_t kLargest = 1'000'000'000'000'000;
  std::size_t count = 0;
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, count);
  if (error != std::errc{} || stop != end || count > kLargest) {
    throw InputError(place, in_quotes(word) + " is not a whole number from 0 to 10^15");
  }
  return count;
}

NumberTable::NumberTable(ByteStream& stream, std::size_t least_columns) : stream_(stream) {
  stream_.decode_text();
  std::vector<std::string> preamble;
  while (preamble.size() < kLongestPreamble && read_line()) {
    separator_ = is_comment(line_) ? '\0' : separator_of(line_, least_columns);
    if (separator_ != 0) {
      split_cells(line_, separator_, cells_);
      columns_ = filled_width(cells_);
      take_names(preamble);
      return;
    }
    preamble.push_back(line_);
  }
  if (preamble.empty()) throw InputError("is empty");
  throw InputError(fmt::format("no line has {} or more numbers; the first is {}", least_columns,
                               in_quotes(preamble.front())));
}

bool NumberTable::read_line() {
  while (stream_.read_line(line_)) {
    ++line_number_;
    if (trim(line_).find('\r') != std::string_view::npos) {
      throw InputError("its lines end with CR alone; save it with LF or CRLF");
    }
    if (line_.find_first_not_of(" \t\r,;|\"\x1A") != std::string::npos) return true;
  }
  return false;
}

void NumberTable::take_names(const std::vector<std::string>& preamble) {
  std::vector<std::string_view> cells;
  for (std::size_t before = preamble.size(); before > 0; --before) {
    const std::string& line = preamble[before - 1];
    const std::string text = line.substr(std::min(line.find_first_not_of("#%/ "), line.size()));
    split_cells(text, separator_, cells);
    if (filled_width(cells) < columns_) split_cells(text, ',', cells);
    const bool commented = is_comment(line);
    if (!commented && count_numbers(cells) > 1 && filled_width(cells) == columns_) {
      throw InputError(in_quotes(line) + " is neither a row of names nor a row of numbers");
    }
    if (filled_width(cells) < columns_ || count_numbers(cells) > 0) continue;
    if (commented && filled_width(cells) != columns_) continue;
    for (std::size_t i = 0; i < columns_; ++i) {
      const std::size_t bracket = std::min(cells[i].find_first_of("(["), cells[i].size());
      const std::string_view unit = cells[i].substr(std::min(bracket + 1, cells[i].size()));
      names_.push_back(lower_case(trim(cells[i].substr(0, bracket))));
      units_.push_back(lower_case(trim(unit.substr(0, unit.find_first_of(")]")))));
    }
    return;
  }
}

std::optional<std::size_t> NumberTable::column(
    std::initializer_list<std::string_view> wanted) const {
  for (const std::string_view name : wanted) {
    const auto found = std::ranges::find(names_, name);
    if (found != names_.end()) return found - names_.begin();
  }
  return std::nullopt;
}

std::string_view NumberTable::unit(std::size_t column) const {
  return column < units_.size() ? std::string_view(units_[column]) : std::string_view();
}

bool NumberTable::next() {
  if (std::exchange(at_first_row_, false)) return true;
  do {
    if (!read_line()) return false;
  } while (is_comment(line_));
  split_cells(line_, separator_, cells_);
  if (cells_.size() < columns_ || (names_.empty() && filled_width(cells_) > columns_)) {
    throw InputError(place(), fmt::format("expected {} values as in the first row, found {}",
                                          columns_, filled_width(cells_)));
  }
  return true;
}

std::optional<double> NumberTable::find_number(std::size_t column) const {
  return number_in(cells_[column]);
}

double NumberTable::number(std::size_t column) const {
  if (const std::optional<double> value = find_number(column)) return *value;
  throw InputError(fmt::format("{}, column {}", place(), column + 1),
                   in_quotes(cells_[column]) + " is not a number");
}

std::string NumberTable::place() const { return fmt::format("line {}", line_number_); }

}  // namespace overtake
