// The experiments of the three papers on overtaking a vehicle that may move.

#include "overtake/core/rounding.hpp"
#include "overtake/simulation/examples.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

constexpr BoxSize kSaloonSize{5.0, 1.8, 1.5};

/// The car at its cruising speed on a straight road with lanes of 3.5 m, and a lead `gap` ahead of
/// its bumper.
Scene car_behind(double gap, double speed, double lead_speed, double distance) {
  Scene scene = scene_on("car", {{distance + 40 + 6 * speed, 0}}, {speed, distance, 0.5});
  make_two_lanes(scene.road, 3.5, Side::kLeft);
  scene.ego.speed = speed;
  add_obstacle(scene, "lead", kSaloonSize,
               {scene.vehicle.front() + gap + kSaloonSize.length / 2, 0}, lead_speed);
  return scene;
}

/// Two 1:8 models whose centres are `distance` apart.
Scene models_apart(double distance, double speed, double lead_speed) {
  Scene scene = scene_on("model-car", {{60, 0}}, {speed, 16, 0.05});
  const Vehicle& model = scene.vehicle;
  make_two_lanes(scene.road, 0.45, Side::kLeft);
  scene.ego.speed = speed;
  add_obstacle(scene, "lead", {model.length(), model.width, model.height},
               {model.wheelbase / 2 + distance, 0}, lead_speed);
  return scene;
}

Scene huang_second() {
  constexpr double kFromSpeed = 0.5;
  constexpr double kToSpeed = 1;
  constexpr double kRamp = 12;
  Scene scene = models_apart(4.1, kToSpeed, kFromSpeed);
  scene.task.distance = 24;
  Obstacle& lead = scene.obstacles.front();
  for (int tenth = 0; tenth <= 10 * kRamp; ++tenth) {
    const double t = tenth / 10.0;
    const double mean_speed = mix(kFromSpeed, kToSpeed, t / kRamp / 2);
    lead.trajectory.push_back({t, rounded(lead.x + mean_speed * t), 0, 0});
  }
  lead.trajectory.push_back({kRamp + 1, rounded(lead.trajectory.back().x + kToSpeed), 0, 0});
  return scene;
}

Scene chebly_oncoming() {
  Scene scene = car_behind(98.75, 10, 4, 260);
  add_obstacle(scene, "oncoming", kSaloonSize, {120, 3.5}, -10);
  return scene;
}

}  // namespace

std::vector<Example> moving_lead_examples() {
  return {{"skackauskas", "Skačkauskas et al.'s test drive: a parked car at 3 m/s",
           [] { return car_behind(23.1, 3, 0, 65); }},
          {"skackauskas-close-speeds", "their second return case: 10 against 6 m/s",
           [] { return car_behind(40, 10, 6, 330); }},
          {"skackauskas-far-speeds", "their third return case: 10 against 3 m/s",
           [] { return car_behind(60, 10, 3, 220); }},
          {"chebly", "Chebly et al.'s simulation: 10 against 4 m/s",
           [] { return car_behind(98.75, 10, 4, 240); }},
          {"chebly-follow", "a lead that is less than 20 km/h slower",
           [] { return car_behind(40, 10, 6, 240); }},
          {"chebly-too-near", "a lead that is too near for their lane change",
           [] { return car_behind(15, 10, 4, 120); }},
          {"chebly-oncoming", "their simulation with a passing lane that is not yet free",
           chebly_oncoming},
          {"huang-1", "Huang et al.'s first scenario: models at 0.6 and 0.4 m/s",
           [] { return models_apart(2.5, 0.6, 0.4); }},
          {"huang-2", "their second: the lead speeds up from 0.5 to 1.0 m/s", huang_second}};
}

}  // namespace overtake
