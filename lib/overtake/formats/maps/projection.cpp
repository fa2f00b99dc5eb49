#include "overtake/formats/maps/projection.hpp"

#include <fmt/core.h>

#include <GeographicLib/TransverseMercator.hpp>
#include <GeographicLib/UTMUPS.hpp>

#include "overtake/core/error.hpp"
#include "overtake/core/range.hpp"

namespace overtake {

Vec2 Projection::in_zone(LatLon place) const {
  const double meridian = 6.0 * zone_ - 183;
  if (std::abs(std::remainder(place.lon - meridian, 360)) > 12) {
    throw InputError(fmt::format("longitude {} is far outside UTM zone {}", place.lon, zone_));
  }
  Vec2 point;
  GeographicLib::TransverseMercator::UTM().Forward(meridian, place.lat, place.lon, point.x,
                                                   point.y);
  return point + Vec2{500'000, north_ ? 0 : 1e7};
}

Vec2 Projection::operator()(LatLon place) {
  for (const LatLon& each : {place, origin_.place.value_or(place)}) {
    require_within(each.lat, {-80, 84}, "latitude", "deg");
    require_within(each.lon, {-180, 180}, "longitude", "deg");
  }
  if (zone_ == 0) {
    const LatLon first = origin_.place.value_or(place);
    zone_ = GeographicLib::UTMUPS::StandardZone(first.lat, first.lon, GeographicLib::UTMUPS::UTM);
    north_ = first.lat >= 0;
    const Vec2 point = in_zone(first);
    if (origin_.place) shift_ = point;
    if (origin_.mgrs) shift_ = 1e5 * Vec2{std::floor(point.x / 1e5), std::floor(point.y / 1e5)};
  }
  return in_zone(place) - shift_;
}

}  // namespace overtake
