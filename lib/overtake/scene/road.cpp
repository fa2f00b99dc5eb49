#include "overtake/scene/road.hpp"

namespace overtake {

void make_two_lanes(Road& road, double lane_width, Side passing_side) {
  road.lane_width = lane_width;
  road.passing_side = passing_side;
  road.left = {{lane_width * (passing_side == Side::kLeft ? 1.5 : 0.5)}};
  road.right = {{lane_width * (passing_side == Side::kLeft ? 0.5 : 1.5)}};
}

}  // namespace overtake
