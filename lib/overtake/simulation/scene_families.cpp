#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/simulation/random_scenes.hpp"
#include "overtake/simulation/scene_builder.hpp"

namespace overtake {
namespace {

struct Kind {
  const char* name;
  BoxSize size;
};

constexpr std::array<Kind, 5> kKinds{{{"car", {4.4, 1.8, 1.5}},
                                      {"car", {4.0, 1.7, 1.5}},
                                      {"van", kVanSize},
                                      {"truck", kTruckSize},
                                      {"cyclist", kCyclistSize}}};

/// A scene in the making. Each family chooses a vehicle and a speed, then a road, then traffic.
class Draft {
 public:
  Draft(Random& random, std::string_view vehicle, const Range& speeds)
      : random_(random), vehicle_(vehicle_preset(vehicle)), speed(pick(speeds)) {}

  /// Any vehicle, at a speed that suits a town.
  static Draft in_town(Random& random) {
    const std::size_t which = random.index(3);
    if (which == 0) return {random, "shuttle", {2.5, 4}};
    return which == 1 ? Draft(random, "car", {5, 13}) : Draft(random, "bus", {5, 9});
  }

  /// No expression may draw twice, since compilers evaluate operands in different orders.
  double pick(const Range& range) { return rounded(random_.uniform(range), 2); }
  /// A distance in which the vehicle changes lanes at its ease.
  [[nodiscard]] double run_up() const { return 5 * speed + 2.5 * vehicle_.length(); }
  [[nodiscard]] double lane() const { return scene.road.lane_width; }

  /// Two lanes. A `bendiness` of 0 is straight, and at 1 it can still take each bend at its speed.
  void lay_road(double distance, double bendiness) {
    const double sharpest =
        std::min(0.3 * vehicle_.max_lateral_accel / square(speed), 0.2 / vehicle_.length());
    std::vector<Arc> arcs{{5, 0}};
    double heading = 0;
    for (double length = 0; length < distance + 50 + 3 * speed; length += arcs.back().length) {
      Arc arc{random_.uniform(20, 40) + 3 * speed,
              bendiness * random_.uniform(-sharpest, sharpest)};
      if (std::abs(heading + arc.length * arc.curvature) > 1.5) arc.curvature = -arc.curvature;
      heading += arc.length * arc.curvature;
      arcs.push_back(arc);
    }
    lay_road(distance, arcs);
  }

  void lay_road(double distance, const std::vector<Arc>& arcs) {
    scene = scene_on(vehicle_.name, arcs, {speed, std::round(distance), 0.5});
    make_two_lanes(scene.road, pick(vehicle_.width > 2 ? Range{3.4, 3.75} : Range{3.0, 3.7}),
                   Side::kLeft);
    if (vehicle_.width > 2) scene.road.sweep_right = {{0.6}};
    scene.ego.speed = random_.chance(0.7) ? speed : rounded(0.7 * speed, 2);
  }

  void lay_road(double distance) { lay_road(distance, random_.chance(0.5) ? 0 : 0.6); }

  /// One of the first `kinds` kinds, with its rear `s` ahead of the ego's rear axle.
  Obstacle& add(std::size_t kinds, double s, double offset, double its_speed = 0) {
    const Kind& kind = kKinds[random_.index(kinds)];
    Obstacle& obstacle =
        add_obstacle(scene, fmt::format("{}-{}", kind.name, scene.obstacles.size() + 1), kind.size,
                     {s + kind.size.length / 2, offset}, rounded(its_speed, 2));
    obstacle.class_name = kind.name;
    return obstacle;
  }

  /// Returns the s of its front.
  double park(double s) { return s + add(4, s, pick({-1, 0.1})).length; }

  /// Traffic in the passing lane that is at `s` at time `t`.
  void add_oncoming(double s, double t) {
    for (std::size_t i = 0, count = 1 + random_.index(3); i < count; ++i) {
      const double its_speed = i == 0 ? pick({6, 14}) : scene.obstacles.back().speed;
      add(2, s + its_speed * (t + 2.5 * static_cast<double>(i)), lane(), -its_speed).id =
          fmt::format("oncoming-{}", i + 1);
    }
  }

 private:
  Random& random_;
  Vehicle vehicle_;

