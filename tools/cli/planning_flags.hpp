#pragma once

#include <string>

#include "cli/param_flags.hpp"
#include "overtake/planning/plan_overtake.hpp"

namespace overtake::cli {

/// --planner, --controller, --seed and the parameter flags, for the tools that plan.
class PlanningFlags {
 public:
  /// `others` are further methods whose parameters the tool takes.
  explicit PlanningFlags(Command& command, const MethodInfos& others = {});

  /// If --list was given, writes the methods chosen, or all if none was, and returns true.
  bool list(Session& session) const;
  /// With both names filled in. The values for `others` go to `other_values`.
  [[nodiscard]] PlanOptions options(const MethodInfos& others = {},
                                    std::vector<Params>* other_values = nullptr) const;

 private:
  [[nodiscard]] Command& declare(Command& command);

  std::string planner_;
  std::string controller_;
  std::uint64_t seed_ = 0;
  std::vector<Setting> shorthands_;  ///< Parameters that have flags of their own.
  MethodInfos others_;
  ParamFlags params_;
};

}  // namespace overtake::cli
