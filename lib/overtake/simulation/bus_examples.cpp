// Roads of our own for the experiments of Oliveira et al. 2019, who give no geometry.

#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

/// A street of one lane that turns left through `angle`, with `kerb` to sweep over on the outside.
Scene bus_turn(double radius, double angle, double width, double kerb) {
  const double bend = radius * angle;
  Scene scene = scene_on("bus", {{25, 0}, {bend, 1 / radius}, {55, 0}}, {3, bend + 55, 0.5});
  scene.road.lane_width = width;
  scene.road.left = scene.road.right = {{width / 2}};
  scene.road.sweep_right = {{kerb}};
  scene.ego.speed = 3;
  return scene;
}

Scene u_turn() { return bus_turn(15, kPi, 6, 2); }

Scene kerb_turn() { return bus_turn(20, kPi / 2, 3.8, 2); }

Scene narrow_passage() {
  Scene scene = bus_turn(20, kPi / 2, 5.2, 2);
  add_obstacle(scene, "van-1", kVanSize, {43, 2.7});
  return scene;
}

/// The bus pulls out from a platform, which its overhangs may sweep, to pass a car that has
/// stopped.
Scene bus_stop() {
  Scene scene = scene_on("bus", {{110, 0}}, {5, 65, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  scene.road.sweep_right = {{1.5}};
  scene.ego.y = -0.4;
  add_obstacle(scene, "shelter", {5, 1.4, 2.5}, {3, -3.7});
  add_obstacle(scene, "car-1", kCarSize, {16, -0.7});
  return scene;
}

}  // namespace

std::vector<Example> bus_examples() {
  return {
      {"bus-u-turn", "a bus in a U-turn of 15 m radius, on a street 6 m wide", u_turn},
      {"bus-kerb-turn", "a turn that a bus makes only by sweeping over the kerb", kerb_turn},
      {"bus-narrow-passage", "a van narrows a turn, and the kerb lets a bus by", narrow_passage},
      {"bus-stop", "a bus leaves its stop past a stopped car", bus_stop},
  };
}

}  // namespace overtake
