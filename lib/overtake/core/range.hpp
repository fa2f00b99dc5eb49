#pragma once

#include <limits>
#include <string>
#include <string_view>

namespace overtake {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// A closed interval. The default one is empty and grows with `include`.
struct Range {
  double min = kInfinity;
  double max = -kInfinity;

  /// False for NaN.
  [[nodiscard]] constexpr bool contains(double value) const { return value >= min && value <= max; }
  [[nodiscard]] constexpr bool empty() const { return !(min <= max); }
  [[nodiscard]] constexpr bool overlaps(const Range& other) const {
    return min <= other.max && other.min <= max;
  }
  [[nodiscard]] constexpr double size() const { return max - min; }
  [[nodiscard]] constexpr double middle() const { return (min + max) / 2; }
  [[nodiscard]] constexpr Range grown(double margin) const { return {min - margin, max + margin}; }
  [[nodiscard]] constexpr double clamp(double value) const {
    return value < min ? min : (value > max ? max : value);
  }
  constexpr void include(double value) {
    min = value < min ? value : min;
    max = value > max ? value : max;
  }
  constexpr void include(const Range& other) {
    min = other.min < min ? other.min : min;
    max = other.max > max ? other.max : max;
  }
};

/// "0.1 to 5 m".
[[nodiscard]] std::string describe(const Range& range, std::string_view unit);

/// Returns `value`, or throws an InputError that names `place`, the value and the range.
double require_within(double value, const Range& range, std::string_view place,
                      std::string_view unit = {});

}  // namespace overtake
