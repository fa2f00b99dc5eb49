#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "overtake/core/random.hpp"
#include "overtake/perception/perceiver.hpp"
#include "overtake/simulation/drive.hpp"
#include "overtake/simulation/lidar.hpp"
#include "overtake/simulation/loop/memory.hpp"

namespace overtake::loop {

/// What the vehicle knows of its surroundings now.
struct Surroundings {
  std::vector<Obstacle> obstacles;  ///< Poses and velocities only.
  /// By `Side`: what is in the shuttle's return box there, such as "lidar points"; empty if
  /// nothing.
  std::array<std::string, 2> beside;
  /// Whether one obstacle can hide another.
  bool has_shadows = false;
  double age = 0;  ///< Since the latest scan arrived.
};

/// Everything between the true world and the planner: the sensors, their faults, and memory.
class Senses {
 public:
  /// Keeps the references to `truth` and `params`.
  Senses(const World& truth, const DriveOptions& options, const Params& params);

  /// Once in each cycle. `believed` is where the vehicle takes itself to be, and so where it puts
  /// what the lidar finds. The result lasts until the next call.
  const Surroundings& sense(const State& ego, const Pose& believed);

  [[nodiscard]] double dropped() const { return dropped_; }

 private:
  struct Frame {
    double t = 0;
    Vec2 sensor;
    Surroundings seen;
  };

  [[nodiscard]] Frame take(const State& ego, const Pose& believed);
  [[nodiscard]] std::vector<Obstacle> present_obstacles(const State& ego) const;
  /// The id of a true obstacle in the return box.
  [[nodiscard]] std::string vehicle_beside(const State& ego, Side side) const;

  const World& truth_;
  const Params& params_;
  std::optional<LidarSimulator> lidar_;
  FilterChain filters_;
  std::optional<Perceiver> perceiver_;
  Memory memory_;
  Random random_;
  std::deque<Frame> under_way_;
  double latest_arrival_ = 0;
  double dropped_ = 0;
  Surroundings seen_;
};

}  // namespace overtake::loop
