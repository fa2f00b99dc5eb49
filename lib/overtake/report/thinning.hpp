#pragma once

#include <cstddef>
#include <vector>

namespace overtake {

/// Leaves out samples by the method of Douglas and Peucker (1973). `error(a, b, between)` is above
/// 1 if `between` cannot be done without on the way from `a` to `b`.
template <class Sample, class Error>
[[nodiscard]] std::vector<Sample> thinned(const std::vector<Sample>& samples, Error&& error) {
  if (samples.size() < 3) return samples;
  std::vector<Sample> kept{samples.front()};
  std::vector<std::size_t> ends{samples.size() - 1};
  for (std::size_t start = 0; !ends.empty();) {
    std::size_t farthest = start;
    double worst = 1;
    for (std::size_t i = start + 1; i < ends.back(); ++i) {
      const double off = error(samples[start], samples[ends.back()], samples[i]);
      if (off <= worst) continue;
      worst = off;
      farthest = i;
    }
    if (farthest != start) {
      ends.push_back(farthest);
      continue;
    }
    start = ends.back();
    kept.push_back(samples[start]);
    ends.pop_back();
  }
  return kept;
}

}  // namespace overtake
