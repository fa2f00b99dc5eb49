#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/sqp/course.hpp"
#include "overtake/scene/plan.hpp"

namespace overtake::sqp {

struct Search {
  Course course;
  Solved solved;  ///< Its path is empty if a gap is too narrow to try.
  std::optional<Violation> refusal;
};

/// The path from the ego to `end_s`. Where the body does not fit it tries, in this order, a lower
/// speed, the other side of the obstacle, and doing without the obstacles' margin.
[[nodiscard]] Search find_path(const World& world, double end_s, const Settings& settings);

}  // namespace overtake::sqp
