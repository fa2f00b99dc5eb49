#pragma once

#include <functional>
#include <string_view>

#include "compare/inputs.hpp"
#include "compare/options.hpp"

namespace overtake::cli {

/// `scene` is the whole document with its run, if --format scenes asks for it and there is one.
using ResultSink = std::function<void(const CaseResult& result, std::string_view scene)>;

/// Hands over the result of each case of the shard, in order and as soon as it can: first those
/// that the journal holds, and then the others as they are run.
void run_cases(const Session& session, const CompareOptions& options, const Study& study,
               const SceneList& scenes, const ResultSink& sink);

}  // namespace overtake::cli
