#include <algorithm>

#include "overtake/planning/auto/search.hpp"

namespace overtake::automatic {
namespace {

using Stop = Itinerary::Stop;

Stop between(const Stop& a, const Stop& b, double u) {
  return {mix(a.t, b.t, u), mix(a.s, b.s, u), mix(a.speed, b.speed, u), mix(a.offset, b.offset, u)};
}

}  // namespace

Stop Itinerary::at_time(double t) const {
  const auto after = std::ranges::upper_bound(stops, t, {}, &Stop::t);
  if (after == stops.begin()) return *after;
  const Stop& before = *(after - 1);
  if (after == stops.end())
    return {t, before.s + before.speed * (t - before.t), before.speed, before.offset};
  return between(before, *after, (t - before.t) / (after->t - before.t));
}

Stop Itinerary::at_place(double s) const {
  const auto after = std::ranges::lower_bound(stops, s, {}, &Stop::s);
  if (after == stops.begin()) return *after;
  const Stop& before = *(after - 1);
  if (after == stops.end())
    return {before.t + (s - before.s) / std::max(before.speed, 0.5), s, before.speed,
            before.offset};
  return between(before, *after, (s - before.s) / (after->s - before.s));
}

}  // namespace overtake::automatic
