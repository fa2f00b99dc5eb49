#pragma once

#include <functional>
#include <string>

#include "overtake/study/study.hpp"

namespace overtake {

/// Runs an external planner's command on a scene's JSON, and returns what it wrote.
using AskExternal = std::function<std::string(const std::string& command, const std::string& scene,
                                              std::uint64_t seed)>;

/// Gives the scene a plan (unless the loop is closed), a run and metrics, just as `pipeline_of`
/// would. The scene has the contestant's vehicle already. Throws InputError if the contestant
/// cannot take the scene, or an external planner's answer is bad.
void play(Scene& scene, const Study& study, const Contestant& contestant, std::uint64_t seed,
          const AskExternal& ask);

}  // namespace overtake
