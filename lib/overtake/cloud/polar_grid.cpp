#include "overtake/cloud/polar_grid.hpp"

namespace overtake {
namespace {

/// Bands are 0.3 m deep at 4 m, and 1 m deep at 50 m.
constexpr float kBandsPerRoot = 14;
constexpr double kFarthest = 1000;

/// The azimuth as a share of a full turn, in [0, 1], to 0.3 degrees and never out of order.
float turn_of(float x, float y) {
  const float across = std::abs(y) / (std::abs(x) + std::abs(y) + 1e-20F) - 0.5F;
  const float quarter = 0.125F + across * (0.3125F - 0.25F * across * across);
  const float half = 0.25F - std::copysign(0.25F - quarter, x);
  return 0.5F + std::copysign(half, y);
}

}  // namespace

PolarGrid::PolarGrid(const std::vector<Vec3>& points, Vec2 center) : places_(points.size()) {
  constexpr int kFineSectors = kSectors * kFine;
  std::uint16_t last = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto x = static_cast<float>(std::clamp(points[i].x - center.x, -kFarthest, kFarthest));
    const auto y = static_cast<float>(std::clamp(points[i].y - center.y, -kFarthest, kFarthest));
    const float range = std::sqrt(x * x + y * y);
    const int sector = std::min(static_cast<int>(turn_of(x, y) * kFineSectors), kFineSectors - 1);
    places_[i] = {range, static_cast<std::uint16_t>(sector),
                  static_cast<std::uint16_t>(std::sqrt(range) * (kBandsPerRoot * kFine))};
    last = std::max(last, places_[i].fine_band);
  }
  for (std::size_t band = 0; band <= last / kFine + 1; ++band) {
    const float root = (static_cast<float>(band) + 0.5F) / kBandsPerRoot;
    ranges_.push_back(root * root);
  }
}

PolarGrid::Layer PolarGrid::lower_envelope(Layer heights, float slope) const {
  const auto limit_along = [&](std::size_t from, std::size_t to) {
    const float rise = slope * std::abs(range(to) - range(from));
    for (std::size_t sector = 0; sector < kSectors; ++sector) {
      float& height = heights[cell(sector, to)];
      height = std::min(height, heights[cell(sector, from)] + rise);
    }
  };
  for (std::size_t band = 1; band < bands(); ++band) limit_along(band - 1, band);
  for (std::size_t band = bands() - 1; band > 0; --band) limit_along(band, band - 1);
  sweep_around([&](std::size_t from, std::size_t to, std::size_t band) {
    heights[to] = std::min(heights[to], heights[from] + slope * width(band));
  });
  return heights;
}

}  // namespace overtake
