#include "overtake/formats/metrics_text.hpp"

#include <fmt/core.h>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/csv.hpp"

namespace overtake {
namespace {

std::string planner_of(const Scene& scene) {
  return scene.plan ? scene.plan->planner : (scene.run ? scene.run->planner.name : "");
}

std::string shown(Metrics::Figure figure, std::string_view unit, int decimals = 2) {
  return figure ? fmt::format("{:.{}f} {}", rounded(*figure, decimals), decimals, unit) : "-";
}

std::string row(std::string_view label, const std::string& value, const std::string& remark = {}) {
  return remark.empty() ? fmt::format("  {:<22}{:>12}\n", label, value)
                        : fmt::format("  {:<22}{:>12}   {}\n", label, value, printable(remark));
}

std::string heading(const Scene& scene) {
  const Metrics& metrics = *scene.metrics;
  std::string text;
  const auto line = [&](std::string_view label, const std::string& value) {
    if (!value.empty()) text += fmt::format("{:<10}{}\n", label, printable(value));
  };
  line("scene", scene.name);
  line("vehicle",
       fmt::format("{}{}", scene.vehicle.name, scene.road.assumed ? ", on an assumed road" : ""));
  line("planner", planner_of(scene));
  line("driven by",
       scene.run ? scene.run->controller.name : "nobody: the plan is scored as it stands");
  if (scene.plan)
    line("decision", fmt::format("{}: {}", name_of(scene.plan->decision), scene.plan->reason));
  line("verdict", fmt::format("{}, task {}", metrics.pass ? "pass" : "FAIL",
                              metrics.done ? "done" : "not done"));
  for (const Violation& violation : metrics.violations) line("  because", violation.message);
  for (const Violation& violation : metrics.excused) line("  excused", violation.message);
  return text;
}

std::string room_rows(const Metrics& m) {
  const auto at = [](Metrics::Figure t, Metrics::Figure s) {
    return t ? fmt::format("at t = {}, s = {}", shown(t, "s", 1), shown(s, "m", 1)) : "";
  };
  const std::string nearest = m.min_clearance ? m.nearest_obstacle + " " : "";
  return row("least clearance", shown(m.min_clearance, "m"),
             nearest + at(m.min_clearance_t, m.min_clearance_s)) +
         row("to the road's edge", shown(m.min_edge_clearance, "m"),
             at(m.min_edge_clearance_t, m.min_edge_clearance_s)) +
         row("gap at pull-out", shown(m.pull_out_gap, "m")) +
         row("gap alongside", shown(m.alongside_gap, "m")) +
         row("gap at cut-in", shown(m.cut_in_gap, "m")) +
         row("time to collision", shown(m.min_time_to_collision, "s")) +
         row("overhang off the road", shown(m.overhang_depth, "m"),
             "sweeping " + shown(m.swept_area_off_road, "m2")) +
         row("in the passing lane", shown(m.passing_lane_time, "s"),
             "for " + shown(m.passing_lane_distance, "m", 1)) +
         row("duration", shown(m.duration, "s"), "for " + shown(m.length, "m", 1));
}

std::string ride_rows(const Metrics& m) {
  const auto both = [](std::string_view label, Metrics::Figure peak, Metrics::Figure rms,
                       std::string_view unit) {
    return fmt::format("  {:<22}{:>12.3f}{:>9.3f}  {}\n", label, peak.value_or(0), rms.value_or(0),
                       unit);
  };
  return fmt::format("{:>36}{:>9}\n", "peak", "RMS") +
         both("steering", m.peak_steer, m.rms_steer, "rad") +
         both("steering rate", m.peak_steer_rate, m.rms_steer_rate, "rad/s") +
         both("lateral acceleration", m.peak_lateral_accel, m.rms_lateral_accel, "m/s2") +
         both("lateral jerk", m.peak_lateral_jerk, m.rms_lateral_jerk, "m/s3") +
         (m.peak_tracking_error
              ? both("tracking error", m.peak_tracking_error, m.rms_tracking_error, "m")
              : "");
}

}  // namespace

std::string metrics_table(const Scene& scene) {
  return heading(scene) + "\n" + room_rows(*scene.metrics) + "\n" + ride_rows(*scene.metrics);
}

std::string metrics_csv_header() {
  std::string header = "scene,planner,controller,decision,verdict,done,cause,reason";
  for (const MetricField& field : metric_fields()) header.append(",").append(field.name);
  return header + "\n";
}

std::string metrics_csv_row(const Scene& scene) {
  const Metrics& metrics = *scene.metrics;
  const Violation first = metrics.violations.empty() ? Violation{} : metrics.violations.front();
  std::string line =
      fmt::format("{},{},{},{},{},{},{},{}", csv_text(scene.name), csv_text(planner_of(scene)),
                  csv_text(scene.run ? scene.run->controller.name : ""),
                  scene.plan ? name_of(scene.plan->decision) : "", metrics.pass ? "pass" : "fail",
                  metrics.done, csv_text(first.kind), csv_text(first.message));
  for (const MetricField& field : metric_fields())
    line.append(",").append(csv_number(metrics.*field.member));
  return line + "\n";
}

}  // namespace overtake
