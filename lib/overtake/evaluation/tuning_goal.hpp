#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/scene/metrics.hpp"

namespace overtake {

/// A parameter to tune, and where to search.
struct Knob {
  std::string method;
  ParamSpec spec;
  Range range;

  [[nodiscard]] std::string name() const { return method + "." + spec.name; }
};

/// From "k", "k=3:8" or "pure-pursuit.lookahead=300cm:8m". With no range it takes the declared one
/// for tuning. A bare name must be of one method only. Throws InputError.
[[nodiscard]] Knob parse_knob(std::string_view text, const MethodInfos& methods);

/// The method's parameters that declare a range for tuning and are not among `fixed`.
[[nodiscard]] std::vector<Knob> default_knobs(const MethodInfo& method, const Params& fixed);

/// One part of the cost. A metric of which more is better counts negatively.
struct CostTerm {
  const MetricField* metric = nullptr;
  double weight = 1;
};

/// From "peak_steer" or "peak_steer=0.5". Throws InputError.
[[nodiscard]] CostTerm parse_cost_term(std::string_view text);

}  // namespace overtake
