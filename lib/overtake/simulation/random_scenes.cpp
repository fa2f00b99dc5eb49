#include "overtake/simulation/random_scenes.hpp"

#include <fmt/core.h>

#include "overtake/core/named.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/scene/symmetry.hpp"

namespace overtake {
namespace {

void round_off(Scene& scene) {
  const auto tidy = [](auto& thing) {
    thing.x = rounded(thing.x, 4);
    thing.y = rounded(thing.y, 4);
    if constexpr (requires { thing.yaw; }) thing.yaw = rounded(thing.yaw);
  };
  tidy(scene.ego);
  for (Vec2& point : scene.road.centerline) tidy(point);
  for (Obstacle& obstacle : scene.obstacles) {
    tidy(obstacle);
    for (TimedPose& sample : obstacle.trajectory) tidy(sample);
  }
}

}  // namespace

Scene random_scene(std::string_view family, std::uint64_t seed, std::uint64_t number) {
  const std::vector<SceneFamily>& families = scene_families();
  const SceneFamily* chosen = &find_named(families, family, "family");
  Random random(seed,
                number * families.size() + static_cast<std::uint64_t>(chosen - families.data()));
  if (chosen->make == nullptr) chosen = &families[random.index(families.size() - 1)];
  Scene scene = chosen->make(random);
  if (random.chance(0.25) && scene.road.centerline.size() > 2) {
    for (Vec2& point : scene.road.centerline)
      point = point + Vec2{random.uniform(-0.02, 0.02), random.uniform(-0.02, 0.02)};
  }
  if (random.chance(0.3)) scene = mirrored(scene);
  if (random.chance(0.5)) {
    const Vec2 origin = random.chance(0.5) ? Vec2{500'000, 5'400'000} : Vec2{};
    scene = moved(scene, {origin.x, origin.y, random.uniform(-kPi, kPi)});
  }
  round_off(scene);
  scene.name = fmt::format("{}-{}-{}", chosen->name, seed, number);
  scene.meta =
      fmt::format(R"({{"family":"{}","seed":{},"number":{}}})", chosen->name, seed, number);
  return scene;
}

}  // namespace overtake
