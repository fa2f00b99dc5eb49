#pragma once

#include <numbers>
#include <string_view>

namespace overtake {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kDegree = kPi / 180;
inline constexpr double kKilometrePerHour = 1 / 3.6;

/// The SI value of a number as people type it: "10km/h", "-90deg", "50 cm". `unit` is the SI unit
/// of the quantity ("m", "m/s", "rad", ...), which a bare number is taken to have.
/// Throws InputError for anything that is not a finite number in a unit of that kind.
[[nodiscard]] double parse_quantity(std::string_view text, std::string_view unit);

}  // namespace overtake
