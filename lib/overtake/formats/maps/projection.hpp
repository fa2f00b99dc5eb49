#pragma once

#include <optional>

#include "overtake/geometry/pose.hpp"

namespace overtake {

/// Degrees on WGS 84.
struct LatLon {
  double lat = 0;
  double lon = 0;
};

/// Where (0, 0) is: by default that of the UTM zone.
struct MapOrigin {
  std::optional<LatLon> place;  ///< As for Lanelet2's UTM projector.
  bool mgrs = false;            ///< The corner of the 100 km square, as in Autoware.

  [[nodiscard]] bool is_set() const { return place || mgrs; }
};

/// UTM, all in the zone of the origin, or else of the first place that it is given.
class Projection {
 public:
  explicit Projection(const MapOrigin& origin) : origin_(origin) {}

  /// Throws InputError for a place far outside the zone.
  [[nodiscard]] Vec2 operator()(LatLon place);
  /// 0 until a place has been projected.
  [[nodiscard]] int zone() const { return zone_; }

 private:
  [[nodiscard]] Vec2 in_zone(LatLon place) const;

  MapOrigin origin_;
  int zone_ = 0;
  bool north_ = true;
  Vec2 shift_;
};

}  // namespace overtake
