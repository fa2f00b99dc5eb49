#include "overtake/core/params.hpp"

#include <fmt/core.h>

#include <cmath>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/core/units.hpp"

namespace overtake {
namespace {

double checked(const ParamSpec& spec, double value) {
  require_within(value, spec.range, spec.name, spec.unit);
  if (spec.kind != ParamKind::kReal && value != std::round(value)) {
    throw InputError(spec.name, fmt::format("{} must be a whole number", value));
  }
  return value;
}

double parse_switch(std::string_view text) {
  const std::string word = lower_case(trim(text));
  if (word == "true" || word == "on" || word == "1") return 1;
  if (word == "false" || word == "off" || word == "0") return 0;
  throw InputError(fmt::format("{} must be on or off", in_quotes(text)));
}

}  // namespace

void Params::set(std::string_view name, double value) {
  for (Entry& entry : entries_) {
    if (entry.first != name) continue;
    entry.second = value;
    return;
  }
  entries_.emplace_back(name, value);
}

void Params::merge(const Params& other) {
  for (const auto& [name, value] : other) set(name, value);
}

double Params::set_default(std::string_view name, double value) {
  if (const std::optional<double> given = find(name)) return *given;
  entries_.emplace_back(name, value);
  return value;
}

std::optional<double> Params::find(std::string_view name) const {
  for (const Entry& entry : entries_) {
    if (entry.first == name) return entry.second;
  }
  return std::nullopt;
}

double Params::operator[](std::string_view name) const {
  if (const std::optional<double> value = find(name)) return *value;
  throw std::logic_error(fmt::format("parameter {} is read before it is set", name));
}

int Params::integer(std::string_view name) const { return static_cast<int>((*this)[name]); }

const ParamSpec* find_spec(const ParamSpecs& specs, std::string_view name) {
  for (const ParamSpec& spec : specs) {
    if (spec.name == name) return &spec;
  }
  return nullptr;
}

double parse_param(const ParamSpec& spec, std::string_view text) {
  return checked(spec, at_place(spec.name, [&] {
                   return spec.kind == ParamKind::kSwitch ? parse_switch(text)
                                                          : parse_quantity(text, spec.unit);
                 }));
}

Params with_defaults(const ParamSpecs& specs, const Params& given) {
  for (const auto& [name, value] : given) {
    if (find_spec(specs, name) != nullptr) continue;
    std::vector<std::string> known;
    for (const ParamSpec& spec : specs) known.push_back(spec.name);
    throw InputError(unknown_name("parameter", name, known));
  }
  Params params;
  for (const ParamSpec& spec : specs) {
    if (const std::optional<double> value = given.find(spec.name)) {
      params.set(spec.name, checked(spec, *value));
    } else if (spec.default_value) {
      params.set(spec.name, *spec.default_value);
    }
  }
  return params;
}

}  // namespace overtake
