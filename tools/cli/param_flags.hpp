#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "overtake/core/settings.hpp"
#include "overtake/formats/param_file.hpp"

namespace overtake::cli {

/// --set, --params and --list. Flags beat files, which beat defaults.
class ParamFlags {
 public:
  /// Declares them. `known` is every method whose parameters a user may mean.
  ParamFlags(Command& command, MethodInfos known);
  ParamFlags(const ParamFlags&) = delete;
  ParamFlags& operator=(const ParamFlags&) = delete;

  /// If --list was given, writes the parameters of `methods` and returns true.
  bool list(Session& session, const MethodInfos& methods) const;
  /// The values given for each of the methods in use; `more` come last. Throws InputError.
  [[nodiscard]] std::vector<Params> values_for(const MethodInfos& in_use,
                                               const std::vector<Setting>& more = {}) const;
  /// Those of the files and then those of the flags.
  [[nodiscard]] std::vector<Setting> settings() const;
  /// The files, taken together.
  [[nodiscard]] const ParamFile& file() const { return file_; }

 private:
  MethodInfos known_;
  ParamFile file_;
  std::vector<Setting> flags_;
  bool list_ = false;
};

}  // namespace overtake::cli
