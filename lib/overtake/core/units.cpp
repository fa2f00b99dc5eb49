#include "overtake/core/units.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

struct Unit {
  std::string_view si;
  std::string_view name;
  double factor;
};

constexpr std::array kUnits{
    Unit{"m", "mm", 1e-3},
    Unit{"m", "cm", 1e-2},
    Unit{"m", "km", 1e3},
    Unit{"s", "ns", 1e-9},
    Unit{"s", "us", 1e-6},
    Unit{"s", "ms", 1e-3},
    Unit{"s", "min", 60},
    Unit{"m/s", "km/h", kKilometrePerHour},
    Unit{"m/s", "kph", kKilometrePerHour},
    Unit{"m/s", "mph", 0.44704},
    Unit{"m/s2", "m/s^2", 1},
    Unit{"m/s2", "m/s²", 1},
    Unit{"m/s2", "g", 9.80665},
    Unit{"rad", "deg", kDegree},
    Unit{"rad", "°", kDegree},
    Unit{"rad/s", "deg/s", kDegree},
};

}  // namespace

double parse_quantity(std::string_view text, std::string_view unit) {
  text = trim(text);
  const std::size_t digits = std::min(text.find_first_not_of("+-.0123456789eE"), text.size());
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const std::string typed_unit = lower_case(trim(text.substr(digits)));
  if (!number || !std::isfinite(*number)) {
    throw InputError(fmt::format("{} is not a number", in_quotes(text)));
  }
  if (typed_unit.empty() || typed_unit == lower_case(unit)) return *number;
  if (typed_unit.starts_with(',')) {
    throw InputError(fmt::format("{} has a comma; write decimals with a point", in_quotes(text)));
  }
  std::string known(unit);
  for (const Unit& candidate : kUnits) {
    if (candidate.si != unit) continue;
    if (candidate.name == typed_unit) return *number * candidate.factor;
    known += fmt::format(", {}", candidate.name);
  }
  if (unit.empty()) throw InputError(fmt::format("{} must be a plain number", in_quotes(text)));
  throw InputError(fmt::format("{} has the wrong unit; use one of {}", in_quotes(text), known));
}

}  // namespace overtake
