#pragma once

#include <optional>
#include <vector>

#include "overtake/optim/sqp.hpp"
#include "overtake/planning/sqp/regions.hpp"
#include "overtake/planning/sqp/road_model.hpp"

namespace overtake::sqp {

using Qp = StageQp<3, 1>;

/// The places in `Qp::Variables`. The paper's input u is a state, and linear over each step.
enum Variable : std::size_t { kOffset, kHeading, kCurvature, kCurvatureRate };

/// The path keeps this far, in radians, from standing across the road.
inline constexpr double kMaxHeading = 1.3;

/// What the steering can do at one station, at the speed foreseen there.
struct SteeringLimits {
  Range curvature;
  double curvature_rate = 0;  ///< Per metre.
  double speed = 0;
};

/// A point of the body outside the region that it must keep to.
struct Intrusion {
  std::size_t station = 0;
  Side side = Side::kLeft;
  double depth = 0;
  double s = 0;  ///< Of that point.
  std::optional<std::size_t> blocker;
};

/// Eq. 10 of Oliveira et al. 2019 as a StageProblem<3, 1>. The rows on the body carry a high price
/// instead of being hard, so that where there is no way the solution shows what is missing.
class PathProblem {
 public:
  /// Keeps the reference to `world`.
  PathProblem(const World& world, const Stations& stations, Regions regions,
              std::vector<SteeringLimits> limits, const Settings& settings);

  double operator()(const Qp::Trajectory& at, Qp& qp) const;

  /// The ego's state, then the centre line: the paper's first linearisation reference.
  [[nodiscard]] Qp::Trajectory centre_line() const;
  /// By the exact positions of the body's points, and with no margin. What the ego is already
  /// slightly inside of at the start does not count while it gets no deeper.
  [[nodiscard]] std::vector<Intrusion> intrusions(const Qp::Trajectory& path) const;

 private:
  /// A place on each side of the body.
  struct EdgePoint {
    double ahead = 0;  ///< Of the rear axle.
    bool needs_road = false;
    bool is_corner = false;
  };

  /// Calls `visit(point, side, foot)` for each edge point, at its exact place in the road's frame.
  template <class Visit>
  void for_each_edge_point(std::size_t station, const Qp::Variables& z, Visit&& visit) const;
  [[nodiscard]] Boundary boundary(const EdgePoint& point, Side side, double s) const;
  double add_costs(std::size_t station, const Qp::Variables& z, Qp::Stage& stage) const;
  void add_dynamics(std::size_t station, const Qp::Trajectory& at, Qp::Stage& stage) const;
  void add_body_rows(std::size_t station, const Qp::Variables& z, Qp::Stage& stage) const;

  const World& world_;
  Stations stations_;
  Regions regions_;
  std::vector<SteeringLimits> limits_;
  Settings settings_;
  std::vector<EdgePoint> edge_points_;
  std::vector<LinePoint> line_;  ///< At each station.
};

/// The length over which the path bends at `speed`. J_smooth's weight is its sixth power.
[[nodiscard]] double bending_length(const Vehicle& vehicle, double speed, const Settings& settings);

/// The ego's state in the road-aligned frame.
[[nodiscard]] RoadState start_state(const World& world);

}  // namespace overtake::sqp
