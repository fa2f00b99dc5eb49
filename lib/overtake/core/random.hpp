#pragma once

#include <cstddef>
#include <cstdint>

#include "overtake/core/range.hpp"

namespace overtake {

/// Seeded random numbers (SplitMix64). Unlike the distributions of <random>, they are the same with
/// every standard library.
class Random {
 public:
  /// Each `stream` of one seed is an independent sequence, so that work can be shared out among
  /// threads without changing the result.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

  std::uint64_t bits();
  /// In [min, max).
  double uniform(double min = 0, double max = 1);
  double uniform(const Range& range) { return uniform(range.min, range.max); }
  /// In [0, count); `count` is above 0.
  std::size_t index(std::size_t count);
  bool chance(double probability) { return uniform() < probability; }
  /// With mean 0.
  double normal(double deviation = 1);

 private:
  std::uint64_t state_;
};

}  // namespace overtake
