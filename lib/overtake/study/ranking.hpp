#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "overtake/study/case_result.hpp"
#include "overtake/study/statistics.hpp"

namespace overtake {

/// A metric by which cases that are done are compared.
struct Quality {
  std::string_view name;
  std::string_view title;
  std::string_view unit;
  Metrics::Figure Metrics::*member;
  bool higher_is_better;
  double noise;  ///< A change below this is no regression.
};

inline constexpr std::array<Quality, 4> kQualities{{
    {"min_clearance", "clearance", "m", &Metrics::min_clearance, true, 0.01},
    {"peak_lateral_accel", "peak lateral", "m/s2", &Metrics::peak_lateral_accel, false, 0.05},
    {"rms_lateral_jerk", "RMS jerk", "m/s3", &Metrics::rms_lateral_jerk, false, 0.05},
    {"passing_lane_time", "passing lane", "s", &Metrics::passing_lane_time, false, 0.2},
}};

/// A quality over the cases that both a contestant and the first of its ranking have done.
struct Paired {
  Distribution own;
  Distribution first;

  /// The own median over the first's, less 1; empty if there is nothing to divide by.
  [[nodiscard]] std::optional<double> change() const;
};

/// One line of a ranking.
struct Standing {
  std::string label;
  std::size_t cases = 0;
  std::size_t scenes = 0;
  std::array<std::size_t, kOutcomeNames.size()> outcomes{};
  std::map<std::pair<Outcome, std::string>, std::size_t> causes;
  std::size_t shared = 0;  ///< Cases that it and the first have both done.
  std::array<Paired, kQualities.size()> qualities;
  Distribution planning_time;

  [[nodiscard]] std::size_t count(Outcome outcome) const {
    return outcomes[static_cast<std::size_t>(outcome)];
  }
  [[nodiscard]] double share(Outcome outcome) const {
    return static_cast<double>(count(outcome)) / static_cast<double>(cases);
  }
  /// Seeds of one scene are not independent trials, so it is the scenes that count.
  [[nodiscard]] Range interval(Outcome outcome) const {
    return wilson_interval(share(outcome), scenes);
  }
};

struct Ranking {
  std::string group;
  /// The least often unsafe first, and of those the most often done.
  std::vector<Standing> standings;
};

/// Lists of fields that pass `check_field`.
struct Grouping {
  std::vector<std::string> group_by;            ///< One ranking for each of their values.
  std::vector<std::string> rank{"contestant"};  ///< One line for each of their values.
};

struct Summary {
  Grouping grouping;
  std::size_t cases = 0;
  std::size_t scenes = 0;
  std::vector<Ranking> rankings;    ///< In the order in which their groups first came.
  std::vector<CaseResult> mishaps;  ///< The first few that were unsafe or errors.
};

/// Reads the results twice. Memory grows with the number of lines alone.
[[nodiscard]] Summary summarise(const ResultSource& results, const Grouping& grouping);

/// Tables of the outcomes, the qualities and the causes.
[[nodiscard]] std::string summary_table(const Summary& summary);
[[nodiscard]] std::string summary_markdown(const Summary& summary);
/// One row for each line of each ranking.
[[nodiscard]] std::string summary_csv(const Summary& summary);

}  // namespace overtake
