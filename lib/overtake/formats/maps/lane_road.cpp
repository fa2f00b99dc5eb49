#include "overtake/formats/maps/lane_road.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/median.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/formats/track_table.hpp"
#include "overtake/geometry/reference_line.hpp"

namespace overtake {
namespace {

constexpr double kReach = 20;        ///< The most that an edge is from the centre line.
constexpr double kWidestSeam = 0.2;  ///< Lanes that are no further apart count as touching.
constexpr double kLevelHeight = 3;   ///< A lane this much higher or lower is on another level.

constexpr std::size_t kEndPoints = 2;

/// A line across the road. Offsets on it count to the left.
struct CrossSection {
  LinePoint at;

  [[nodiscard]] std::optional<double> crossing(Vec2 a, Vec2 b) const {
    const double from = dot(a - at.position, at.tangent);
    const double to = dot(b - at.position, at.tangent);
    if (from * to > 0 || from == to) return std::nullopt;
    return cross(at.tangent, mix(a, b, from / (from - to)) - at.position);
  }
  [[nodiscard]] Bounds bounds() const {
    Bounds bounds;
    bounds.include(at.beside(kReach));
    bounds.include(at.beside(-kReach));
    return bounds;
  }
};

struct Cut {
  Range offsets;
  bool oncoming = false;
};

/// The map as quadrilaterals of lane and segments of barrier.
class Paving {
 public:
  explicit Paving(const LaneMap& map) {
    for (const Lane& lane : map.lanes) {
      for (std::size_t i = 1; lane.drivable && i < lane.left.size(); ++i) {
        pieces_.push_back(
            {{lane.left[i - 1], lane.left[i], lane.right[i], lane.right[i - 1]}, &lane});
      }
    }
    for (const Polyline& line : map.barriers) {
      for (std::size_t i = 1; i < line.size(); ++i) {
        pieces_.push_back({{line[i - 1], line[i], line[i], line[i - 1]}});
      }
    }
    std::vector<Bounds> bounds(pieces_.size());
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      for (const Vec2 corner : pieces_[i].corners) bounds[i].include(corner);
    }
    index_ = BoxIndex(bounds);
  }

  /// Where the section runs through lanes that go along the road, within the nearest barriers.
  [[nodiscard]] std::vector<Cut> cuts(const CrossSection& section, const Lane& own) const {
    std::vector<Cut> cuts;
    Range open{-kReach, kReach};
    index_.for_each_in(section.bounds(), [&](std::size_t i) {
      const auto& [corners, lane] = pieces_[i];
      Range offsets;
      for (std::size_t k = 0; k < corners.size(); ++k) {
        if (const auto at = section.crossing(corners[k], corners[(k + 1) % 4]))
          offsets.include(*at);
      }
      if (offsets.empty()) return;
      const Vec2 ahead = corners[1] - corners[0] + corners[2] - corners[3];
      const double along = dot(ahead, section.at.tangent);
      if (lane != &own && std::abs(along) < std::abs(cross(ahead, section.at.tangent))) return;
      if (lane == nullptr && offsets.min > 0) open.max = std::min(open.max, offsets.min);
      if (lane == nullptr && offsets.min <= 0) open.min = std::max(open.min, offsets.min);
      if (lane != nullptr && on_one_level(*lane, own)) cuts.push_back({offsets, along < 0});
    });
    for (Cut& cut : cuts) cut.offsets = {open.clamp(cut.offsets.min), open.clamp(cut.offsets.max)};
    return cuts;
  }

 private:
  struct Piece {
    std::array<Vec2, 4> corners;
    const Lane* lane = nullptr;
  };

  static bool on_one_level(const Lane& a, const Lane& b) {
    return !a.elevation || !b.elevation || std::abs(*a.elevation - *b.elevation) < kLevelHeight;
  }

