#pragma once

#include <optional>
#include <string>

#include "overtake/planning/rows.hpp"

namespace overtake::moving {

/// A row at one moment.
struct Lead {
  Range s;
  double speed = 0;
};

/// What has left the road by then is taken to have kept its speed.
[[nodiscard]] Lead lead_at(const World& world, const Row& row, double t);

/// The way past a row, where the ego is alongside it: `gap` lies between the two when the rear axle
/// is at `s`, and from then on both keep their speeds. The ego's is the higher.
[[nodiscard]] Passage passage_past(const World& world, Row row, double s, double gap, double speed);

/// The centre of the next lane, moved as far as is needed to have some room to both sides.
[[nodiscard]] double next_lane_offset(const World& world, const Passage& passage);

/// A refusal that concerns the row, placed where its near end is at the refusal's time.
[[nodiscard]] Violation refusal_at(const World& world, const Row& row, Violation facts);

/// For a planner that takes the row's speed to be steady: the refusal if it is not, so that `end`,
/// the manoeuvre's last point, is not ahead of the row.
[[nodiscard]] std::optional<Violation> still_ahead(const World& world, const Row& row,
                                                   const PlanPoint& end);

}  // namespace overtake::moving
