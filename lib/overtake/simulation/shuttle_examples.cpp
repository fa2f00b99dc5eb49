#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

// Malayjerdi et al. 2022 give the road, the car and the distance at which the shuttle stands. The
// long vehicle and the gaps are assumed: each case's path in Table 3 is about this much longer.
constexpr BoxSize kLongVehicle{9, 2, 2.8};
constexpr double kFirstGap = 14.3;
constexpr double kGap = 4;
/// From the last vehicle to the end of the task, which is just past the sigmoid's P4.
constexpr double kRunOut = 28;

Scene in_a_row(const std::vector<std::pair<std::string, BoxSize>>& vehicles) {
  Scene scene = scene_on("shuttle", {{120, 0}}, {2.78, 0, 0.5});
  double rear = kFirstGap;
  for (const auto& [id, size] : vehicles) {
    add_obstacle(scene, id, size, {rear + size.length / 2, 0});
    scene.task.distance = std::floor(rear + size.length + kRunOut);
    rear += size.length + kGap;
  }
  return scene;
}

}  // namespace

std::vector<Example> shuttle_examples() {
  return {{"shuttle-a", "Malayjerdi et al. 2022, case (a): one car",
           [] {
             return in_a_row({{"car-1", kCarSize}});
           }},
          {"shuttle-b", "case (b): a long vehicle",
           [] {
             return in_a_row({{"truck-1", kLongVehicle}});
           }},
          {"shuttle-c", "case (c): a long vehicle and a car",
           [] {
             return in_a_row({{"truck-1", kLongVehicle}, {"car-1", kCarSize}});
           }},
          {"shuttle-d", "case (d): a long vehicle and two cars", [] {
             return in_a_row({{"truck-1", kLongVehicle}, {"car-1", kCarSize}, {"car-2", kCarSize}});
           }}};
}

}  // namespace overtake
