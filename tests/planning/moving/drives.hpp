#pragma once

#include <algorithm>
#include <string>

#include "overtake/control/tracking.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/planning/plan_overtake.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake::test {

inline Plan plan_with(const Scene& scene, const std::string& planner, const Params& params = {}) {
  return plan_overtake(scene, {.planner = {planner, params}});
}

/// The scene with a run along `plan`, and its metrics.
inline Scene driven(Scene scene, const Plan& plan, TrackingOptions options = {.controller = {}}) {
  if (options.controller.name.empty()) options.controller = plan.controller;
  scene.plan = plan;
  scene.run = track(World(scene), plan.points, options);
  scene.metrics = evaluate(scene);
  return scene;
}

/// Of a trajectory or of states, on a road along x.
template <class Points>
Range offsets_of(const Points& points) {
  Range offsets;
  for (const auto& point : points) offsets.include(point.y);
  return offsets;
}

inline std::string kind_of(const Plan& plan) { return plan.violation ? plan.violation->kind : ""; }

}  // namespace overtake::test
