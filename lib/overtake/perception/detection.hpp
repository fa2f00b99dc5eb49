#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "overtake/perception/box_fit.hpp"

namespace overtake {

enum class ObjectClass {
  kUnknown,
  kStructure,
  kPole,
  kPedestrian,
  kCyclist,
  kCar,
  kVan,
  kTruck,
  kBus
};

/// What is taken for granted about a class.
struct ClassSize {
  std::string_view name;
  double least_length = 0;  ///< If less is seen, the rest is hidden.
  double safe_length = 0;   ///< Few are longer. 0 if no length is assumed.
  double usual_width = 0;
};

[[nodiscard]] const ClassSize& size_of(ObjectClass kind);

/// How well one side of a box is known.
enum class Edge {
  kHidden,   ///< The object may go on past it.
  kOutline,  ///< The sensor could see past it, and the object ended.
  kFace,     ///< The sensor saw that side itself.
};

/// One object in one scan.
struct Detection {
  Box seen;  ///< About its points.
  /// Of `seen`, anticlockwise from the side that its axis points at.
  std::array<Edge, 4> edges{};
  Box box;  ///< `seen`, with what is assumed of the hidden part.
  bool length_assumed = false;
  ObjectClass kind = ObjectClass::kUnknown;
  bool named_by_camera = false;
  bool is_piece = false;  ///< Of a cluster that took several boxes.
  /// It is one ring's trace on a roof, or a few firings' on a wall, or no more than that.
  bool may_be_trace = false;
  Range height;  ///< Of its points, above the ground.
  std::size_t points = 0;
  Indices columns;
};

/// The outward normal of a box's side, counted as in Detection::edges.
[[nodiscard]] Vec2 side_normal(const Box& box, std::size_t side);
/// The middle of that side.
[[nodiscard]] Vec2 side_middle(const Box& box, std::size_t side);
/// Moves that side outwards.
void push_side(Box& box, std::size_t side, double distance);
/// Turns the axis of both boxes by quarter turns, until it is nearest to `heading`.
void align_axis(Detection& detection, Vec2 heading);

/// The road near an object.
struct NearbyRoad {
  double yaw = 0;
  double distance = 0;  ///< To its drivable surface; 0 on it.
};

/// What a scan shows of an object.
[[nodiscard]] Detection describe(FittedBox fitted, const Columns& columns, const Sight& sight);

/// Gives it the class that its size suggests. On the road, whatever might be a vehicle is taken for
/// one; beside it, where bushes and fences are of that size too, it takes more.
void classify(Detection& detection, const Sight& sight, const NearbyRoad& road);

/// Sets `box`: a vehicle whose far end or far side is hidden gets the size of its class there.
void assume_hidden_part(Detection& detection, Vec2 sensor);

}  // namespace overtake
