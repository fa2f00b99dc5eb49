#include "overtake/control/schedule.hpp"

#include <algorithm>

namespace overtake {
namespace {

// Critically damped, at 1 rad/s.
constexpr double kPositionGain = 1;
constexpr double kSpeedGain = 2;
/// The most that is made up for, in seconds of travel, and the most extra speed for it.
constexpr double kMostLateness = 0.5;
constexpr double kCatchUp = 1.1;

}  // namespace

double Schedule::accel(const State& now) {
  const PlanPoint abreast = foot_of(now).point;
  s_ = abreast.s;
  if (due_at(now.t).s - s_ > std::max(kMostLateness * abreast.speed, 0.5)) {
    slip_ = std::max(slip_, now.t - abreast.t - kMostLateness);
  }
  const PlanPoint due = due_at(now.t);
  const PlanPoint next = due_at(now.t + kControlStep);
  const double wanted = (next.speed - due.speed) / kControlStep +
                        kSpeedGain * (due.speed - now.speed) + kPositionGain * (due.s - s_);
  // This also brings the vehicle to rest when the plan is at rest.
  return std::min(wanted, (kCatchUp * next.speed - now.speed) / kControlStep);
}

}  // namespace overtake
