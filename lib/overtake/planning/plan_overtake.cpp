#include "overtake/planning/plan_overtake.hpp"

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/planning/fall_back.hpp"

namespace overtake {
namespace {

/// Joins the clauses that are not empty.
std::string sentence(std::vector<std::string> clauses) {
  std::erase(clauses, "");
  return join(clauses, "; ");
}

Plan plan_of(const Rehearsal& rehearsal, Decision decision, const std::string& reason) {
  return {.decision = decision,
          .safe = !rehearsal.violation,
          .reason = sentence(
              {rehearsal.violation ? "not safe: " + rehearsal.violation->message : "", reason,
               rehearsal.excused.empty() ? "" : rehearsal.excused.front().message}),
          .controller = rehearsal.run.controller,
          .violation = rehearsal.violation,
          .points = rehearsal.points};
}

Plan in_lane(const World& world, Rehearser& rehearser, std::optional<Violation> cause,
             const std::string& remedy) {
  const FallBack fall = fall_back(world, rehearser);
  const bool blocked_otherwise =
      fall.cause &&
      (!cause || (!cause->obstacle.empty() && fall.cause->obstacle != cause->obstacle));
  Plan plan = plan_of(
      fall.rehearsal, fall.decision,
      sentence({cause ? cause->message : "", !cause && blocked_otherwise ? fall.cause->message : "",
                fall.action, remedy}));
  if (plan.safe) plan.violation = cause ? std::move(cause) : fall.cause;
  return plan;
}

Plan blind(const World& world, Rehearser& rehearser) {
  const Violation cause{.kind = "no_scan",
                        .message = "the scan has no points, so nothing is known of the road"};
  const FallBack fall = stop_at_once(world, rehearser);
  Plan plan = plan_of(fall.rehearsal, fall.decision, sentence({cause.message, fall.action}));
  if (plan.safe) plan.violation = cause;
  return plan;
}

Plan checked(const World& world, const Proposal& proposal, Rehearser& rehearser, bool unchecked) {
  if (world.scene.scan && world.scene.scan->points == 0) return blind(world, rehearser);
  if (proposal.points.empty()) return in_lane(world, rehearser, proposal.refusal, proposal.remedy);
  Rehearsal rehearsal = rehearser(proposal.points);
  if (!rehearsal.violation || unchecked) {
    Plan plan = plan_of(rehearsal, proposal.decision, proposal.reason);
    if (plan.safe) plan.violation = proposal.refusal;
    return plan;
  }
  rehearsal.violation->message.insert(0, "on the proposed path ");
  Plan plan = in_lane(world, rehearser, rehearsal.violation, proposal.remedy);
  plan.rejected = std::move(rehearsal.points);
  return plan;
}

}  // namespace

Plan settle(const World& world, Proposal proposal, Rehearser& rehearser, bool unchecked) {
  Plan plan = checked(world, proposal, rehearser, unchecked);
  for (const auto& [name, value] : proposal.figures) {
    if (std::isfinite(value)) plan.figures.set(name, rounded(value));
  }
  plan.sketches = std::move(proposal.sketches);
  return plan;
}

Plan plan_overtake(const World& world, const PlanOptions& options) {
  const Planner& planner =
      options.planner.name.empty() ? planners().front() : planner_named(options.planner.name);
  Params params =
      at_place(planner.name, [&] { return with_defaults(planner.params, options.planner.params); });
  Rehearser rehearser(
      world, {options.controller.name.empty() ? planner.controller : options.controller.name,
              options.controller.params});
  Proposal proposal =
      planner.propose({world, rehearser, options.seed, options.sketches, options.previous}, params);
  Plan plan = settle(world, std::move(proposal), rehearser, options.unchecked);
  plan.planner = planner.name;
  plan.params = std::move(params);
  return plan;
}

Plan plan_overtake(const Scene& scene, const PlanOptions& options) {
  return plan_overtake(World(scene), options);
}

}  // namespace overtake
