#pragma once

#include <cstddef>
#include <map>

#include "overtake/core/range.hpp"

namespace overtake {

/// The 95% interval of Wilson (1927) for a `share` that was seen in `trials`, which is above 0.
[[nodiscard]] Range wilson_interval(double share, std::size_t trials);

/// The spread of a figure that is not negative, in memory that does not grow with the count.
class Distribution {
 public:
  void add(double value);

  [[nodiscard]] std::size_t count() const { return count_; }
  /// Linear between the nearest two values, and good to 0.1%. The count is above 0.
  [[nodiscard]] double quantile(double share) const;
  [[nodiscard]] double median() const { return quantile(0.5); }

 private:
  /// The value that has `index` others below it.
  [[nodiscard]] double at(std::size_t index) const;

  std::map<long, std::size_t> bins_;
  Range range_;
  std::size_t count_ = 0;
};

}  // namespace overtake
