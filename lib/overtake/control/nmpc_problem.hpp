#pragma once

#include <vector>

#include "overtake/geometry/pose.hpp"
#include "overtake/optim/sqp.hpp"
#include "overtake/scene/vehicle.hpp"

namespace overtake::nmpc {

using Qp = StageQp<5, 2>;

/// The places in `Qp::Variables`. x and y are the centre of gravity's. The paper's inputs, speed
/// and steering angle, are linear over each interval, so that their rates can be bounded.
enum Variable : std::size_t { kX, kY, kYaw, kSpeed, kSteer, kAccel, kSteerRate };

/// The kinematic bicycle at the centre of gravity (Huang et al. 2019, Eq. 13).
struct Bicycle {
  double wheelbase = 0;
  double to_center = 0;  ///< From the rear axle to the centre of gravity.
};

struct Shot {
  Qp::State end{};
  std::array<Qp::Variables, 5> jacobian{};
};

/// One interval of the multiple shooting, by collocation at two Gauss points (fourth order).
[[nodiscard]] Shot shoot(const Bicycle& model, const Qp::Variables& start, double duration);

/// Where the plan has the vehicle at one node of the horizon.
struct Target {
  Pose center;  ///< The centre of gravity. Its yaw is continuous with the start's.
  double speed = 0;
  double steer = 0;
  Range speed_bounds;
};

/// On the squares of the errors from the targets. The first three are those of Eq. 12.
struct Weights {
  double along = 0;
  double across = 0;
  double speed = 0;
  double steer_rate = 0;
  double accel = 0;
  /// On the offset that the last node's errors would lead to `preview` metres further on.
  double end = 0;
  double preview = 0;
};

/// The optimal control problem of one sampling time (Eq. 11). It is a StageProblem<5, 2>.
struct Problem {
  Vehicle vehicle;
  Bicycle model;
  Weights weights;
  double step = 0;  ///< Seconds between nodes.

  std::vector<Target> targets;  ///< One for each node, the start included.

  double operator()(const Qp::Trajectory& at, Qp& qp) const;
};

}  // namespace overtake::nmpc
