#pragma once

#include <vector>

#include "overtake/geometry/box_index.hpp"
#include "overtake/scene/world.hpp"

namespace overtake::hybrid {

/// A place where the body is near an obstacle or an edge.
struct Contact {
  double room = 0;  ///< Beyond the clearance and the margin.
  Vec2 point;
  Vec2 normal;  ///< The body gains room if it moves this way at `point`.
  bool is_edge = false;
};

/// One stretch of road and what stands on it, laid out for some 100,000 whole-body checks a plan.
///
/// The body is to keep `margin` more than the task asks. Where the ego has less at its start, what
/// it has there is enough.
class Corridor {
 public:
  /// Keeps the reference.
  Corridor(const World& of, const Range& stretch, double margin);

  /// A point in the road-aligned frame, with the road's line abreast of it.
  struct Place : RoadPoint {
    Vec2 tangent;
    double yaw = 0;
    double curvature = 0;
  };
  /// `near_s` is within a few metres.
  [[nodiscard]] Place locate(Vec2 point, double near_s) const;

  /// Whether the whole body has room, or lacks no more than `slack`. Its rear axle is at `s`.
  [[nodiscard]] bool fits(const Pose& pose, double s, double slack = 0) const;
  /// Replaces `found` with the contacts that have less room than `reach`.
  void find_contacts(const Pose& pose, double s, double reach, std::vector<Contact>& found) const;
  /// For each of the rising or falling `offsets` at `s`, the room of a disc as wide as the vehicle,
  /// up to `reach`.
  [[nodiscard]] std::vector<double> rooms_across(double s, const std::vector<double>& offsets,
                                                 double reach) const;

  const World& world;

 private:
  struct Station {
    LinePoint line;
    Range drivable;
    Range sweepable;
  };
  struct Standing {
    Box box;
    double needed = 0;
    bool is_low = false;
  };

  void add_stations(const Range& stretch, double margin);
  void add_obstacles(const Range& stretch, double margin);
  [[nodiscard]] std::size_t station_near(double s) const;
  [[nodiscard]] Range edges_at(double s, Range Station::*surface) const;
  /// Calls `test` with a contact for each of some points around the body, until it returns true.
  template <class Test>
  bool any_edge_contact(const Box& body, double s, Test&& test) const;
  [[nodiscard]] Box part_facing(const Standing& standing, const Box& body) const;

  double first_s_ = 0;
  double spacing_ = 0;
  std::vector<Station> stations_;
  std::vector<Standing> obstacles_;
  double most_needed_ = 0;
  BoxIndex index_;
};

/// The tightest curve that a path may take at `s`: nearly full lock, unless the ego cannot have
/// braked enough for that by then.
[[nodiscard]] double sharpest_curvature(const World& world, double s);

}  // namespace overtake::hybrid
