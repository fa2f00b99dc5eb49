#pragma once

#include <span>
#include <string>

#include "overtake/report/plot.hpp"
#include "overtake/report/story.hpp"
#include "overtake/study/case_result.hpp"

/// What web/replay.js plays, which also declares the types. Places are relative to the ego's start.
namespace overtake {

/// The road, the scan and the traffic, for as long as the longest of the stories lasts.
[[nodiscard]] std::string stage_json(std::span<const Story> stories, const FlatScan& scan);
/// One result on that stage.
[[nodiscard]] std::string take_json(const Story& story);

[[nodiscard]] Replay replay_of(const Scene& scene);

}  // namespace overtake
