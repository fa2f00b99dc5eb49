#include "overtake/geometry/smoothing.hpp"

#include <algorithm>
#include <array>

namespace overtake {
namespace {

// In lane widths.
constexpr double kSampleSpacing = 1.0 / 6;
constexpr double kSmoothingLength = 3;
constexpr double kLeastTolerance = 0.003;
constexpr double kLargestNoise = 0.05;
constexpr double kDeepestCornerCut = 1.0 / 3;

constexpr int kMostRefits = 40;
constexpr std::array<double, 4> kThirdDifference{-1, 3, -3, 1};

/// Row i of a symmetric band matrix: element k is the entry in column i - k.
using BandRow = std::array<double, 4>;

/// Solves in place by LDL^T.
void solve_band(std::vector<BandRow>& rows, std::vector<Vec2>& x) {
  const std::size_t n = rows.size();
  for (std::size_t i = 0; i < n; ++i) {
    BandRow& row = rows[i];
    const std::size_t width = std::min<std::size_t>(i, 3);
    for (std::size_t k = width; k > 0; --k) {
      for (std::size_t m = width; m > k; --m) row[k] -= row[m] * rows[i - k][m - k];
    }
    for (std::size_t k = 1; k <= width; ++k) {
      const double factor = row[k] / rows[i - k][0];
      row[0] -= factor * row[k];
      row[k] = factor;
      x[i] = x[i] - factor * x[i - k];
    }
  }
  for (std::size_t i = n; i-- > 0;) {
    x[i] = x[i] / rows[i][0];
    for (std::size_t k = 1; k <= 3 && i + k < n; ++k) x[i] = x[i] - rows[i + k][k] * x[i + k];
  }
}

/// The signed turn at each point; 0 at the ends.
std::vector<double> turns_of(const std::vector<Vec2>& points) {
  std::vector<double> turns(points.size());
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    const Vec2 before = points[i] - points[i - 1];
    const Vec2 after = points[i + 1] - points[i];
    turns[i] = std::atan2(cross(before, after), dot(before, after));
  }
  return turns;
}

/// The standard deviation of white sideways noise, from the median third difference, which steady
/// bends and a few corners leave alone.
double noise_of(const std::vector<Vec2>& points, const std::vector<double>& turns) {
  std::vector<double> differences;
  for (std::size_t i = 1; i + 2 < points.size(); ++i) {
    differences.push_back(std::abs(turns[i + 1] - turns[i]) * norm(points[i + 1] - points[i]));
  }
  if (differences.size() < 8) return 0;
  const auto median = differences.begin() + std::ssize(differences) / 2;
  std::nth_element(differences.begin(), median, differences.end());
  return *median / 0.6745 / std::sqrt(20.0);
}

struct Resampled {
  SmoothedPolyline line;
  std::vector<double> tolerances;
  double spacing = 0;
};

Resampled resampled(const std::vector<Vec2>& points, double scale) {
  std::vector<double> stations{0};
  for (std::size_t i = 1; i < points.size(); ++i) {
    stations.push_back(stations.back() + norm(points[i] - points[i - 1]));
  }
  const std::vector<double> turns = turns_of(points);
  const double noise = std::min(noise_of(points, turns), kLargestNoise * scale);
  const double tolerance = std::max(kLeastTolerance * scale, 4.5 * noise);
  const std::size_t steps =
      std::max<std::size_t>(step_count(stations.back(), kSampleSpacing * scale), 4);

  Resampled result{.spacing = stations.back() / static_cast<double>(steps)};
  for (const double station : stations) result.line.places.push_back(station / result.spacing);
  std::size_t i = 0;
  for (std::size_t k = 0; k <= steps; ++k) {
    const double station = static_cast<double>(k) * result.spacing;
    while (i + 2 < points.size() && stations[i + 1] < station - 1e-6) ++i;
    const double length = stations[i + 1] - stations[i];
    result.line.samples.push_back(
        mix(points[i] - points[0], points[i + 1] - points[0], (station - stations[i]) / length));
    // The arc that a chord stands for lies this far from it.
    const double sagitta = length * std::max(std::abs(turns[i]), std::abs(turns[i + 1])) / 8;
    result.tolerances.push_back(tolerance + std::min(sagitta, kDeepestCornerCut * scale));
  }
  return result;
}

/// Raises the weights around each sample from which `fit` strays too far. False if there is none.
bool tighten(const Resampled& data, const std::vector<Vec2>& fit, double span,
             std::vector<double>& weights) {
  const std::size_t n = fit.size();
  std::vector<double> factors(n, 1.0);
  bool strays = false;
  for (std::size_t i = 0; i < n; ++i) {
    const Vec2 ahead = fit[std::min(i + 1, n - 1)] - fit[i > 0 ? i - 1 : 0];
    const Vec2 error = data.line.samples[i] - fit[i];
    // Sliding along the line does no harm, until it cuts a corner short.
    const double stray =
        std::max(std::abs(cross(ahead, error)) / std::max(norm(ahead), 1e-12), norm(error) / 4);
    if (stray <= data.tolerances[i]) continue;
    strays = true;
    const auto reach = static_cast<std::size_t>(span * std::pow(weights[i], -1.0 / 6) + 1.4);
    const double factor = std::min(2 * square(stray / data.tolerances[i]), 8.0);
    for (std::size_t j = i - std::min(i, reach); j < std::min(n, i + reach + 1); ++j) {
      factors[j] = std::max(factors[j], factor);
    }
  }
  for (std::size_t i = 0; i < n; ++i) weights[i] *= factors[i];
  return strays;
}

}  // namespace

