#pragma once

#include "overtake/scene/scene.hpp"
#include "overtake/study/case_result.hpp"

namespace overtake {

/// Fills in what came of a scene that has a run and its metrics. The outcome follows from the run
/// alone, whatever the planner claims:
/// - unsafe if the verdict is fail;
/// - done if it covered the task's distance, and does not end held up behind a slower vehicle;
/// - refused otherwise.
void judge(const Scene& scene, CaseResult& result);

}  // namespace overtake
