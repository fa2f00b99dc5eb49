#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>

namespace overtake::lanes {

inline constexpr float kFar = std::numeric_limits<float>::infinity();

/// Four floats that are worked on at once, on any processor that GCC or Clang knows.
using Lanes = float __attribute__((vector_size(16)));
inline constexpr std::uint32_t kLanes = 4;

inline Lanes lesser(Lanes a, Lanes b) { return a < b ? a : b; }
inline Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }
inline Lanes all_lanes(float value) { return Lanes{value, value, value, value}; }
inline float lane_sum(Lanes a) { return (a[0] + a[1]) + (a[2] + a[3]); }
inline bool any_less(Lanes a, Lanes b) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(a < b);
  return (halves[0] | halves[1]) != 0;
}

template <class T>
T squared_length(T x, T y, T z) {
  return x * x + y * y + z * z;
}

}  // namespace overtake::lanes
