#include "overtake/geometry/dubins.hpp"

#include <algorithm>

#include "overtake/core/range.hpp"

namespace overtake {
namespace {

/// In [0, 2 pi). A turn that is negative only by rounding is none, and not a full circle.
double forward_turn(double angle) {
  const double turn = wrap_angle(angle);
  return turn < -1e-6 ? turn + 2 * kPi : std::max(turn, 0.0);
}

}  // namespace

Pose DubinsPath::pose_at(double distance) const {
  Pose pose = start;
  for (const Piece& piece : pieces) {
    pose = along_arc(pose, piece.curvature, std::min(distance, piece.length));
    distance -= piece.length;
    if (distance <= 0) break;
  }
  return pose;
}

DubinsPath dubins_path(const Pose& from, const Pose& to, double max_curvature) {
  // In the frame of `from`, with the turning radius as the unit. Left is 1 and right is -1.
  const Vec2 goal = max_curvature * from.to_local(to.position());
  const double goal_yaw = to.yaw - from.yaw;
  const Vec2 goal_left = left_of(direction(goal_yaw));
  DubinsPath best{from, {{{0, kInfinity}}}};
  const auto consider = [&](double first, double yaw_after_first, DubinsPath::Piece middle,
                            double last) {
    const double yaw_before_last = yaw_after_first + middle.curvature * middle.length;
    const DubinsPath path{
        from,
        {{{first * max_curvature, forward_turn(first * yaw_after_first) / max_curvature},
          {middle.curvature * max_curvature, middle.length / max_curvature},
          {last * max_curvature,
           forward_turn(last * (goal_yaw - yaw_before_last)) / max_curvature}}}};
    if (path.length() < best.length()) best = path;
  };
  for (const double first : {1.0, -1.0}) {
    const Vec2 alike = goal + first * goal_left - Vec2{0, first};
    const double apart = norm(alike);
    const double bearing = apart > 1e-9 ? yaw_of(alike) : 0;
    consider(first, bearing, {0, apart}, first);
    if (apart < 4) {
      const double spread = std::acos(apart / 4);
      consider(first, bearing + first * (spread + kPi / 2), {-first, kPi + 2 * spread}, first);
    }
    const Vec2 unlike = goal - first * goal_left - Vec2{0, first};
    if (squared_norm(unlike) >= 4) {
      const double straight = std::sqrt(squared_norm(unlike) - 4);
      consider(first, yaw_of(unlike) + first * std::atan2(2, straight), {0, straight}, -first);
    }
  }
  return best;
}

}  // namespace overtake
