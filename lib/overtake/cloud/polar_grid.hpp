#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"

namespace overtake {

/// The points of a scan in cells of azimuth and range about the sensor. Cells deepen with the root
/// of the range, as the returns thin out. Each is divided further into fine cells.
class PolarGrid {
 public:
  static constexpr std::size_t kSectors = 180;
  static constexpr auto kSectorAngle = static_cast<float>(2 * kPi / kSectors);
  static constexpr std::size_t kFine = 8;  ///< Fine cells along each side of a cell.
  /// One number for each cell.
  using Layer = std::vector<float>;

  /// A point's place. Those beyond 1 km count as being there.
  struct Place {
    float range = 0;
    std::uint16_t fine_sector = 0;
    std::uint16_t fine_band = 0;
  };

  PolarGrid(const std::vector<Vec3>& points, Vec2 center);

  [[nodiscard]] const Place& place(std::size_t point) const { return places_[point]; }
  [[nodiscard]] std::size_t bands() const { return ranges_.size(); }
  [[nodiscard]] std::size_t size() const { return kSectors * bands(); }
  [[nodiscard]] std::size_t cell(std::size_t sector, std::size_t band) const {
    return sector * bands() + band;
  }
  [[nodiscard]] std::size_t cell_of(std::size_t point) const {
    return cell(places_[point].fine_sector / kFine, places_[point].fine_band / kFine);
  }
  /// Of the middle of a band.
  [[nodiscard]] float range(std::size_t band) const { return ranges_[band]; }
  /// From one sector to the next, in a band.
  [[nodiscard]] float width(std::size_t band) const { return ranges_[band] * kSectorAngle; }

  /// Calls `visit(from, to, band)` for each cell and its neighbour in the next sector: round one
  /// way and then the other, and far enough to carry a value across the seam.
  template <class Visit>
  void sweep_around(Visit&& visit) const {
    for (const std::size_t step : {std::size_t{1}, kSectors - 1}) {
      for (std::size_t i = 0; i < kSectors + kSectors / 4; ++i) {
        const std::size_t from = cell(i * step % kSectors, 0);
        const std::size_t to = cell((i + 1) * step % kSectors, 0);
        for (std::size_t band = 0; band < bands(); ++band) visit(from + band, to + band, band);
      }
    }
  }

  /// The highest surface that lies nowhere above `heights` and is nowhere steeper than `slope`.
  [[nodiscard]] Layer lower_envelope(Layer heights, float slope) const;

 private:
  std::vector<Place> places_;
  std::vector<float> ranges_;
};

}  // namespace overtake
