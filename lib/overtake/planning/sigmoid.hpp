#pragma once

#include "overtake/planning/safe_distances.hpp"
#include "overtake/planning/standing_rows.hpp"

namespace overtake {

/// One stage of Malayjerdi et al. 2022 (Eqs. 4 and 5): a logistic curve, stretched so that it is
/// exactly 0 at `from` and 1 at `to`. It is steepest midway between `from` and `knee`, and its
/// width is that distance over `k`. Outside the two it is flat, so both ends are kinks.
struct SigmoidStage {
  double from = 0;
  double knee = 0;
  double to = 0;
  double k = 0;

  [[nodiscard]] double operator()(double s) const;
};

/// The paper's lengths, in metres, for one vehicle and speed.
struct SigmoidShape : SafeDistances {
  /// Adds the defaults that `params` lacks.
  SigmoidShape(const World& world, Params& params);

  /// From P0 to P2, beside a row that covers `row`. It starts no earlier than `earliest`.
  [[nodiscard]] SigmoidStage out(const Range& row, double earliest) const;
  /// From P2, at `from`, to P4. It ends no later than `latest`.
  [[nodiscard]] SigmoidStage back(double from, double latest) const;
  double k;
  double return_distance;
  double settle_distance;
};

}  // namespace overtake
