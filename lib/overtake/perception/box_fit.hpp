#pragma once

#include <vector>

#include "overtake/geometry/box.hpp"
#include "overtake/perception/columns.hpp"

namespace overtake {

inline constexpr double kLongestCar = 6.2;

/// A box about some columns.
struct FittedBox {
  Box box;  ///< Its axis is the one nearer to the road's direction.
  Indices columns;
};

/// Boxes that together cover the `chosen` columns and claim little of the space that the sensor
/// saw to be empty: one for a vehicle, and several for a bent wall or a hedge. Each is turned so
/// that the sides which face the sensor lie closest to the outline that it saw (the closeness
/// criterion of L-shape fitting). Where that leaves the yaw open, it is `road_yaw`.
[[nodiscard]] std::vector<FittedBox> fit_boxes(const Columns& columns, Indices chosen,
                                               const Sight& sight, double road_yaw);

}  // namespace overtake
