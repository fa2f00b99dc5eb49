#include "overtake/perception/track_motion.hpp"

#include <algorithm>

#include "overtake/core/median.hpp"

namespace overtake {
namespace {

/// The least scatter that is believed of a face, and of the end of an outline, in metres.
constexpr double kFaceScatter = 0.04;
constexpr double kOutlineScatter = 0.08;
/// A speed counts if it is so many standard errors from zero.
constexpr double kSignificance = 4;

/// The share of the ego's speed at which a parked car can seem to move, as the view of it changes.
constexpr double kApparentMotion = 0.08;
/// Fewer sightings than this may line up by chance, even if they are of different things.
constexpr std::size_t kConvincing = 6;

struct Rate {
  double speed = 0;
  double error = kInfinity;
};

/// The Theil-Sen line through samples of (time, position).
Rate fit_rate(const std::vector<Vec2>& samples, double least_scatter) {
  if (samples.size() < 3) return {};
  std::vector<double> slopes;
  double mean_time = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    mean_time += samples[i].x / static_cast<double>(samples.size());
    for (std::size_t k = 0; k < i; ++k) {
      slopes.push_back((samples[i].y - samples[k].y) / (samples[i].x - samples[k].x));
    }
  }
  const double speed = median(slopes);
  std::vector<double> rest;
  double leverage = 0;
  for (const Vec2 sample : samples) {
    rest.push_back(sample.y - speed * sample.x);
    leverage += square(sample.x - mean_time);
  }
  const double offset = median(rest);
  double scatter = 0;
  for (const double value : rest) scatter += std::abs(value - offset);
  scatter *= 1.25 / static_cast<double>(samples.size() - 2);
  return {speed, std::max(scatter, least_scatter) / std::sqrt(leverage)};
}

/// How fast the side that looks along `normal` moves that way.
Rate rate_of_side(const std::vector<Sighting>& sightings, Vec2 normal) {
  const Sighting& latest = sightings.back();
  std::vector<Vec2> faces;
  std::vector<Vec2> all;
  for (const Sighting& sighting : sightings) {
    for (std::size_t side = 0; side < sighting.edges.size(); ++side) {
      if (sighting.edges[side] == Edge::kHidden ||
          dot(side_normal(sighting.seen, side), normal) < 0.9)
        continue;
      all.push_back({sighting.time - latest.time,
                     dot(side_middle(sighting.seen, side) - latest.seen.center, normal)});
      if (sighting.edges[side] == Edge::kFace) faces.push_back(all.back());
    }
  }
  const Rate of_faces = fit_rate(faces, kFaceScatter);
  const Rate of_all = fit_rate(all, kOutlineScatter);
  return of_faces.error < of_all.error ? of_faces : of_all;
}

/// By the better known of the two ends, unless the other is known to stay behind.
Rate rate_along(const std::vector<Sighting>& sightings, Vec2 axis) {
  Rate best = rate_of_side(sightings, axis);
  Rate other = rate_of_side(sightings, -axis);
  other.speed = -other.speed;
  if (other.error < best.error) std::swap(best, other);
  const double half = std::abs(best.speed) / 2;
  const double agreement = best.speed < 0 ? -other.speed : other.speed;
  return agreement + other.error < half ? Rate{} : best;
}

/// Whether the boxes agree in their length or in their width.
bool are_alike(const std::vector<Sighting>& sightings) {
  const Vec2 axis = sightings.back().seen.axis;
  Range lengths;
  Range widths;
  for (const Sighting& sighting : sightings) {
    lengths.include(2 * sighting.seen.reach(axis));
    widths.include(2 * sighting.seen.reach(left_of(axis)));
  }
  const Range& larger = lengths.min > widths.min ? lengths : widths;
  return larger.size() < 0.2 + 0.15 * larger.min || (widths.min > 1.2 && widths.size() < 0.4);
}

bool is_significant(const Rate& rate, double least_speed) {
  return std::abs(rate.speed) > std::max(least_speed, kSignificance * rate.error);
}

}  // namespace

Vec2 proven_velocity(const std::vector<Sighting>& sightings, Vec2 before, Vec2 ego_velocity,
                     double least_speed) {
  least_speed = std::max(least_speed, kApparentMotion * norm(ego_velocity));
  if (sightings.size() < kConvincing && !are_alike(sightings)) return {};
  const Vec2 axis = sightings.back().seen.axis;
  const Rate along = rate_along(sightings, axis);
  const Rate across = rate_along(sightings, left_of(axis));
  if (!is_significant(along, least_speed) && !is_significant(across, least_speed)) return {};
  const auto part = [](const Rate& rate) {
    return std::abs(rate.speed) > 2 * rate.error ? rate.speed : 0;
  };
  const Vec2 velocity = part(along) * axis + part(across) * left_of(axis);
  // A car that draws alongside shows little but its roof.
  if (sightings.size() >= kConvincing && norm(velocity - before) < 0.2 * norm(before))
    return velocity;
  const bool keeps_pace = norm(velocity - 0.7 * ego_velocity) < 0.7 * norm(ego_velocity);
  const auto traces = std::ranges::count_if(sightings, &Sighting::may_be_trace);
  return keeps_pace && 3 * traces >= std::ssize(sightings) ? Vec2{} : velocity;
}

}  // namespace overtake