  std::vector<Piece> pieces_;
  BoxIndex index_;
};

/// The stretch around offset 0 that the cuts cover without a gap; empty if they miss it.
Range joined(std::vector<Cut> cuts) {
  std::ranges::sort(cuts, {}, [](const Cut& cut) { return cut.offsets.min; });
  Range span;
  for (const Cut& cut : cuts) {
    const bool apart = cut.offsets.min > span.max + kWidestSeam;
    if (apart && span.contains(0)) break;
    if (apart) span = {};
    span.include(cut.offsets);
  }
  return span.contains(0) ? span : Range{};
}

/// Fills in for sections that missed the lanes at a seam, or left them by a slanting end of the
/// map. A width that jumps between two points does so at an unknown place, so both get the smaller
/// one.
Widths settled(std::vector<double> widths) {
  const auto known = std::ranges::find_if(widths, [](double width) { return width >= 0; });
  if (known == widths.end()) throw InputError("the route's lanes have no width");
  double last = *known;
  for (double& width : widths) last = width = width >= 0 ? width : last;
  for (std::size_t i = 0; i < kEndPoints && widths.size() > 2 * kEndPoints; ++i) {
    const std::size_t end = widths.size() - 1;
    widths[i] = std::max(widths[i], widths[kEndPoints]);
    widths[end - i] = std::max(widths[end - i], widths[end - kEndPoints]);
  }
  Widths result{widths};
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const double least =
        std::min(widths[i > 0 ? i - 1 : 0], widths[std::min(i + 1, widths.size() - 1)]);
    result.values[i] = rounded(widths[i] - least > 0.5 ? least : widths[i], 3);
  }
  return result;
}

double lane_width_of(const LaneMap& map, const RouteLine& route) {
  std::vector<double> widths;
  double along = 0;
  for (std::size_t i = 0; i < route.lanes.size() && (i == 0 || along < route.end); ++i) {
    if (i > 0 && route.lanes[i] == route.lanes[i - 1]) continue;
    const Lane& lane = map.lanes[route.lanes[i]];
    const double length = length_of(lane.center);
    along += length;
    double area = 0;
    for (std::size_t k = 1; k < lane.left.size(); ++k) {
      area += cross(lane.left[k] - lane.right[k - 1], lane.left[k - 1] - lane.right[k]) / 2;
    }
    if (length > 0) widths.insert(widths.end(), step_count(length, 5), std::abs(area) / length);
  }
  return require_within(rounded(median(std::move(widths)), 2), {0.1, 50}, "the lanes' width", "m");
}

std::optional<double> speed_limit_of(const LaneMap& map, const RouteLine& route) {
  double limit = kInfinity;
  double along = 0;
  for (std::size_t i = 1; i < route.points.size() && along <= route.end; ++i) {
    limit = std::min(limit, map.lanes[route.lanes[i - 1]].speed_limit.value_or(kInfinity));
    along += norm(route.points[i] - route.points[i - 1]);
  }
  if (limit == kInfinity) return std::nullopt;
  return rounded(limit, 3);
}

}  // namespace

Road road_along(const LaneMap& map, const RouteLine& route) {
  Road road{.centerline = {},
            .lane_width = lane_width_of(map, route),
            .speed_limit = speed_limit_of(map, route)};
  const ReferenceLine line(route.points, road.lane_width);
  const Paving paving(map);
  const std::vector<double>& stations = line.stations();
  const std::size_t steps = step_count(stations.back(), std::min(1.0, road.lane_width / 3));
  std::vector<double> left;
  std::vector<double> right;
  double oncoming_on_left = 0;
  for (std::size_t i = 0; i <= steps; ++i) {
    const double s = stations.back() * static_cast<double>(i) / static_cast<double>(steps);
    const std::size_t point =
        std::ranges::lower_bound(stations.begin(), stations.end() - 1, s) - stations.begin();
    const CrossSection section{line.at(s)};
    const std::vector<Cut> cuts = paving.cuts(section, map.lanes[route.lanes[point]]);
    const Range span = joined(cuts);
    road.centerline.push_back(
        {rounded(section.at.position.x, 4), rounded(section.at.position.y, 4)});
    left.push_back(span.max);
    right.push_back(-span.min);
    for (const Cut& cut : cuts) {
      const double middle = cut.offsets.middle();
      if (!cut.oncoming || !span.contains(middle) || std::abs(middle) < road.lane_width / 2)
        continue;
      oncoming_on_left += std::copysign(cut.offsets.size(), middle);
    }
  }
  road.left = settled(std::move(left));
  road.right = settled(std::move(right));
  const auto has_lane = [&](const Widths& side) { return median(side.values) > road.lane_width; };
  const bool lane_on_left = has_lane(road.left);
  const bool on_right = lane_on_left == has_lane(road.right) ? oncoming_on_left < 0 : !lane_on_left;
  road.passing_side = on_right ? Side::kRight : Side::kLeft;
  return road;
}

}  // namespace overtake
