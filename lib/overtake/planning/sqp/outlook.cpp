#include "overtake/planning/sqp/outlook.hpp"

#include <algorithm>

namespace overtake::sqp {
namespace {

/// The shares of the vehicle's limits that a path may use. The rest is the controller's.
constexpr double kSteerShare = 0.97;
constexpr double kSteerRateShare = 0.7;
constexpr double kLateralShare = 0.8;
constexpr double kLateralShareOfBends = 0.6;
constexpr double kDecelShare = 0.5;

}  // namespace

Outlook::Outlook(const World& world, const Stations& stations)
    : world_(&world), step_(stations.step) {
  for (std::size_t k = 0; k < stations.count; ++k) {
    const double bend = std::abs(world.line.at(stations.s(k)).curvature);
    const double in_bend = std::sqrt(kLateralShareOfBends * world.vehicle.max_lateral_accel / bend);
    caps_.push_back(std::max(crawl(), std::min(world.cruise_speed(), in_bend)));
  }
}

double Outlook::crawl() const { return 0.5 * world_->scale(); }

bool Outlook::slow_down_at(const std::vector<Intrusion>& intrusions) {
  const double start_speed = world_->scene.ego.speed;
  const std::vector<double> before = speeds(start_speed);
  const std::size_t reach = step_count(3 * world_->vehicle.length(), step_);
  std::size_t next = 0;
  for (const Intrusion& intrusion : intrusions) {
    next = std::max(next, intrusion.station - std::min(intrusion.station, reach));
    for (; next <= intrusion.station + reach && next < caps_.size(); ++next) {
      caps_[next] = std::max(crawl(), std::min(caps_[next], before[next]) / 2);
    }
  }
  return speeds(start_speed) != before;
}

std::vector<double> Outlook::speeds(double start_speed) const {
  const double gain = 2 * world_->vehicle.max_accel * step_;
  const double loss = 2 * kDecelShare * world_->vehicle.max_decel * step_;
  std::vector<double> speeds = caps_;
  for (std::size_t k = speeds.size() - 1; k > 0; --k) {
    speeds[k - 1] = std::min(speeds[k - 1], std::sqrt(square(speeds[k]) + loss));
  }
  speeds[0] = std::max(start_speed, crawl());
  for (std::size_t k = 1; k < speeds.size(); ++k) {
    const double squared = square(speeds[k - 1]);
    speeds[k] = std::sqrt(std::clamp(square(speeds[k]), squared - loss, squared + gain));
  }
  return speeds;
}

std::vector<SteeringLimits> Outlook::limits(double start_speed, const Range& steer) const {
  const Vehicle& vehicle = world_->vehicle;
  const Range lock{vehicle.curvature_of(kSteerShare * steer.min),
                   vehicle.curvature_of(kSteerShare * steer.max)};
  double unwinding = start_state(*world_).curvature;
  std::vector<SteeringLimits> limits;
  for (const double speed : speeds(start_speed)) {
    const double grip = kLateralShare * vehicle.max_lateral_accel / square(speed);
    const double rate = kSteerRateShare * vehicle.max_steer_rate / (vehicle.wheelbase * speed);
    Range curvature{lock.clamp(-grip), lock.clamp(grip)};
    curvature.include(unwinding);
    limits.push_back({curvature, rate, speed});
    unwinding -= std::clamp(unwinding, -0.9 * rate * step_, 0.9 * rate * step_);
  }
  return limits;
}

}  // namespace overtake::sqp