 public:
  double speed;
  Scene scene;
};

Scene parked_on(Random& random, double bendiness, std::size_t count) {
  Draft draft = Draft::in_town(random);
  double s = draft.run_up() * draft.pick({1, 1.3});
  draft.lay_road(s + 13 * static_cast<double>(count) + draft.run_up(), bendiness);
  for (std::size_t i = 0; i < count; ++i) {
    s = draft.park(s);
    s += draft.pick({1, 7});
  }
  return draft.scene;
}

Scene close_start(Random& random) {
  Draft draft =
      random.chance(0.5) ? Draft(random, "shuttle", {2.5, 4}) : Draft(random, "car", {5, 8});
  draft.lay_road(draft.pick({45, 55}), 0);
  draft.scene.ego.speed = 0;
  draft.park(draft.scene.vehicle.front() + draft.pick({6, 9}));
  return draft.scene;
}

/// A car behind a slower vehicle that it would catch up with in `catch_up` seconds.
Draft behind_lead(Random& random, double catch_up) {
  Draft draft(random, "car", {11, 27});
  draft.lay_road(draft.speed * (catch_up + 20));
  const double its_speed = draft.speed * draft.pick({0.3, 0.6});
  draft.add(its_speed < 7 ? 5 : 4, 10 + catch_up * (draft.speed - its_speed),
            draft.pick({-0.3, 0.1}), its_speed);
  return draft;
}

Scene lead_and_oncoming(Random& random) {
  const double catch_up = random.uniform(7, 10);
  Draft draft = behind_lead(random, catch_up);
  draft.add_oncoming(draft.speed * catch_up, catch_up + draft.pick({-1, 2}));
  return draft.scene;
}

Scene from_behind(Random& random) {
  Draft draft = behind_lead(random, random.uniform(7, 10));
  const double its_speed = draft.speed + draft.pick({1.5, 3});
  draft.add(2, draft.pick({-14, -10}), draft.lane(), its_speed).id = "from-behind";
  return draft.scene;
}

Scene lead_speeds_up(Random& random) {
  Draft draft = behind_lead(random, random.uniform(5, 8));
  const Route route(draft.scene.road);
  Obstacle& lead = draft.scene.obstacles.front();
  RoadPoint place = route.locate(lead.pose());
  const double onset = draft.pick({2, 6});
  double speed = lead.speed;
  for (int i = 0; i <= 80; ++i) {
    const Pose pose = route.pose_at(place);
    lead.trajectory.push_back({0.5 * i, pose.x, pose.y, pose.yaw});
    if (0.5 * i >= onset) speed = std::min(speed + 0.75, 1.1 * draft.speed);
    place.s += 0.5 * speed;
  }
  return draft.scene;
}

Scene oncoming(Random& random) {
  Draft draft = Draft::in_town(random);
  const double s = draft.run_up() * draft.pick({1.1, 1.4});
  draft.lay_road(s + 10 + draft.run_up());
  draft.park(s);
  draft.add_oncoming(s, s / draft.speed + draft.pick({-1, 2}));
  return draft.scene;
}

Scene chicane(Random& random) {
  Draft draft = Draft::in_town(random);
  draft.lay_road(3.9 * draft.run_up() + 25);
  double s = draft.park(draft.run_up());
  s += draft.run_up() * draft.pick({0.6, 0.9});
  s += draft.add(3, s, draft.lane()).length;
  draft.park(s + draft.run_up() * draft.pick({0.6, 0.9}));
  return draft.scene;
}

/// One lane round a corner, widened on the inside by about what the bus needs.
Scene bus_tight(Random& random) {
  Draft draft(random, "bus", {2.5, 4});
  const double radius = draft.pick({16, 28});
  const double bend = radius * draft.pick({1.2, 1.9});
  draft.lay_road(bend + 60, {{30, 0}, {bend, 1 / radius}, {80, 0}});
  Road& road = draft.scene.road;
  const double swing = square(draft.scene.vehicle.front()) / (2 * radius);
  road.right = {{draft.lane() / 2}};
  road.left = {{rounded(draft.lane() / 2 + 0.4 * swing, 2)}};
  road.sweep_right = {{rounded(0.4 * swing, 2)}};
  draft.add(1, 30 + bend / 2, -draft.lane() / 2 - 0.4 * swing - 1.5);
  return draft.scene;
}

Scene blocked(Random& random) {
  Draft draft = Draft::in_town(random);
  const double s = draft.run_up();
  draft.lay_road(2 * s + 10);
  draft.add(4, s, 0);
  draft.add(4, s + draft.pick({-1, 1}), draft.lane());
  return draft.scene;
}

Scene free_lane(Random& random) {
  Draft draft = Draft::in_town(random);
  draft.lay_road(2 * draft.run_up());
  draft.add(3, draft.run_up(), -draft.lane() - 0.2);
  draft.add_oncoming(draft.run_up(), draft.pick({4, 10}));
  return draft.scene;
}

Scene mid_manoeuvre(Random& random) {
  Draft draft = Draft::in_town(random);
  draft.lay_road(2 * draft.run_up());
  const double its_speed = random.chance(0.5) ? 0 : 0.4 * draft.speed;
  const double offset = draft.pick({-0.8, -0.2});
  draft.add(4, draft.pick({-3, 15}), offset, its_speed);
  if (random.chance(0.5)) draft.add_oncoming(draft.run_up(), draft.pick({5, 12}));
  draft.scene.ego.y = draft.lane() * draft.pick({0.85, 1});
  draft.scene.ego.yaw = draft.pick({-0.03, 0.03});
  return draft.scene;
}

Scene emergency(Random& random) {
  Draft draft(random, "car", {14, 28});
  draft.lay_road(10 * draft.speed, 0);
  draft.scene.ego.speed = draft.speed;
  draft.park(draft.scene.vehicle.front() + draft.speed * draft.pick({1.2, 2.6}));
  return draft.scene;
}

Scene clutter(Random& random) {
  Draft draft = Draft::in_town(random);
  const double distance = draft.run_up() * draft.pick({1, 3});
  draft.lay_road(distance, random.uniform(0, 2));
  draft.scene.task.clearance = draft.pick({0, 0.8});
  draft.scene.ego = {0,
                     0,
                     draft.pick({-0.4, 0.4}),
                     draft.pick({-0.1, 0.1}),
                     draft.pick({0, draft.speed}),
                     draft.pick({-0.03, 0.03})};
  for (std::size_t i = 0, count = 1 + random.index(12); i < count; ++i) {
    const BoxSize size{draft.pick({0.05, 6}), draft.pick({0.05, 2}),
                       random.chance(0.15) ? 0.1 : 1.5};
    const RoadPoint place{draft.pick({-10, distance + 20}), draft.pick({-4, 7})};
    Obstacle& box = add_obstacle(draft.scene, fmt::format("box-{}", i + 1), size, place,
                                 random.chance(0.25) ? draft.pick({-draft.speed, draft.speed}) : 0);
    if (random.chance(0.4)) box.yaw = draft.pick({-kPi, kPi});
  }
  return draft.scene;
}

}  // namespace

const std::vector<SceneFamily>& scene_families() {
  static const std::vector<SceneFamily> table{
      {"parked", "one parked vehicle on a straight road",
       [](Random& random) { return parked_on(random, 0, 1); }},
      {"parked-curve", "the same among bends",
       [](Random& random) { return parked_on(random, 1, 1); }},
      {"parked-row", "two to four of them",
       [](Random& random) { return parked_on(random, 0.5, 2 + random.index(3)); }},
      {"close-start", "from rest, 6 to 9 m behind one", close_start},
      {"slow-lead", "a car behind slower traffic",
       [](Random& random) { return behind_lead(random, random.uniform(7, 11)).scene; }},
      {"oncoming", "a parked vehicle, and oncoming traffic to wait for", oncoming},
      {"lead-oncoming", "a slow lead, and oncoming traffic", lead_and_oncoming},
      {"from-behind", "a slow lead, and a faster car in the passing lane", from_behind},
      {"lead-speeds-up", "a lead that does not stay slow", lead_speeds_up},
      {"chicane", "vehicles parked on alternate sides", chicane},
      {"bus-tight", "a bus round a narrow corner", bus_tight},
      {"blocked", "both lanes are taken", blocked},
      {"free-lane", "traffic, but none in the way", free_lane},
      {"mid-manoeuvre", "a start in the passing lane; some have no way out", mid_manoeuvre},
      {"emergency", "too fast to stop; some are too fast to swerve", emergency},
      {"clutter", "boxes of any size, place and motion; many have no way through", clutter},
      {"any", "each scene from one of the above", nullptr}};
  return table;
}

}  // namespace overtake
