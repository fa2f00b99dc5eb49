#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "overtake/geometry/polyline.hpp"

// Lanelets, as both CommonRoad and Lanelet2 have them. Lanes refer to each other by index.
namespace overtake {

inline constexpr std::size_t kMaxLanes = 200'000;
inline constexpr std::size_t kMaxLanePoints = 5'000'000;  ///< In all.
inline constexpr std::size_t kMaxLaneLinks = 100;         ///< Of one lane.

struct Lane {
  std::string id;
  /// In driving order, each of at least two points; the two bounds have equally many.
  Polyline left;
  Polyline right;
  Polyline center;
  bool drivable = true;  ///< False for a pavement, say.
  std::optional<double> elevation;
  std::optional<double> speed_limit;
  std::vector<std::size_t> successors;
  std::vector<std::size_t> changes;  ///< The neighbours that one may change to.
};

struct LaneMap {
  std::vector<Lane> lanes;
  std::vector<Polyline> barriers;  ///< Kerbs, fences and walls, even between two lanes.
};

/// A place along a lane, from 0 at its start to 1 at its end.
struct LanePlace {
  std::size_t lane = 0;
  double fraction = 0;
};

/// How far along the line each of its points is, from 0 to 1.
[[nodiscard]] std::vector<double> fractions_of(const Polyline& line);
/// The points at those `fractions` of its length, which do not decrease.
[[nodiscard]] Polyline points_at(const Polyline& line, const std::vector<double>& fractions);
[[nodiscard]] Polyline middle_line(const Polyline& left, const Polyline& right);
/// The lane's area as a polygon.
[[nodiscard]] Polyline outline_of(const Lane& lane);

struct LaneFoot {
  LanePlace place;
  double distance = 0;  ///< From the lane's centre line.
  double yaw = 0;
  bool inside = false;
};

/// The feet of `point` on the drivable lanes that hold it, or else on the nearest.
[[nodiscard]] std::vector<LaneFoot> lanes_at(const LaneMap& map, Vec2 point);

/// CSV of each lane's id, ends, length and successors.
[[nodiscard]] std::string lane_table(const LaneMap& map);

}  // namespace overtake
