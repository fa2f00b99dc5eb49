#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/formats/byte_stream.hpp"

namespace overtake {

/// Fills `words` with the pieces of `line` between runs of white space.
void split_words(std::string_view line, std::vector<std::string_view>& words);

/// A whole number from 0 up. Throws an InputError that names `place`.
[[nodiscard]] std::size_t parse_count(std::string_view word, std::string_view place);

/// Rows of numbers, as loggers and spreadsheets write them: parted by white space, commas,
/// semicolons or bars; with decimal points or commas; with or without comments, a title and a row
/// of names. Rows are read one at a time, so that a table may be very long.
class NumberTable {
 public:
  /// Finds the first row that has at least `least_columns` numbers; `next` then gives it.
  /// Throws InputError if there is none.
  NumberTable(ByteStream& stream, std::size_t least_columns);

  [[nodiscard]] std::size_t columns() const { return columns_; }
  /// In lower case and without a unit in brackets. Empty if the table has no row of names.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// The column of the first of these names that the table has.
  [[nodiscard]] std::optional<std::size_t> column(
      std::initializer_list<std::string_view> wanted) const;
  /// The unit in brackets behind a column's name, if any.
  [[nodiscard]] std::string_view unit(std::size_t column) const;

  /// Moves to the next row; false at the end. Throws InputError for a row of another width.
  bool next();
  [[nodiscard]] std::optional<double> find_number(std::size_t column) const;
  /// Throws an InputError that gives the line and the text.
  [[nodiscard]] double number(std::size_t column) const;
  /// "line 14".
  [[nodiscard]] std::string place() const;

 private:
  bool read_line();
  void take_names(const std::vector<std::string>& preamble);

  ByteStream& stream_;
  std::string line_;
  std::size_t line_number_ = 0;
  char separator_ = ' ';
  std::vector<std::string_view> cells_;  ///< Of `line_`.
  std::size_t columns_ = 0;
  std::vector<std::string> names_;
  std::vector<std::string> units_;
  bool at_first_row_ = true;
};

}  // namespace overtake
