#pragma once

#include <array>

#include "overtake/planning/path.hpp"

namespace overtake::moving {

/// The polynomial that goes from one value and its first two derivatives, at 0, to another, at
/// `length`, which is above 0.
class Quintic {
 public:
  Quintic(const Lateral& from, const Lateral& to, double length) {
    const double value = to.offset - from.offset - (from.slope + from.bend * length / 2) * length;
    const double slope = (to.slope - from.slope - from.bend * length) * length;
    const double bend = (to.bend - from.bend) * square(length);
    const double cube = length * square(length);
    c_ = {from.offset,
          from.slope,
          from.bend / 2,
          (10 * value - 4 * slope + bend / 2) / cube,
          (-15 * value + 7 * slope - bend) / (cube * length),
          (6 * value - 3 * slope + bend / 2) / (cube * square(length))};
  }

  [[nodiscard]] Lateral at(double x) const {
    return {c_[0] + x * (c_[1] + x * (c_[2] + x * (c_[3] + x * (c_[4] + x * c_[5])))),
            c_[1] + x * (2 * c_[2] + x * (3 * c_[3] + x * (4 * c_[4] + x * 5 * c_[5]))),
            2 * c_[2] + x * (6 * c_[3] + x * (12 * c_[4] + x * 20 * c_[5]))};
  }
  /// The third derivative.
  [[nodiscard]] double bend_rate(double x) const {
    return 6 * c_[3] + x * (24 * c_[4] + x * 60 * c_[5]);
  }

 private:
  std::array<double, 6> c_{};
};

}  // namespace overtake::moving
