#pragma once

#include <functional>
#include <string_view>

#include "overtake/study/ranking.hpp"

namespace overtake {

/// The report's grid shows the scenes of this many cases from the start of a study, and as many
/// again of later scenes on which a case was unsafe or an error.
inline constexpr std::size_t kMaxGridCases = 5000;

/// Whether the report may show this case's replay.
[[nodiscard]] inline bool is_worth_a_replay(const CaseResult& result) {
  return result.number <= kMaxGridCases || result.outcome == Outcome::kUnsafe;
}

/// Hands the HTML report of a study to `write`, piece by piece.
void write_study_page(const Summary& summary, const ResultSource& results,
                      const std::function<void(std::string_view)>& write);

}  // namespace overtake
