#pragma once

#include <string>
#include <vector>

#include "overtake/core/params.hpp"

namespace overtake {

/// What a planner, a controller or any other method tells about itself.
struct MethodInfo {
  std::string name;
  std::string summary;  ///< One line.
  ParamSpecs params;
};

using MethodInfos = std::vector<const MethodInfo*>;

/// The rows of a table of methods, which derive from MethodInfo.
template <class Table>
[[nodiscard]] MethodInfos infos_of(const Table& table) {
  MethodInfos infos;
  for (const MethodInfo& row : table) infos.push_back(&row);
  return infos;
}

/// A parameter as a user gave it. The name is bare (`k`) or qualified (`sigmoid.k`), and the value
/// may carry a unit.
struct Setting {
  std::string name;
  std::string value;
  std::string origin;  ///< The file or flag, for messages.
  /// Whether it may be meant for a method that is not in use, as one from a file may.
  bool optional = false;
};

/// The checked values that `settings` give to each of the methods `in_use`; later ones win. A bare
/// name goes to every method that has it. Throws InputError for a name that none of them has,
/// unless it is optional and one of the `others` has it.
[[nodiscard]] std::vector<Params> assign_settings(const std::vector<Setting>& settings,
                                                  const MethodInfos& in_use,
                                                  const MethodInfos& others = {});

}  // namespace overtake
