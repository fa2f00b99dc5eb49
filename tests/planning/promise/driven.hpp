#pragma once

#include <gtest/gtest.h>

#include "overtake/control/tracking.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/planning/plan_overtake.hpp"

namespace overtake::test {

/// The scene planned, tracked and scored, passing through its document between the steps as it does
/// in a pipe. Fails the test unless `safe` foretold the verdict and an unfinished task has a cause.
inline Scene driven(Scene scene, const std::string& planner, bool unchecked = false) {
  scene.plan = plan_overtake(scene, {.planner = {planner}, .unchecked = unchecked});
  scene = parse_scene(to_json(scene));
  const Plan& plan = *scene.plan;
  scene.run = track(World(scene), plan.points, {plan.controller});
  scene = parse_scene(to_json(scene));
  scene.metrics = evaluate(scene);
  const std::string& reason = scene.plan->reason;
  EXPECT_EQ(scene.plan->safe, scene.metrics->pass) << reason;
  EXPECT_TRUE(scene.metrics->done || scene.plan->violation) << reason;
  EXPECT_FALSE(reason.empty());
  for (const char* word : {" nan", "-nan", " inf ", "-inf"}) {
    EXPECT_EQ(reason.find(word), std::string::npos) << reason;
  }
  return scene;
}

/// Runs a test with `sigmoid` and with `auto`.
class WithEachPlanner : public ::testing::TestWithParam<const char*> {
 protected:
  [[nodiscard]] static Scene drive(const Scene& scene) { return driven(scene, GetParam()); }
  [[nodiscard]] static Scene drive(std::string_view json) { return drive(parse_scene(json)); }
};

}  // namespace overtake::test

#define INSTANTIATE_WITH_EACH_PLANNER(suite)                              \
  INSTANTIATE_TEST_SUITE_P(, suite, ::testing::Values("sigmoid", "auto"), \
                           [](const auto& test) { return std::string(test.param); })
