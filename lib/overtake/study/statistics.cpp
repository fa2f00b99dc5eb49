#include "overtake/study/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace overtake {
namespace {

constexpr double kBinsPerNeper = 500;
constexpr double kLeast = 1e-9;

}  // namespace

Range wilson_interval(double share, std::size_t trials) {
  constexpr double kZ = 1.959964;
  const auto n = static_cast<double>(trials);
  const double pull = kZ * kZ / n;
  const double half = kZ * std::sqrt(share * (1 - share) / n + pull / (4 * n));
  return {std::max(0.0, (share + pull / 2 - half) / (1 + pull)),
          std::min(1.0, (share + pull / 2 + half) / (1 + pull))};
}

void Distribution::add(double value) {
  ++bins_[std::lround(kBinsPerNeper * std::log(std::max(value, kLeast)))];
  range_.include(value);
  ++count_;
}

double Distribution::quantile(double share) const {
  const double place = share * static_cast<double>(count_ - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(at(below), at(below + 1), place - std::floor(place));
}

double Distribution::at(std::size_t index) const {
  std::size_t seen = 0;
  for (const auto& [bin, count] : bins_) {
    seen += count;
    if (seen > index) return range_.clamp(std::exp(static_cast<double>(bin) / kBinsPerNeper));
  }
  return range_.max;
}

}  // namespace overtake
