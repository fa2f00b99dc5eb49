#pragma once

#include <span>
#include <vector>

#include "overtake/geometry/reference_line.hpp"
#include "overtake/scene/road.hpp"

namespace overtake {

/// Where the wheels may go, or the wider region where the overhangs may.
enum class Surface { kDrivable, kSweepable };

/// How far a box is inside the road's edges.
struct EdgeRoom {
  double room = kInfinity;  ///< Negative past the edge.
  Side side = Side::kLeft;
  Vec2 position;  ///< The tightest point.
};

/// What a box covers in the road-aligned frame.
struct Footprint {
  Range s;
  Range offset;
};

/// A road made ready for use: a smooth line, and the edges as offsets from it. The edges stay where
/// the road's own points put them, however much the line was smoothed. A closed loop is unrolled
/// for a second lap. Before its start and past its end the road keeps its last width.
class Route {
 public:
  /// Throws InputError if the centre line has no length.
  explicit Route(const Road& road);

  [[nodiscard]] const ReferenceLine& line() const { return line_; }
  /// The s at which the road ends.
  [[nodiscard]] double end() const { return line_.stations().back(); }

  /// The offsets of the right (min) and left (max) edge at `s`.
  [[nodiscard]] Range edges(double s, Surface surface = Surface::kDrivable) const;
  /// The offsets that are inside the edges all along `stretch`.
  [[nodiscard]] Range narrowest(const Range& stretch, Surface surface = Surface::kDrivable) const;
  /// Of a box near `near_s`. A bend's inner edge can bulge into a side between its corners, and
  /// that counts. The road's end does not.
  [[nodiscard]] EdgeRoom room(const Box& box, double near_s, Surface surface) const;

  [[nodiscard]] Footprint footprint(const Box& box, double near_s) const;
  /// The foot of a pose on the leg of the road that suits its place and its heading best; of equal
  /// legs, the first.
  [[nodiscard]] RoadPoint locate(const Pose& pose) const;
  /// The pose at a road point, heading along the road.
  [[nodiscard]] Pose pose_at(RoadPoint point) const;
  /// The greatest distance from the line to an edge.
  [[nodiscard]] double widest() const { return widest_; }

 private:
  struct EdgePoint {
    double s = 0;
    double offset = 0;
    Vec2 position;
  };
  using Edge = std::vector<EdgePoint>;

  Route(const Road& road, const std::vector<std::size_t>& order);
  [[nodiscard]] const Edge& edge(Side side, Surface surface) const {
    return edges_[(side == Side::kLeft ? 0 : 2) + (surface == Surface::kDrivable ? 0 : 1)];
  }
  [[nodiscard]] static double offset_at(const Edge& edge, double s);
  [[nodiscard]] static std::span<const EdgePoint> points_in(const Edge& edge, const Range& stretch);

  ReferenceLine line_;
  std::array<Edge, 4> edges_;
  double widest_ = 0;
};

}  // namespace overtake
