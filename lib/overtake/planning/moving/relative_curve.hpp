#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/moving/lead.hpp"

// The reference of Huang et al. 2019, Section 3. Relative distances run from the lead's centre to
// the ego's, so they are negative behind it.

namespace overtake::moving {

struct RelativeCurve {
  double mu = 0;
  double safety_time = 0;   ///< t_s.
  double compensation = 0;  ///< d_c.
  /// The least d_safe while the ego is the faster. The paper has none, and its curve cuts through a
  /// lead that is long, or nearly as fast as the ego.
  double least_distance = 0;

  /// d_safe by Eq. 8, for the desired speed less the lead's.
  [[nodiscard]] double safe_distance(double relative_speed) const;
  /// d_min by Eq. 9.
  [[nodiscard]] double min_distance(double relative_speed) const;
  /// (y_o - y_l) / w by Eqs. 2 to 6 and 10.
  [[nodiscard]] double share(double distance, double safe_distance, double min_distance) const;
};

/// The curve as the ego meets it, re-evaluated at each step from the lead's place and speed then.
struct RelativeTrace {
  enum class End { kPassed, kLeadAsFast, kRoadEnds };

  std::vector<Lateral> shares;    ///< With their derivatives by s.
  std::vector<double> distances;  ///< Relative.
  End end = End::kPassed;
  double end_time = 0;
  double lead_speed = 0;  ///< At the end.
};

/// At places `step` apart from the ego on, which it reaches at `times`, and after those at its
/// cruising speed. A pass is traced over at least `least_length`.
[[nodiscard]] RelativeTrace trace_curve(const World& world, const Row& row,
                                        const RelativeCurve& curve,
                                        const std::vector<double>& times, double step,
                                        double least_length);

/// Replaces the start of `states`, which lie `step` apart, by the shortest quintic from the ego's
/// pose and steering that it can drive.
void join_from_ego(const World& world, std::vector<Lateral>& states, double step);

/// The ego's centre, for a rear axle at `s`.
[[nodiscard]] inline double center_at(const Vehicle& vehicle, double s) {
  return s + vehicle.length() / 2 - vehicle.rear_overhang;
}

}  // namespace overtake::moving
