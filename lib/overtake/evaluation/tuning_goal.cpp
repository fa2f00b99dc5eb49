#include "overtake/evaluation/tuning_goal.hpp"

#include <fmt/core.h>

#include "overtake/core/named.hpp"
#include "overtake/core/units.hpp"

namespace overtake {
namespace {

std::string_view name_in(std::string_view text) { return trim(text.substr(0, text.find('='))); }

std::optional<std::string_view> value_in(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) return std::nullopt;
  return text.substr(equals + 1);
}

Knob knob_named(std::string_view name, const MethodInfos& methods) {
  std::vector<Knob> matches;
  std::vector<std::string> known;
  for (const MethodInfo* method : methods) {
    for (const ParamSpec& spec : method->params) {
      const Knob knob{method->name, spec, spec.tuning};
      known.push_back(name.find('.') == std::string_view::npos ? spec.name : knob.name());
      if (known.back() == name) matches.push_back(knob);
    }
  }
  if (matches.empty()) throw InputError(unknown_name("parameter", name, known));
  if (matches.size() > 1) {
    throw InputError(fmt::format("{} could be {} or {}; say which", in_quotes(name),
                                 matches[0].name(), matches[1].name()));
  }
  return matches.front();
}

}  // namespace

Knob parse_knob(std::string_view text, const MethodInfos& methods) {
  Knob knob = knob_named(name_in(text), methods);
  if (const std::optional<std::string_view> value = value_in(text)) {
    const std::vector<std::string_view> ends = split(*value, ':');
    if (ends.size() != 2) throw InputError(in_quotes(text) + " must be NAME or NAME=MIN:MAX");
    knob.range = {parse_param(knob.spec, ends[0]), parse_param(knob.spec, ends[1])};
    if (knob.range.size() <= 0) throw InputError(in_quotes(text) + " must have MIN below MAX");
  } else if (knob.spec.kind == ParamKind::kSwitch) {
    knob.range = {0, 1};
  } else if (knob.range.empty()) {
    throw InputError(
        fmt::format("{0} has no range for tuning; give one as {0}=MIN:MAX", knob.spec.name));
  }
  return knob;
}

std::vector<Knob> default_knobs(const MethodInfo& method, const Params& fixed) {
  std::vector<Knob> knobs;
  for (const ParamSpec& spec : method.params) {
    if (!spec.tuning.empty() && !fixed.find(spec.name)) {
      knobs.push_back({method.name, spec, spec.tuning});
    }
  }
  return knobs;
}

CostTerm parse_cost_term(std::string_view text) {
  CostTerm term{&find_named(metric_fields(), name_in(text), "metric")};
  if (term.metric->better == MetricField::Better::kNeither) {
    throw InputError(
        fmt::format("{} is a time or a place, and neither better nor worse", term.metric->name));
  }
  if (const std::optional<std::string_view> value = value_in(text)) {
    const std::string place = fmt::format("the weight of {}", term.metric->name);
    term.weight = require_within(at_place(place, [&] { return parse_quantity(*value, ""); }),
                                 {1e-9, 1e9}, place);
  }
  return term;
}

}  // namespace overtake
