#include "overtake/scene/metrics.hpp"

namespace overtake {

std::span<const MetricField> metric_fields() {
  using enum MetricField::Better;
  using M = Metrics;
  static const std::vector<MetricField> fields{
      {"min_clearance", "m", &M::min_clearance, kHigher, "least distance between bodies"},
      {"min_clearance_t", "s", &M::min_clearance_t, kNeither, "when that was"},
      {"min_clearance_s", "m", &M::min_clearance_s, kNeither, "where that was, along the road"},
      {"min_edge_clearance", "m", &M::min_edge_clearance, kHigher, "least room to the road's edge"},
      {"min_edge_clearance_t", "s", &M::min_edge_clearance_t, kNeither, "when that was"},
      {"min_edge_clearance_s", "m", &M::min_edge_clearance_s, kNeither, "where that was"},
      {"pull_out_gap", "m", &M::pull_out_gap, kHigher, "gap ahead on leaving the lane"},
      {"alongside_gap", "m", &M::alongside_gap, kHigher, "least gap beside what was passed"},
      {"cut_in_gap", "m", &M::cut_in_gap, kHigher, "gap behind on coming back"},
      {"min_time_to_collision", "s", &M::min_time_to_collision, kHigher,
       "least time to collision at steady velocities"},
      {"passing_lane_time", "s", &M::passing_lane_time, kLower,
       "time with any of the body over the lane line"},
      {"passing_lane_distance", "m", &M::passing_lane_distance, kLower, "distance driven so"},
      {"length", "m", &M::length, kLower, "length of the path"},
      {"duration", "s", &M::duration, kLower, "duration"},
      {"progress", "m", &M::progress, kHigher, "distance covered along the road"},
      {"peak_steer", "rad", &M::peak_steer, kLower, "peak steering angle"},
      {"rms_steer", "rad", &M::rms_steer, kLower, "RMS steering angle"},
      {"peak_steer_rate", "rad/s", &M::peak_steer_rate, kLower, "peak steering rate"},
      {"rms_steer_rate", "rad/s", &M::rms_steer_rate, kLower, "RMS steering rate"},
      {"peak_lateral_accel", "m/s2", &M::peak_lateral_accel, kLower, "peak lateral acceleration"},
      {"rms_lateral_accel", "m/s2", &M::rms_lateral_accel, kLower, "RMS lateral acceleration"},
      {"peak_lateral_jerk", "m/s3", &M::peak_lateral_jerk, kLower, "peak lateral jerk"},
      {"rms_lateral_jerk", "m/s3", &M::rms_lateral_jerk, kLower, "RMS lateral jerk"},
      {"peak_accel", "m/s2", &M::peak_accel, kLower, "peak acceleration"},
      {"peak_decel", "m/s2", &M::peak_decel, kLower, "peak braking"},
      {"peak_tracking_error", "m", &M::peak_tracking_error, kLower, "peak distance from the plan"},
      {"rms_tracking_error", "m", &M::rms_tracking_error, kLower, "RMS distance from the plan"},
      {"overhang_depth", "m", &M::overhang_depth, kLower, "deepest reach past the drivable edge"},
      {"swept_area_off_road", "m2", &M::swept_area_off_road, kLower, "area swept past that edge"},
  };
  return fields;
}

}  // namespace overtake
