#pragma once

#include <vector>

#include "overtake/planning/sqp/path_problem.hpp"

namespace overtake::sqp {

/// The speeds foreseen along the road, from which the limits on the steering follow. The path is
/// planned in space, so these only decide how sharply it may bend.
class Outlook {
 public:
  /// As fast as the task and the road's bends allow. Keeps the reference to `world`.
  Outlook(const World& world, const Stations& stations);

  /// Halves the speed around the intrusions, down to a crawl. False if that changes nothing.
  bool slow_down_at(const std::vector<Intrusion>& intrusions);

  /// For a vehicle that sets out at `start_speed` and whose wheels turn through `steer`. They can
  /// always be met from the ego's own steering.
  [[nodiscard]] std::vector<SteeringLimits> limits(double start_speed, const Range& steer) const;

 private:
  [[nodiscard]] double crawl() const;
  [[nodiscard]] std::vector<double> speeds(double start_speed) const;

  const World* world_;
  double step_;
  std::vector<double> caps_;
};

}  // namespace overtake::sqp
