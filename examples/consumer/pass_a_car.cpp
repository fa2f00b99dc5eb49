#include <cstdio>

#include "overtake/evaluation/evaluate.hpp"
#include "overtake/planning/plan_overtake.hpp"

int main() {
  overtake::Scene scene = overtake::default_scene();  // A shuttle at rest on a road of two lanes.
  scene.obstacles.push_back({.id = "car", .x = 16, .y = 0, .length = 4, .width = 2});

  scene.plan = overtake::plan_overtake(scene);
  std::printf("%s\n", scene.plan->reason.c_str());
  if (!scene.plan->safe || scene.plan->decision != overtake::Decision::kOvertake) return 1;

  const overtake::Metrics metrics = overtake::evaluate(scene);
  std::printf("overtakes in %.1f s, %.2f m from the car\n", *metrics.duration,
              *metrics.min_clearance);
  return 0;
}
