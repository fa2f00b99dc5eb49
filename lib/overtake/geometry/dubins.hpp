#pragma once

#include <array>

#include "overtake/geometry/pose.hpp"

namespace overtake {

/// Three arcs or straights that are driven forward, one after the other.
struct DubinsPath {
  struct Piece {
    double curvature = 0;
    double length = 0;
  };

  Pose start;
  std::array<Piece, 3> pieces;

  [[nodiscard]] double length() const {
    return pieces[0].length + pieces[1].length + pieces[2].length;
  }
  /// `distance` is within 0 and `length()`.
  [[nodiscard]] Pose pose_at(double distance) const;
};

/// The shortest way forward between two poses whose curvature stays within `max_curvature`, which
/// is above 0 (Dubins 1957).
[[nodiscard]] DubinsPath dubins_path(const Pose& from, const Pose& to, double max_curvature);

}  // namespace overtake
