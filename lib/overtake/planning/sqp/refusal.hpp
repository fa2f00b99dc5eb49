#pragma once

#include <optional>
#include <span>
#include <vector>

#include "overtake/planning/sqp/course.hpp"
#include "overtake/scene/plan.hpp"

namespace overtake::sqp {

/// A place that is narrower than the vehicle and its clearances.
struct Narrows {
  double s = 0;
  double missing = 0;
  double available = 0;               ///< Between the obstacles or edges themselves.
  std::vector<std::size_t> blockers;  ///< Those that bound it: up to two.
};

[[nodiscard]] std::optional<Narrows> first_narrow_gap(const Course& course);

/// The first run of intrusions that follow each other within a vehicle's length.
[[nodiscard]] std::span<const Intrusion> first_trouble(const Course& course, const Solved& solved);

[[nodiscard]] Violation explain(const Course& course, const Narrows& gap);

/// Why `solved` intrudes although `outlook` can fall no further. It solves again to find the start
/// speed or the steering lock that would do, and otherwise reports the width that is missing.
[[nodiscard]] Violation explain(const Course& course, const Outlook& outlook, const Solved& solved);

}  // namespace overtake::sqp
