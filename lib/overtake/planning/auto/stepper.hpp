#pragma once

#include <algorithm>
#include <vector>

#include "overtake/planning/auto/reach.hpp"

namespace overtake::automatic {

/// The ego along the road at one moment.
struct Progress {
  double t = 0;
  double s = 0;
  double speed = 0;
};

/// Carries bands through one step of the search: they spread, and obstacles cut them.
class Stepper {
 public:
  /// Keeps the references.
  Stepper(const Space& space, const Style& style, Fit fit);

  /// At a steady acceleration. Calls `after(progress)` after each part of the step.
  template <class After>
  void carry(Bands& bands, const Progress& from, const Progress& to, After&& after) const {
    const double duration = to.t - from.t;
    const std::size_t parts =
        std::max(step_count(to.s - from.s, 2 * space_.step),
                 space_.movers.empty() ? 1 : step_count(duration, kLongestPart));
    const double sum = from.speed + to.speed;
    const Agility agility = agility_at(space_.world, style_, fit_,
                                       std::max(from.speed, to.speed) <= creep_ ? 0 : sum / 2);
    Progress before = from;
    for (std::size_t part = 1; part <= parts && !bands.empty(); ++part) {
      const double u = static_cast<double>(part) / static_cast<double>(parts);
      const double speed = mix(from.speed, to.speed, u);
      const Progress now{from.t + u * duration,
                         mix(from.s, to.s, sum > 0 ? u * (from.speed + speed) / sum : u), speed};
      for (Bands::Item& item : bands) item.band.spread(agility, now.s - before.s);
      cut(bands, before, now);
      after(now);
      before = now;
    }
  }

  /// At or below it the steering rate is no limit, since the vehicle can as well go slower still.
  [[nodiscard]] double creep() const { return creep_; }

 private:
  static constexpr double kLongestPart = 0.5;

  /// What is fixed for one moving obstacle.
  struct Mover {
    double needed = 0;
    double berth = 0;
    double first_gap = kInfinity;  ///< Along the road, if it is in line with the ego at the start.
  };

  void cut(Bands& bands, const Progress& from, const Progress& to) const;
  [[nodiscard]] Range offsets_barred(const Occupancy& one, const Space::Cell& cell) const;

  const Space& space_;
  const Style& style_;
  Fit fit_;
  double creep_;
  std::vector<Mover> movers_;  ///< By obstacle.
};

/// The room to keep along the road, beyond the clearance, when behind and when ahead of a moving
/// obstacle.
struct TimeGaps {
  double behind = 0;
  double ahead = 0;
};

[[nodiscard]] TimeGaps time_gaps(const World& world, const Style& style, double ego_speed,
                                 double its_speed);

}  // namespace overtake::automatic
