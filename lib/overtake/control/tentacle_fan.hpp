#pragma once

#include <optional>
#include <vector>

#include "overtake/control/schedule.hpp"
#include "overtake/control/surroundings.hpp"

// One cycle of the local planner of Chebly et al. 2017, Section IV.

namespace overtake {

/// A clothoid from the rear axle. Its curvature goes linearly from the present one to its own over
/// `ramp` metres, and then stays.
struct Tentacle {
  double start_curvature = 0;
  double curvature = 0;
  double ramp = 0;

  double free_distance = kInfinity;  ///< Up to the first obstacle.
  bool navigable = true;
  double clearance_cost = 0;   ///< V_clearance, from 0 to 1.
  double trajectory_cost = 0;  ///< V_trajectory, from 0 to 1 over the fan.

  [[nodiscard]] double curvature_at(double distance) const;
  [[nodiscard]] double yaw_at(double distance) const;
};

class TentacleFan {
 public:
  /// Keeps the references. `params` are those of the controller `tentacles`, all set.
  TentacleFan(const World& world, const Trajectory& plan, const Params& params);

  /// Lays the tentacles out from `state`, classifies and scores them. They are in order of
  /// curvature, from the passing side on.
  const std::vector<Tentacle>& spread(const State& state, double curvature,
                                      const Schedule& schedule);
  /// Of the latest fan: the best that is navigable, or else the one that is free the longest.
  [[nodiscard]] const Tentacle& best() const;

 private:
  /// How far along any tentacle the vehicle will be, and when.
  struct Station {
    double distance = 0;
    double later = 0;
  };

  /// What the tentacles of one fan are held against, besides the grid.
  struct Outlook {
    double road_distance = 0;  ///< How far the road's edges count.
    double off_road = 0;       ///< How far over them the vehicle is already.
    double berth = 0;          ///< The room that is wanted beyond the zone.
  };

  void set_stations(const State& state, const Schedule& schedule);
  [[nodiscard]] std::optional<double> plan_blocked_at(const State& state, double from) const;
  void classify(Tentacle& tentacle, const Pose& origin, const Outlook& outlook) const;
  [[nodiscard]] double off_road(Vec2 position, Vec2 heading, double near_s) const;
  [[nodiscard]] double deviation(const Tentacle& tentacle, const State& state, double from) const;

  const World& world_;
  const Trajectory& plan_;
  double reaction_time_;
  double lookahead_;
  double lookahead_time_;
  double clearance_weight_;
  double heading_weight_;
  Surroundings surroundings_;
  std::vector<Tentacle> tentacles_;
  std::vector<Station> stations_;
  std::size_t secure_stations_ = 0;  ///< How many lie within the security distance, L_c.
  double road_s_;
};

}  // namespace overtake
