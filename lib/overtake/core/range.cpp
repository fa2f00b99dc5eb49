#include "overtake/core/range.hpp"

#include <fmt/core.h>

#include "overtake/core/error.hpp"

namespace overtake {

std::string describe(const Range& range, std::string_view unit) {
  return fmt::format("{:.10g} to {:.10g}{}{}", range.min, range.max, unit.empty() ? "" : " ", unit);
}

double require_within(double value, const Range& range, std::string_view place,
                      std::string_view unit) {
  if (range.contains(value)) return value;
  throw InputError(
      place, fmt::format("{} is out of range; it must be from {}", value, describe(range, unit)));
}

}  // namespace overtake
