#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/formats/byte_stream.hpp"

namespace overtake {

inline constexpr std::size_t kMaxCsvBytes = std::size_t{128} << 20;
inline constexpr std::size_t kMaxCsvCells = 12'000'000;

struct CsvRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  ///< Unquoted and trimmed; empty ones at the end are dropped.
};

struct CsvColumn {
  std::size_t index = 0;
  std::optional<double> unit;  ///< The SI value of the unit that its name states.
};

/// A table that is mostly numbers, however a person or a spreadsheet saved it: UTF-8 or UTF-16, any
/// line ends; commas, semicolons, tabs, bars or spaces between cells; decimal commas; quotes; a
/// title; a row of units; marks between thousands; # comments and empty rows.
struct CsvTable {
  /// The last row before the numbers begin, in lower case; empty if there is none.
  std::vector<std::string> header;
  std::vector<CsvRow> rows;
  /// '.' or ',' if the cells show that the other one is the decimal mark; else 0.
  char thousands_mark = 0;

  /// The first of `names` that is in the header.
  [[nodiscard]] std::optional<std::size_t> column(const std::vector<std::string_view>& names) const;
  /// The same for names that may state a unit of the kind `si_unit`: "speed (km/h)", "x [cm]",
  /// "yaw_deg". The empty name finds a bare unit, such as "mps". Throws InputError for a unit in
  /// brackets that is of another kind.
  [[nodiscard]] std::optional<CsvColumn> quantity(const std::vector<std::string_view>& names,
                                                  std::string_view si_unit) const;
  /// A finite number. Throws an InputError that names the line, the column and the value.
  [[nodiscard]] double number(const CsvRow& row, std::size_t column) const;
};

/// Throws InputError, which does not name the file, if there is no row of numbers.
[[nodiscard]] CsvTable read_csv(ByteStream& bytes);

/// A user's text as one cell: quoted if need be, and never a formula to a spreadsheet.
[[nodiscard]] std::string csv_text(std::string_view text);
/// The shortest form that reads back exactly; empty for none.
[[nodiscard]] std::string csv_number(std::optional<double> value);

}  // namespace overtake