std::vector<Vec2> smooth_samples(const std::vector<Vec2>& samples,
                                 const std::vector<double>& weights, double span) {
  // Solving for the small correction, and not for z, keeps the precision on a long line.
  const double stiffness = std::pow(span, 6);
  std::vector<BandRow> rows(samples.size());
  std::vector<Vec2> z(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) rows[i][0] = weights[i];
  for (std::size_t i = 0; i + 3 < samples.size(); ++i) {
    const Vec2 difference = (samples[i + 3] - samples[i]) - 3 * (samples[i + 2] - samples[i + 1]);
    for (std::size_t a = 0; a < 4; ++a) {
      const double scaled = stiffness * kThirdDifference[a];
      z[i + a] = z[i + a] - scaled * difference;
      for (std::size_t b = 0; b <= a; ++b) rows[i + a][a - b] += scaled * kThirdDifference[b];
    }
  }
  solve_band(rows, z);
  for (std::size_t i = 0; i < samples.size(); ++i) z[i] = z[i] + samples[i];
  return z;
}

std::vector<std::size_t> advancing_points(const std::vector<Vec2>& points, double spacing) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!kept.empty()) {
      const Vec2 step = points[i] - points[kept.back()];
      if (norm(step) < spacing * (1 - 1e-5)) continue;
      const bool backward =
          kept.size() > 1 && dot(step, points[kept.back()] - points[kept[kept.size() - 2]]) < 0;
      if (backward && norm(step) < 4 * spacing) continue;
    }
    kept.push_back(i);
  }
  // The line keeps its whole length.
  if (kept.size() > 1) {
    const Vec2 last = points[kept.back()];
    if (dot(points.back() - last, last - points[kept[kept.size() - 2]]) > 0) {
      kept.back() = points.size() - 1;
    }
  }
  return kept;
}

SmoothedPolyline smooth_polyline(const std::vector<Vec2>& points, double scale) {
  const Resampled data = resampled(points, scale);
  const std::size_t count = data.line.samples.size();
  const double span = std::min(kSmoothingLength * scale / data.spacing, static_cast<double>(count));
  std::vector<double> weights(count, 1.0);
  std::vector<Vec2> fit = smooth_samples(data.line.samples, weights, span);
  for (int refit = 0; refit < kMostRefits && tighten(data, fit, span, weights); ++refit) {
    fit = smooth_samples(data.line.samples, weights, span);
  }
  return {std::move(fit), data.line.places};
}

}  // namespace overtake
