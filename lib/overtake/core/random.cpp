#include "overtake/core/random.hpp"

#include <cmath>

#include "overtake/core/units.hpp"

namespace overtake {
namespace {

constexpr std::uint64_t kGoldenGamma = 0x9E3779B97F4A7C15;

std::uint64_t mixed(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

}  // namespace

Random::Random(std::uint64_t seed, std::uint64_t stream)
    : state_(mixed(mixed(seed + kGoldenGamma) + stream)) {}

std::uint64_t Random::bits() { return mixed(state_ += kGoldenGamma); }

double Random::uniform(double min, double max) {
  return min + (max - min) * static_cast<double>(bits() >> 11) * 0x1p-53;
}

std::size_t Random::index(std::size_t count) { return bits() % count; }

double Random::normal(double deviation) {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return deviation * radius * std::cos(uniform(0, 2 * kPi));
}

}  // namespace overtake
