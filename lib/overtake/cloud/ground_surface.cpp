// The default ground. All heights here are measured from a plane through the ground near the
// sensor. The lowest return of a cell is a seed unless it is a reflection, something stands on it,
// or it is higher than the slope from other cells allows. The surface runs from seed to seed along
// each sector, and is carried sideways into shadows.
#include <algorithm>
#include <limits>

#include "overtake/cloud/ground.hpp"
#include "overtake/cloud/plane.hpp"
#include "overtake/cloud/polar_grid.hpp"

namespace overtake {
namespace {

using Layer = PolarGrid::Layer;
constexpr std::size_t kSectors = PolarGrid::kSectors;
constexpr float kSectorAngle = PolarGrid::kSectorAngle;
constexpr float kNone = std::numeric_limits<float>::infinity();

/// Returns within this height of each other are on one surface: a kerb's height.
constexpr float kStep = 0.15F;
/// The roughness of a road, with the sensor's noise.
constexpr float kRoughness = 0.05F;

/// Past this range a cell is so wide that a slope across it shows.
constexpr float kFarField = 25;

/// The lowest return of each cell.
struct Lows {
  Layer height;  ///< kNone in an empty cell.
  Layer range;
};

/// The ground in each cell.
struct Surface {
  Layer height;  ///< In the middle of the cell.
  Layer slope;   ///< Outwards.
  Layer doubt;   ///< In effect, how many metres away the evidence for it lies.
};

Plane plane_near_sensor(const std::vector<Vec3>& points, const PolarGrid& grid, double max_slope) {
  constexpr std::uint32_t kEmpty = ~std::uint32_t{0};
  // Any return will do for a cell, and unlike the lowest it is seldom a reflection.
  Indices any(grid.size(), kEmpty);
  for (std::uint32_t i = 0; i < points.size(); ++i) any[grid.cell_of(i)] = i;
  std::vector<Vec3> near;
  for (std::size_t band = 0; band < grid.bands(); ++band) {
    if (grid.range(band) > 12 && near.size() > 4 * kSectors) break;
    for (std::size_t sector = 0; sector < kSectors; ++sector) {
      const std::uint32_t point = any[grid.cell(sector, band)];
      if (point != kEmpty) near.push_back(points[point]);
    }
  }
  return ground_plane(near, max_slope);
}

/// Beneath this, a return can only be a reflection: the ground would have to fall too steeply from
/// places where most returns lie on the plane.
Layer reflection_floor(const PolarGrid& grid, const std::vector<float>& heights) {
  constexpr std::size_t kBlock = 6;
  constexpr float kDeepestDip = 0.1F;
  constexpr float kSteepestFall = 0.2F;
  constexpr int kFor =
      20;  // A return beneath the plane, which may be a reflection, has little say.
  std::vector<int> votes(grid.size());
  for (std::size_t i = 0; i < heights.size(); ++i) {
    votes[grid.cell_of(i)] += std::abs(heights[i]) < kStep ? kFor : (heights[i] > 0 ? -kFor : -1);
  }
  Layer floor(grid.size(), kNone);
  for (std::size_t first_sector = 0; first_sector < kSectors; first_sector += kBlock) {
    for (std::size_t first_band = 0; first_band < grid.bands(); first_band += kBlock) {
      const auto for_each_cell = [&](auto&& visit) {
        for (std::size_t sector = first_sector; sector < first_sector + kBlock; ++sector) {
          for (std::size_t band = first_band; band < std::min(first_band + kBlock, grid.bands());
               ++band) {
            visit(grid.cell(sector, band));
          }
        }
      };
      int lead = 0;
      for_each_cell(
          [&](std::size_t cell) { lead += votes[cell] > 0 ? kFor : std::max(votes[cell], -kFor); });
      if (lead < 3 * kFor) continue;
      for_each_cell([&](std::size_t cell) {
        if (votes[cell] > 0) floor[cell] = kDeepestDip;
      });
    }
  }
  floor = grid.lower_envelope(std::move(floor), kSteepestFall);
  for (float& depth : floor) depth = -depth;
  return floor;
}

Lows lowest_returns(const PolarGrid& grid, const std::vector<float>& heights) {
  const Layer floor = reflection_floor(grid, heights);
  Lows lows{Layer(grid.size(), kNone), Layer(grid.size())};
  for (std::size_t i = 0; i < heights.size(); ++i) {
    const std::size_t cell = grid.cell_of(i);
    if (heights[i] < lows.height[cell] && heights[i] > floor[cell]) {
      lows.height[cell] = heights[i];
      lows.range[cell] = grid.place(i).range;
    }
  }
  return lows;
}

/// The lows that nothing stands on. What hangs far above one, such as a branch, does not count.
Layer bare_lows(const PolarGrid& grid, const std::vector<float>& heights, const Lows& lows) {
  constexpr float kSteepestBank = 0.5F;
  constexpr float kBeside = 0.2F;  // How far into the next band a face may lean.
  Layer bare = lows.height;
  for (std::size_t i = 0; i < heights.size(); ++i) {
    const float range = grid.place(i).range;
    const float overhead = 0.8F + 0.04F * range;  // More than the gap between two of 16 rings.
    const std::size_t own = grid.cell_of(i);
    for (const std::size_t cell : {own, own - (own > 0 ? 1 : 0), own + 1}) {
      const float rise = heights[i] - lows.height[cell];
      const float run = std::abs(range - lows.range[cell]);
      if (rise > kStep + kSteepestBank * run && rise < overhead && (cell == own || run < kBeside)) {
        bare[cell] = kNone;
      }
    }
  }
  return bare;
}

/// How many of the cells around one have a low like its own, as the ground does and a stray does
/// not. A ring mostly runs across the sectors, but on a slope it may run along one.
int support_of(const PolarGrid& grid, const Layer& lows, std::size_t sector, std::size_t band) {
  const float low = lows[grid.cell(sector, band)];
  const auto is_like = [&](std::size_t step, std::size_t other_band) {
    const float other = lows[grid.cell((sector + step) % kSectors, other_band)];
    return std::abs(other - low) < kRoughness + 0.1F * grid.width(band);
  };
  int support = 0;
  for (const std::size_t step : {kSectors - 2, kSectors - 1, std::size_t{1}, std::size_t{2}}) {
    support += is_like(step, band - 1) || is_like(step, band) || is_like(step, band + 1) ? 1 : 0;
  }
  if (grid.range(band) > kFarField)
    support += (is_like(0, band - 1) ? 1 : 0) + (is_like(0, band + 1) ? 1 : 0);
  return support;
}

Layer supported_lows(const PolarGrid& grid, const Layer& lows, int least_support) {
  Layer supported(grid.size(), kNone);
  for (std::size_t sector = 0; sector < kSectors; ++sector) {
    for (std::size_t band = 1; band + 1 < grid.bands(); ++band) {
      const std::size_t cell = grid.cell(sector, band);
      if (lows[cell] != kNone && support_of(grid, lows, sector, band) >= least_support)
        supported[cell] = lows[cell];
    }
  }
  return supported;
}

void drop_above(Layer& seeds, const Layer& limit, float margin) {
  for (std::size_t cell = 0; cell < seeds.size(); ++cell) {
    if (seeds[cell] > limit[cell] + margin) seeds[cell] = kNone;
  }
}

/// Straight from seed to seed along each sector, starting on the plane beneath the sensor, and
/// level past the last.
Surface surface_along_sectors(const PolarGrid& grid, const Layer& seeds, const Layer& ranges) {
  constexpr float kBetweenSeeds = 0.3F;  // The doubt of a metre there, where past the last it is 1.
  Surface surface{Layer(grid.size()), Layer(grid.size()), Layer(grid.size())};
  for (std::size_t sector = 0; sector < kSectors; ++sector) {
    float from_range = 0;
    float from_height = 0;
    std::size_t filled = 0;
    const auto fill_to = [&](std::size_t end, float slope, float to_range) {
      for (; filled < end; ++filled) {
        const std::size_t cell = grid.cell(sector, filled);
        const float run = grid.range(filled) - from_range;
        surface.height[cell] = from_height + slope * run;
        surface.slope[cell] = slope;
        surface.doubt[cell] =
            to_range == kNone ? run : kBetweenSeeds * std::min(run, to_range - grid.range(filled));
      }
    };
    for (std::size_t band = 0; band < grid.bands(); ++band) {
      const std::size_t cell = grid.cell(sector, band);
      if (seeds[cell] == kNone) continue;
      const float slope = (seeds[cell] - from_height) / std::max(ranges[cell] - from_range, 0.5F);
      fill_to(band, slope, ranges[cell]);
      from_range = ranges[cell];
      from_height = seeds[cell];
      fill_to(band + 1, slope, from_range);
      surface.doubt[cell] = 0;
    }
    fill_to(grid.bands(), 0, kNone);
  }
  return surface;
}

/// Where a neighbouring sector knows the ground better, takes it from there.
void spread_sideways(const PolarGrid& grid, Surface& surface) {
  constexpr float kSideways = 0.5F;  // The doubt of a metre.
  grid.sweep_around([&](std::size_t from, std::size_t to, std::size_t band) {
    const float doubt = surface.doubt[from] + kSideways * grid.width(band);
    if (doubt >= surface.doubt[to]) return;
    surface.height[to] = surface.height[from];
    surface.slope[to] = surface.slope[from];
    surface.doubt[to] = doubt;
  });
}

/// How high the ground can be in each cell, going by the sectors beside it. This is what tells one
/// ring across a distant car from a ring on a rising road.
Layer limit_from_beside(const PolarGrid& grid, const Surface& surface, float max_slope) {
  Layer limit(grid.size());
  for (std::size_t cell = 0; cell < limit.size(); ++cell) {
    limit[cell] = surface.height[cell] + max_slope * surface.doubt[cell];
  }
  grid.sweep_around([&](std::size_t from, std::size_t to, std::size_t band) {
    limit[to] = std::min(limit[to], limit[from] + 1.5F * max_slope * grid.width(band));
  });
  return limit;
}

Layer choose_seeds(const PolarGrid& grid, const Lows& lows, const Layer& bare, float max_slope) {
  Layer seeds = supported_lows(grid, bare, 2);
  for (std::size_t sector = 0; sector < kSectors; ++sector) seeds[grid.cell(sector, 0)] = 0;
  // The ground may be steep for a short way, as on a bank, but not for long. Nor does it rise
  // steeply from the foot of something upright: that is a roof.
  const Layer steep = grid.lower_envelope(seeds, 2 * max_slope);
  Layer below = supported_lows(grid, lows.height, 1);
  for (std::size_t cell = 0; cell < below.size(); ++cell) {
    if (bare[cell] != kNone || below[cell] == kNone) below[cell] = seeds[cell] + kStep;
  }
  drop_above(seeds, steep, kRoughness);
  drop_above(seeds, grid.lower_envelope(std::move(below), max_slope), kStep);
  const Surface first = surface_along_sectors(grid, seeds, lows.range);
  drop_above(seeds, limit_from_beside(grid, first, max_slope), 2 * kRoughness);
  return seeds;
}

Surface ground_surface(const PolarGrid& grid, const std::vector<float>& heights, float max_slope) {
  const Lows lows = lowest_returns(grid, heights);
  const Layer seeds = choose_seeds(grid, lows, bare_lows(grid, heights, lows), max_slope);
  Surface surface = surface_along_sectors(grid, seeds, lows.range);
  spread_sideways(grid, surface);
  for (std::size_t cell = 0; cell < grid.size(); ++cell) {
    // The ground is not above a return, unless that lies too deep to be anything but a reflection.
    if (lows.height[cell] == kNone) continue;
    const float range = grid.range(cell % grid.bands());
    const float depth =
        surface.height[cell] + surface.slope[cell] * (lows.range[cell] - range) - lows.height[cell];
    const float deepest = kRoughness + 2 * max_slope * std::max(surface.doubt[cell] - 0.5F, 0.0F);
    if (depth > 0 && depth < deepest) surface.height[cell] -= depth;
  }
  return surface;
}

/// Takes the foot of each wall, wheel and leg out of the ground: the low points right beneath
/// others.
void spare_feet(const PolarGrid& grid, float tolerance, GroundSplit& split) {
  constexpr std::size_t kColumns = kSectors * PolarGrid::kFine;
  const std::size_t rows = grid.bands() * PolarGrid::kFine + 2;
  std::vector<bool> standing((kColumns + 2) * rows);
  const auto fine_cell = [&](std::size_t point) {
    return (grid.place(point).fine_sector + 1U) * rows + grid.place(point).fine_band + 1;
  };
  for (std::size_t i = 0; i < split.height.size(); ++i) {
    if (split.is_ground[i] == 0 && split.height[i] < 2 * tolerance) standing[fine_cell(i)] = true;
  }
  for (std::size_t i = 0; i < split.height.size(); ++i) {
    if (split.is_ground[i] == 0 || split.height[i] < kRoughness) continue;
    const std::size_t own = fine_cell(i);
    for (const std::size_t cell : {own - rows, own, own + rows}) {
      if (standing[cell - 1] || standing[cell] || standing[cell + 1]) split.is_ground[i] = 0;
    }
  }
}

}  // namespace

GroundSplit split_by_surface(const PointCloud& cloud, const GroundSettings& settings) {
  const PolarGrid grid(cloud.points, sensor_position(cloud).xy());
  const Plane plane = plane_near_sensor(cloud.points, grid, settings.max_slope);
  GroundSplit split{std::vector<float>(cloud.size()), std::vector<std::uint8_t>(cloud.size())};
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    split.height[i] = static_cast<float>(plane.height_of(cloud.points[i]));
  }
  const Surface surface =
      ground_surface(grid, split.height, static_cast<float>(settings.max_slope));
  const auto tolerance = static_cast<float>(settings.tolerance);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const PolarGrid::Place& place = grid.place(i);
    const std::size_t cell = grid.cell_of(i);
    const float past_middle = place.range - grid.range(place.fine_band / PolarGrid::kFine);
    split.height[i] -= surface.height[cell] + surface.slope[cell] * past_middle;
    const float across_cell = 0.1F * kSectorAngle * std::max(place.range - kFarField, 0.0F);
    split.is_ground[i] = split.height[i] < tolerance + across_cell ? 1 : 0;
  }
  spare_feet(grid, tolerance, split);
  return split;
}

}  // namespace overtake
