#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "overtake/formats/json.hpp"
#include "overtake/scene/metrics.hpp"

namespace overtake {

inline constexpr std::string_view kResultFormat = "overtake-result/1";

/// From best to worst. An error is a case that crashed, ran out of time or gave no valid answer.
enum class Outcome { kDone, kRefused, kError, kUnsafe };
inline constexpr std::array<std::string_view, 4> kOutcomeNames{"done", "refused", "error",
                                                               "unsafe"};
constexpr std::string_view name_of(Outcome outcome) {
  return kOutcomeNames[static_cast<std::size_t>(outcome)];
}

/// What the HTML report needs to replay a case, as JSON texts; both are empty if it was not kept.
struct Replay {
  std::string stage;
  std::string take;
};

/// One contestant on one scene with one seed.
struct CaseResult {
  std::string study;  ///< Differs between studies of different scenes or contestants.
  std::uint64_t number = 0;
  std::uint64_t cases = 0;  ///< In the whole study.
  std::uint64_t scene_number = 0;
  std::string scene;
  std::string meta = "{}";
  std::string contestant;
  std::string planner;
  std::string controller;
  std::string model;
  std::string vehicle;
  Params swept;
  std::uint64_t seed = 0;

  Outcome outcome = Outcome::kError;
  std::string decision;
  std::string cause;  ///< A short name to count by; empty if it is done.
  std::string reason;
  std::optional<double> planning_time;
  std::optional<Metrics> metrics;
  std::string command;  ///< The pipeline that reproduces it.
  Replay replay;

  /// The scene's name, or its number if it has none.
  [[nodiscard]] std::string scene_label() const;
};

/// Calls its argument with each result of a study in order, as often as it is called itself.
using ResultSource = std::function<void(const std::function<void(const CaseResult&)>&)>;

/// Whether a document says that it is a result, and not a scene.
[[nodiscard]] bool is_case_result(const Json& document);
/// Throws InputError.
[[nodiscard]] CaseResult case_result_from_json(const Json& document);

/// Each ends with a line end.
[[nodiscard]] std::string to_json(const CaseResult& result);
[[nodiscard]] std::string results_csv_header();
[[nodiscard]] std::string to_csv(const CaseResult& result);

/// Throws InputError unless `field` is a text field of a result, a metric, or begins with "meta."
/// or "swept.".
void check_field(std::string_view field);
/// The value of such a field as text; empty if the result has none.
[[nodiscard]] std::string field_of(const CaseResult& result, std::string_view field);

}  // namespace overtake
