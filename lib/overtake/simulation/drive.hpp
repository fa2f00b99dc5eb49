#pragma once

#include <string>

#include "overtake/cloud/rig.hpp"
#include "overtake/planning/plan_overtake.hpp"

namespace overtake {

enum class Perception {
  kLidar,  ///< Simulated scans, through the real filter, detector and tracker.
  kTruth,  ///< Every obstacle's present pose and speed.
};

enum class Logic {
  kDefault,     ///< The shuttle's with `sigmoid`, and continuous with any other planner.
  kShuttle,     ///< Stop, pause, pull out, wait for a free side, return (Malayjerdi et al. 2022).
  kContinuous,  ///< Replan whenever the world is not as the plan expected.
};

struct DriveOptions {
  PlanOptions planning;  ///< Its seed also seeds the noise and the faults.
  Method model{"kinematic"};
  Perception perception = Perception::kLidar;
  Rig rig;  ///< Empty for one lidar of 32 beams.
  Logic logic = Logic::kDefault;
  Params loop;  ///< As `loop_info` declares them.
};

/// The parameters of the loop itself: its sensing, its faults and the shuttle's logic.
[[nodiscard]] const MethodInfo& loop_info();

/// Plays `truth` as the real world, and senses, decides and plans at 10 Hz. No obstacle's future is
/// ever seen. The run ends past the task's distance and in lane, or when the vehicle has stood for
/// a while with no way on. Throws InputError for an unknown method or a bad parameter.
[[nodiscard]] Run drive(const World& truth, const DriveOptions& options = {});

}  // namespace overtake
