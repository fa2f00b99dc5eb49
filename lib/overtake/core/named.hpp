#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {

/// The `name` of each row of a table of methods, presets or examples.
template <class Table>
[[nodiscard]] std::vector<std::string> names_of(const Table& table) {
  std::vector<std::string> names;
  names.reserve(table.size());
  for (const auto& row : table) names.emplace_back(row.name);
  return names;
}

/// The row called `name`. Throws an InputError that suggests the nearest name of this `kind`.
template <class Table>
[[nodiscard]] const auto& find_named(const Table& table, std::string_view name,
                                     std::string_view kind) {
  for (const auto& row : table) {
    if (row.name == name) return row;
  }
  throw InputError(unknown_name(kind, name, names_of(table)));
}

}  // namespace overtake
