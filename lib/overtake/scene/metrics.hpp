#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/scene/plan.hpp"

namespace overtake {

/// The score of a run, or of a plan if there is no run. A figure is empty where it does not apply.
/// `metric_fields` says what each one means.
struct Metrics {
  using Figure = std::optional<double>;

  bool pass = false;  ///< The verdict, which is about safety alone: a safe stop passes.
  bool done = false;  ///< It covered the task's distance and ended in its lane.
  bool of_run = false;
  std::vector<Violation> violations;  ///< Why it failed.
  std::vector<Violation> excused;     ///< Contacts that were not its fault; kinks in a plan.
  std::string nearest_obstacle;

  Figure min_clearance, min_clearance_t, min_clearance_s;
  Figure min_edge_clearance, min_edge_clearance_t, min_edge_clearance_s;
  Figure pull_out_gap, alongside_gap, cut_in_gap, min_time_to_collision;
  Figure passing_lane_time, passing_lane_distance;
  Figure length, duration, progress;
  Figure peak_steer, rms_steer, peak_steer_rate, rms_steer_rate;
  Figure peak_lateral_accel, rms_lateral_accel, peak_lateral_jerk, rms_lateral_jerk;
  Figure peak_accel, peak_decel;
  Figure peak_tracking_error, rms_tracking_error;
  Figure overhang_depth, swept_area_off_road;

  bool operator==(const Metrics&) const = default;
};

struct MetricField {
  /// Which way is better; neither for a time or a place.
  enum class Better { kLower, kHigher, kNeither };

  std::string_view name;
  std::string_view unit;
  Metrics::Figure Metrics::*member;
  Better better;
  std::string_view help;
};

/// Every figure of `Metrics`, under the name that it has in JSON, CSV and on the command line.
[[nodiscard]] std::span<const MetricField> metric_fields();

}  // namespace overtake
