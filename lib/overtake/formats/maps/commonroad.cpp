#include "overtake/formats/maps/commonroad.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/maps/commonroad_obstacles.hpp"
#include "overtake/formats/maps/cover.hpp"
#include "overtake/formats/maps/lane_road.hpp"
#include "overtake/scene/route.hpp"

namespace overtake::commonroad {
namespace {

using SpeedSigns = std::map<std::string_view, double>;

constexpr Range kSpeedLimit{0.05, 150};

/// By the sign's id. The codes are those of a maximum speed in the countries' catalogues.
SpeedSigns speed_signs(const XmlNode& scenario) {
  SpeedSigns signs;
  for (const XmlNode& sign : scenario.children("trafficSign")) {
    for (const XmlNode& element : sign.children("trafficSignElement")) {
      const std::string_view code = element.at("trafficSignID").text();
      const std::optional<XmlNode> value = element.find("additionalValue");
      if (value && (code == "274" || code == "274.1" || code == "R2-1" || code == "r301")) {
        signs[sign.attribute("id")] = value->number(kSpeedLimit);
      }
    }
  }
  return signs;
}

Lane read_lane(const XmlNode& node, const SpeedSigns& signs) {
  Lane lane{printable(node.attribute("id")), read_points(node.at("leftBound")),
            read_points(node.at("rightBound"))};
  if (lane.left.size() < 2 || lane.right.size() < 2) node.fail("a bound needs two points");
  if (lane.left.size() != lane.right.size()) {
    const bool left_is_finer = lane.left.size() > lane.right.size();
    Polyline& coarse = left_is_finer ? lane.right : lane.left;
    coarse = points_at(coarse, fractions_of(left_is_finer ? lane.left : lane.right));
  }
  lane.center = middle_line(lane.left, lane.right);
  if (const auto z = node.at("leftBound").at("point").find("z"))
    lane.elevation = z->number({-1e5, 1e5});
  if (const auto limit = node.find("speedLimit"); limit && lower_case(limit->text()) != "inf") {
    lane.speed_limit = limit->number(kSpeedLimit);
  }
  for (const XmlNode& reference : node.children("trafficSignRef")) {
    const auto sign = signs.find(reference.attribute("ref"));
    if (sign != signs.end())
      lane.speed_limit = std::min(sign->second, lane.speed_limit.value_or(kInfinity));
  }
  return lane;
}

bool is_for_cars(const XmlNode& lanelet) {
  return std::ranges::none_of(lanelet.children("laneletType"), [](const XmlNode& type) {
    const std::string_view name = type.text();
    return name == "sidewalk" || name == "crosswalk" || name == "bicycleLane" || name == "border" ||
           name == "restricted_area";
  });
}

void link_lane(const XmlNode& node, const Network& network, Lane& lane) {
  for (const XmlNode& child : node.children()) {
    const bool beside =
        child.name().starts_with("adjacent") && child.attribute("drivingDir") == "same";
    // Scenarios are often cut out of a larger map, and keep references into the rest.
    const auto other = network.by_id.find(child.attribute("ref"));
    if (other == network.by_id.end() || !network.map.lanes[other->second].drivable) continue;
    if (beside) lane.changes.push_back(other->second);
    if (child.name() == "successor") lane.successors.push_back(other->second);
  }
  if (lane.changes.size() + lane.successors.size() > kMaxLaneLinks) {
    node.fail(fmt::format("a lanelet has over {} links, the limit", kMaxLaneLinks));
  }
}

XmlNode problem_node(const XmlNode& scenario, std::string_view id) {
  if (scenario.name() != "commonRoad") scenario.fail("this is not a CommonRoad scenario");
  std::vector<std::string> ids;
  for (const XmlNode& node : scenario.children("planningProblem")) {
    if (id.empty() || node.attribute("id") == id) return node;
    ids.push_back(printable(node.attribute("id")));
  }
  if (ids.empty()) throw InputError("the scenario has no planning problem, and so no ego");
  throw InputError(unknown_name("planning problem", id, ids));
}

State ego_of(const XmlNode& initial, const Vehicle& vehicle) {
  const Vec2 center = read_point(initial.at("position").at("point"));
  const double yaw = wrap_angle(read_interval(initial.at("orientation")).middle());
  const double speed = read_interval(initial.at("velocity")).middle();
  if (!Range{0, 150}.contains(speed)) initial.fail("the ego's velocity must be 0 to 150 m/s");
  const Vec2 axle = center - vehicle.body({}).center.x * direction(yaw);
  const std::optional<XmlNode> yaw_rate = initial.find("yawRate");
  const double steer =
      yaw_rate && speed > 1 ? vehicle.steer_for(read_interval(*yaw_rate).middle() / speed) : 0;
  return {0,   rounded(axle.x), rounded(axle.y),
          yaw, speed,           vehicle.steer_range().clamp(rounded(steer))};
}

/// The lanes under the ego that run its way, the best aligned first.
std::vector<LanePlace> starts_of(const LaneMap& map, Vec2 center, double yaw) {
  std::vector<LaneFoot> feet = lanes_at(map, center);
  const auto turn = [&](const LaneFoot& foot) { return std::abs(wrap_angle(foot.yaw - yaw)); };
  std::ranges::stable_sort(feet, {},
                           [&](const LaneFoot& foot) { return turn(foot) + foot.distance / 10; });
  std::vector<LanePlace> starts;
  for (const LaneFoot& foot : feet) {
    if (turn(foot) < kPi / 3 && (foot.inside || foot.distance < 5)) starts.push_back(foot.place);
  }
  if (starts.empty()) throw InputError("the ego starts on no lanelet that runs its way");
  return starts;
}

struct Goal {
  std::vector<Polyline> region;  ///< Empty if it is anywhere.
  std::vector<LanePlace> places;
  double time = 0;
  Range speed{0, kInfinity};
};

Goal goal_of(const XmlNode& state, const Network& network, const Clock& clock) {
  Goal goal{.time = clock.seconds(read_interval(state.at("time")).max)};
  if (const auto speed = state.find("velocity")) goal.speed = read_interval(*speed);
  const std::optional<XmlNode> position = state.find("position");
  if (!position) return goal;
  goal.region = read_region(*position, network);
  for (const XmlNode& lanelet : position->children("lanelet"))
    goal.places.push_back({network.lane_of(lanelet), 1});
  for (std::size_t i = 0; i < goal.region.size() && !position->find("lanelet"); ++i) {
    for (const LaneFoot& foot : lanes_at(network.map, box_around(goal.region[i]).center)) {
      goal.places.push_back(foot.place);
    }
  }
  return goal;
}

/// As far as the ego's centre gets by the goal's last time, but within the goal's region. A goal
/// that is only a time leaves room to brake before the road ends.
double distance_to(const Goal& goal, const Scene& scene, const RouteLine& line) {
  const Route road(scene.road);
  const double start =
      road.line().project(scene.vehicle.body(scene.ego.pose()).center, line.start).s;
  const double reach = start + scene.task.speed * std::min(goal.time, 120.0);
  if (goal.region.empty()) {
    const double room =
        scene.vehicle.length() + 1.5 * scene.vehicle.braking_distance(scene.task.speed);
    return std::min(reach, road.end() - room) - start;
  }
  Range inside;
  for (double s = start; s < std::min(road.end(), start + 20'000); s += 0.25) {
    const auto holds = [point = road.line().at(s).position](const Polyline& part) {
      return polygon_contains(part, point);
    };
    if (std::ranges::any_of(goal.region, holds)) {
      inside.include(s);
    } else if (!inside.empty() && s > inside.max + 1) {
      break;
    }
  }
  if (inside.empty()) return line.end - start;
  const double margin = std::min(inside.size() / 2, scene.vehicle.length());
  return inside.grown(-margin).clamp(reach) - start;
}

/// Scenarios for repairing or checking a drive list that drive of the ego's among the obstacles.
void drop_copy_of_ego(Scene& scene, std::vector<std::string>& notes) {
  const Vec2 center = scene.vehicle.body(scene.ego.pose()).center;
  const auto copy = std::ranges::find_if(scene.obstacles, [&](const Obstacle& obstacle) {
    return !obstacle.trajectory.empty() && obstacle.trajectory.front().t == 0 &&
           norm(obstacle.pose().position() - center) < 0.01 &&
           std::abs(wrap_angle(obstacle.yaw - scene.ego.yaw)) < 0.01;
  });
  if (copy == scene.obstacles.end()) return;
  notes.push_back(fmt::format(
      "obstacle {} starts at the ego's very pose; it is dropped as the ego's own drive", copy->id));
  scene.obstacles.erase(copy);
}

void note_dropped(const XmlNode& scenario, const XmlNode& problem,
                  std::vector<std::string>& notes) {
  std::vector<std::string> dropped{"lane markings"};
  if (scenario.find("trafficLight")) dropped.emplace_back("traffic lights");
  if (scenario.find("trafficSign")) dropped.emplace_back("signs other than speed limits");
  if (scenario.find("intersection")) dropped.emplace_back("right of way");
  if (scenario.children("planningProblem").size() > 1) {
    dropped.emplace_back("the other planning problems (see --problem)");
  }
  if (problem.children("goalState").size() > 1) dropped.emplace_back("all goals but the first");
  notes.push_back("dropped: " + join(dropped, ", "));
}

}  // namespace

Vehicle usual_vehicle() {
  Vehicle vehicle = vehicle_preset("car");
  vehicle.name = "commonroad-car";
  vehicle.wheelbase = 2.579;
  vehicle.rear_overhang = 0.831;
  vehicle.front_overhang = 1.098;
  vehicle.width = 1.61;
  vehicle.max_lateral_accel = 6;
  vehicle.max_decel = 8;
  return vehicle;
}

Network read_network(const XmlNode& scenario) {
  const SpeedSigns signs = speed_signs(scenario);
  const std::vector<XmlNode> nodes = scenario.children("lanelet");
  require_within(static_cast<double>(nodes.size()), {1, kMaxLanes}, "the number of lanelets");
  Network network;
  for (const XmlNode& node : nodes) {
    if (!network.by_id.emplace(node.attribute("id"), network.map.lanes.size()).second) {
      node.fail(fmt::format("the id {} is another lanelet's too", in_quotes(node.attribute("id"))));
    }
    network.map.lanes.emplace_back(read_lane(node, signs)).drivable = is_for_cars(node);
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) link_lane(nodes[i], network, network.map.lanes[i]);
  return network;
}

CommonRoadProblem read_problem(const XmlNode& scenario, std::string_view problem) {
  const XmlNode node = problem_node(scenario, problem);
  return {printable(scenario.attribute("benchmarkID")),
          printable(scenario.attribute("commonRoadVersion")), printable(node.attribute("id")),
          scenario.number(scenario.attribute("timeStepSize"), "timeStepSize", {1e-3, 10}),
          read_interval(node.at("initialState").at("time")).min};
}

Scene read_scene(const XmlNode& scenario, std::string_view problem, const Vehicle& vehicle,
                 std::vector<std::string>& notes) {
  const CommonRoadProblem about = read_problem(scenario, problem);
  if (about.version != "2018b" && about.version != "2020a") {
    throw InputError(
        fmt::format("its version is {}; 2018b and 2020a can be read", in_quotes(about.version)));
  }
  const XmlNode node = problem_node(scenario, problem);
  const Clock clock{about.time_step, about.first_step};
  const Network network = read_network(scenario);
  Scene scene = default_scene(vehicle);
  scene.ego = ego_of(node.at("initialState"), vehicle);
  Goal goal = goal_of(node.at("goalState"), network, clock);

  const auto starts = starts_of(network.map, vehicle.body(scene.ego.pose()).center, scene.ego.yaw);
  std::optional<LaneRoute> route = find_route(network.map, starts, goal.places);
  if (!route && !goal.region.empty()) {
    notes.emplace_back("no lanelets lead to the goal, so the route goes straight on");
    goal.region.clear();
  }
  if (!route) route = {{starts.front().lane}, starts.front().fraction};
  const RouteLine line =
      line_of(network.map, *route, 200 + scene.ego.speed * Range{0, 120}.clamp(goal.time));
  scene.road = road_along(network.map, line);
  // A vehicle at rest has no speed to keep.
  const double wish =
      scene.ego.speed >= 1 ? scene.ego.speed : scene.road.speed_limit.value_or(8.333);
  scene.task.speed =
      Range{1, 100}.clamp(goal.speed.clamp(std::min(wish, scene.road.speed_limit.value_or(wish))));
  scene.task.distance = rounded(Range{1, 20'000}.clamp(distance_to(goal, scene, line)), 2);
  notes.push_back(fmt::format(
      "the goal became {} m at {:.3g} m/s from lanelet {}{}; its time and heading do not bind",
      scene.task.distance, scene.task.speed, ids_of(network.map, route->lanes),
      line.lane_changes > 0 ? ", with a fixed lane change" : ""));
  scene.obstacles = read_obstacles(scenario, network, clock, notes);
  drop_copy_of_ego(scene, notes);
  note_dropped(scenario, node, notes);
  return scene;
}

}  // namespace overtake::commonroad
