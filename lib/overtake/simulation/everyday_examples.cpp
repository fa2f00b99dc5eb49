#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

Scene parked_car() {
  Scene scene = scene_on("shuttle", {{100, 0}}, {2.78, 50, 0.5});
  add_obstacle(scene, "car-1", kCarSize, {16.3, 0});
  return scene;
}

Scene parked_row() {
  Scene scene = scene_on("shuttle", {{130, 0}}, {2.78, 75, 0.5});
  add_obstacle(scene, "car-1", kCarSize, {20, -0.4});
  add_obstacle(scene, "van-1", kVanSize, {27, -0.2});
  add_obstacle(scene, "car-2", kCarSize, {36, -0.5});
  return scene;
}

Scene bend() {
  Scene scene = scene_on("car", {{25, 0}, {45, 1.0 / 30}, {70, 0}}, {6, 100, 0.5});
  scene.ego.speed = 6;
  add_obstacle(scene, "van-1", kVanSize, {48, -0.4});
  return scene;
}

Scene oncoming() {
  Scene scene = scene_on("shuttle", {{140, 0}}, {2.78, 60, 0.5});
  add_obstacle(scene, "van-1", kVanSize, {24, -0.3});
  add_obstacle(scene, "oncoming-1", kCarSize, {100, 3}, -7);
  return scene;
}

Scene slow_lead() {
  Scene scene = scene_on("car", {{420, 0}}, {14, 300, 0.5});
  scene.ego.speed = 14;
  add_obstacle(scene, "truck-1", kTruckSize, {70, 0}, 6);
  return scene;
}

Scene cyclist() {
  Scene scene = scene_on("bus", {{280, 0}}, {10, 200, 0.5});
  scene.ego.speed = 10;
  add_obstacle(scene, "cyclist-1", kCyclistSize, {50, -1}, 4).class_name = "cyclist";
  return scene;
}

Scene drives_off() {
  Scene scene = scene_on("shuttle", {{140, 0}}, {2.78, 50, 0.5});
  scene.ego.speed = 2.78;
  Obstacle& car = add_obstacle(scene, "car-1", kCarSize, {28, 0});
  // It stands for 7 s, and then gains 1 m/s in each of five seconds.
  car.trajectory = {{0, car.x}};
  for (int i = 0; i <= 10; ++i)
    car.trajectory.push_back({7 + i / 2.0, car.x + square(i / 2.0) / 2});
  return scene;
}

Scene blocked() {
  Scene scene = scene_on("shuttle", {{100, 0}}, {2.78, 50, 0.5});
  add_obstacle(scene, "car-1", kCarSize, {25.4, -0.4});
  add_obstacle(scene, "car-2", kCarSize, {26, 3.5});
  return scene;
}

}  // namespace

std::vector<Example> everyday_examples() {
  return {{"parked-car", "the shuttle and one parked car", parked_car},
          {"parked-row", "three parked vehicles, too close together to go between", parked_row},
          {"bend", "a van parked in a bend", bend},
          {"oncoming", "a parked van, and a car coming the other way", oncoming},
          {"slow-lead", "a car at 50 km/h comes up behind a slow truck", slow_lead},
          {"cyclist", "a bus and a cyclist", cyclist},
          {"drives-off", "a car that stands for a while and then drives off", drives_off},
          {"blocked", "cars on both sides leave too little room", blocked}};
}

}  // namespace overtake
