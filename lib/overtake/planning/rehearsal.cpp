#include "overtake/planning/rehearsal.hpp"

#include "overtake/control/tracking.hpp"
#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/safety/check.hpp"

namespace overtake {
namespace {

Trajectory as_written(const Trajectory& points) {
  Trajectory written;
  written.reserve(points.size());
  for (const PlanPoint& p : points) {
    ensure(std::isfinite(p.t + p.s + p.x + p.y + p.yaw + p.curvature + p.speed),
           "a proposal is finite");
    if (p.t > kMaxDuration) break;
    const PlanPoint point{rounded(p.t),
                          std::max(rounded(p.s), written.empty() ? 0 : written.back().s),
                          rounded(p.x),
                          rounded(p.y),
                          rounded(wrap_angle(p.yaw), 8),
                          rounded(p.curvature, 8),
                          std::max(rounded(p.speed), 0.0)};
    if (!written.empty() && point.t <= written.back().t) written.pop_back();
    written.push_back(point);
  }
  return written;
}

}  // namespace

const Rehearsal& Rehearser::operator()(const Trajectory& points) {
  Trajectory written = as_written(points);
  if (written == latest_.points) return latest_;
  Run run = track(world_, written, {controller_});
  SafetyReport report = check_motion(world_, Motion(world_, run.states));
  latest_ = {std::move(written), std::move(run), std::nullopt, std::move(report.excused)};
  if (!report.safe()) latest_.violation = std::move(report.violations.front());
  return latest_;
}

}  // namespace overtake
