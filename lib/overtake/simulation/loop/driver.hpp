#pragma once

#include <memory>
#include <optional>

#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/loop/journal.hpp"
#include "overtake/simulation/loop/senses.hpp"

namespace overtake::loop {

/// All that a driver has in one cycle.
struct Situation {
  double t = 0;
  const World& world;  ///< As it is believed to be, with t = 0 now and what is left of the task.
  const Surroundings& seen;
  const Plan* held =
      nullptr;  ///< What is left of the plan that the vehicle is on, if there is one.
  Rehearser& rehearser;
  Journal& journal;
};

/// The logic that decides when to plan, and what.
class Driver {
 public:
  virtual ~Driver() = default;
  /// A new plan; or nothing, to keep the one that is held.
  [[nodiscard]] virtual std::optional<Plan> decide(const Situation& now) = 0;
  /// Whether it stands by choice, and will go on by itself.
  [[nodiscard]] virtual bool is_pausing() const { return false; }
};

/// Both take options with the planner's and the controller's names filled in.
[[nodiscard]] std::unique_ptr<Driver> make_replanning_driver(const PlanOptions& planning);
[[nodiscard]] std::unique_ptr<Driver> make_shuttle_driver(const PlanOptions& planning,
                                                          double pause);

}  // namespace overtake::loop
