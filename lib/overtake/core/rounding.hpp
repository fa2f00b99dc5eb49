#pragma once

#include <cmath>

namespace overtake {

/// `value` to so many decimals. Results are rounded where they are made, so that documents are
/// short and yet hold exactly what was checked.
[[nodiscard]] inline double rounded(double value, int decimals = 6) {
  double factor = 1;
  for (int i = 0; i < decimals; ++i) factor *= 10;
  return std::nearbyint(value * factor) / factor + 0.0;
}

}  // namespace overtake
