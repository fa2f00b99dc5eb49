#include "overtake/formats/maps/commonroad_obstacles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/maps/cover.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake::commonroad {
namespace {

/// Where an obstacle may be at some time steps.
struct Placing {
  Range steps;
  std::vector<Polyline> positions;
  Range yaw;

  [[nodiscard]] bool is_exact() const {
    return positions.size() == 1 && positions[0].size() == 1 && yaw.size() == 0;
  }
  [[nodiscard]] Pose pose() const { return {positions[0][0].x, positions[0][0].y, yaw.min}; }
};

/// Boxes over time: `tracks[i][k]` is box i at `steps[k]`.
struct Motion {
  std::vector<double> steps;
  std::vector<std::vector<Box>> tracks;
};

Polyline flattened(const std::vector<Polyline>& parts) {
  Polyline points;
  for (const Polyline& part : parts) points.insert(points.end(), part.begin(), part.end());
  return points;
}

/// The states of an obstacle. One with no orientation heads as its velocity does, or as before.
std::vector<Placing> placings_of(const XmlNode& obstacle, const Network& network) {
  std::vector<XmlNode> states = obstacle.children("initialState");
  for (const XmlNode& trajectory : obstacle.children("trajectory")) {
    for (const XmlNode& state : trajectory.children("state")) states.push_back(state);
  }
  std::vector<Placing> placings;
  for (const XmlNode& state : states) {
    Placing placing{read_interval(state.at("time")), read_region(state.at("position"), network),
                    placings.empty() ? Range{0, 0} : placings.back().yaw};
    if (const auto yaw = state.find("orientation")) {
      placing.yaw = read_interval(*yaw);
    } else if (const auto sideways = state.find("velocityY")) {
      const double heading =
          yaw_of({read_interval(state.at("velocity")).middle(), read_interval(*sideways).middle()});
      placing.yaw = {heading, heading};
    }
    if (placing.positions.size() > 1 || placing.positions[0].size() > 4) {
      const auto corners = box_around(flattened(placing.positions)).corners();
      placing.positions = {{corners.begin(), corners.end()}};
    }
    placings.push_back(std::move(placing));
  }
  return placings;
}

Motion rigid_motion(const std::vector<Polyline>& shape, const std::vector<Placing>& placings,
                    const XmlNode& obstacle) {
  std::map<double, Pose> poses;
  for (const Placing& placing : placings)
    poses[placing.steps.min] = poses[placing.steps.max] = placing.pose();
  if (poses.empty()) poses[0] = {};
  Motion motion;
  for (const auto& [step, pose] : poses) motion.steps.push_back(step);
  for (const Polyline& part : shape) {
    for (const Box& box : cover_polygon(part)) {
      if ((motion.tracks.size() + 1) * poses.size() > kMaxTrajectorySamples) {
        obstacle.fail(fmt::format("it needs over {} samples, the limit", kMaxTrajectorySamples));
      }
      std::vector<Box>& track = motion.tracks.emplace_back();
      for (const auto& [step, pose] : poses) {
        track.push_back({pose.to_world(box.center), direction(pose.yaw + yaw_of(box.axis)),
                         box.half_length, box.half_width});
      }
    }
  }
  return motion;
}

/// The corners of a box that holds the shape at every pose that the placing allows.
Polyline swept_by(const Box& shape, const Placing& placing) {
  constexpr int kTurns = 8;
  const double turn = std::min(placing.yaw.size(), 2 * kPi) / kTurns;
  Polyline points;
  for (const Vec2 position : placing.positions.front()) {
    for (int i = 0; i <= kTurns; ++i) {
      for (const Vec2 corner : shape.corners()) {
        const Pose pose{position.x, position.y, placing.yaw.min + i * turn};
        points.push_back(pose.to_world(corner / std::cos(turn / 2)));
      }
    }
  }
  const auto corners = box_around(points, direction(placing.yaw.middle())).corners();
  return {corners.begin(), corners.end()};
}

/// For uncertain states and occupancy sets.
Motion region_motion(const std::vector<Polyline>& shape, const std::vector<Placing>& placings,
                     const XmlNode& obstacle, const Network& network) {
  std::vector<std::pair<Range, Polyline>> regions;
  const Box body = shape.empty() ? Box{} : box_around(flattened(shape));
  regions.reserve(placings.size());
  for (const Placing& placing : placings)
    regions.emplace_back(placing.steps, swept_by(body, placing));
  for (const XmlNode& set : obstacle.children("occupancySet")) {
    for (const XmlNode& occupancy : set.children("occupancy")) {
      regions.emplace_back(read_interval(occupancy.at("time")),
                           flattened(read_region(occupancy.at("shape"), network)));
    }
  }
  if (regions.empty()) obstacle.fail("the obstacle has no state and no occupancy");
  if (regions.size() > 2'000) obstacle.fail("it has over 2000 uncertain states, the limit");
  std::set<double> steps;
  for (const auto& [during, points] : regions) steps.insert({during.min, during.max});
  Vec2 axis = direction(placings.empty() ? 0 : placings.front().yaw.middle());
  std::vector<Box> boxes;
  for (const double step : steps) {
    std::vector<Polyline> parts;
    for (const auto& [during, points] : regions) {
      if (during.contains(step)) parts.push_back(points);
    }
    axis = boxes.emplace_back(box_around(flattened(parts), axis)).axis;
  }
  return {{steps.begin(), steps.end()}, cover_changing_box(boxes)};
}

Obstacle obstacle_of(const std::vector<Box>& track, const std::vector<double>& steps,
                     const Clock& clock) {
  Obstacle obstacle;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double t = rounded(clock.seconds(steps[i]));
    if (!obstacle.trajectory.empty() && t <= obstacle.trajectory.back().t) continue;
    obstacle.trajectory.push_back({t, rounded(track[i].center.x), rounded(track[i].center.y),
                                   rounded(yaw_of(track[i].axis))});
  }
  obstacle.x = obstacle.trajectory.front().x;
  obstacle.y = obstacle.trajectory.front().y;
  obstacle.yaw = obstacle.trajectory.front().yaw;
  obstacle.length = std::max(rounded(2 * track.front().half_length), 0.01);
  obstacle.width = std::max(rounded(2 * track.front().half_width), 0.01);
  return obstacle;
}

bool is_moving(const XmlNode& obstacle) {
  const std::optional<XmlNode> role = obstacle.find("role");
  return role ? role->text() == "dynamic"
              : obstacle.name() == "dynamicObstacle" || obstacle.name() == "phantomObstacle";
}

/// The speed of a moving obstacle that has only its first state.
double lone_speed(const XmlNode& obstacle) {
  const std::optional<XmlNode> state = obstacle.find("initialState");
  const std::optional<XmlNode> speed = state ? state->find("velocity") : std::nullopt;
  return speed && is_moving(obstacle) ? Range{0, 150}.clamp(read_interval(*speed).middle()) : 0;
}

class Reader {
 public:
  Reader(const Network& network, const Clock& clock) : network_(network), clock_(clock) {}

  void add(const XmlNode& node) {
    const std::string id = printable(node.attribute("id"));
    if (id.empty() || id.find('#') != std::string::npos || !ids_.insert(id).second) {
      node.fail(fmt::format("the obstacle's id {} is missing or is another's", in_quotes(id)));
    }
    const std::vector<Polyline> shape = node.name() == "phantomObstacle"
                                            ? std::vector<Polyline>{}
                                            : read_region(node.at("shape"), network_);
    if (!shape.empty() && node.name() != "environmentObstacle")
      static_cast<void>(node.at("initialState"));
    const std::vector<Placing> placings = placings_of(node, network_);
    const bool rigid = !shape.empty() && !node.find("occupancySet") &&
                       std::ranges::all_of(placings, &Placing::is_exact);
    const Motion motion = rigid ? rigid_motion(shape, placings, node)
                                : region_motion(shape, placings, node, network_);
    if (!rigid) regions_.push_back(id);
    const bool is_box = rigid && shape.size() == 1 && node.at("shape").find("rectangle");
    if (rigid && !is_box) covered_.push_back(id);
    if (motion.steps.size() > 1) ends_.include(clock_.seconds(motion.steps.back()));
    for (std::size_t i = 0; i < motion.tracks.size(); ++i) {
      add_box(obstacle_of(motion.tracks[i], motion.steps, clock_), node);
      obstacles_.back().id = motion.tracks.size() == 1 ? id : fmt::format("{}#{}", id, i + 1);
    }
  }

  std::vector<Obstacle> finish(std::vector<std::string>& notes) && {
    const auto tell = [&](std::vector<std::string> ids, std::string_view what) {
      if (ids.size() > 8) ids[7] = fmt::format("and {} more", ids.size() - 7);
      ids.resize(std::min<std::size_t>(ids.size(), 8));
      if (!ids.empty()) notes.push_back(fmt::format("{}: {}", what, join(ids, " ")));
    };
    tell(covered_, "circles, polygons and groups are covered by boxes");
    tell(regions_, "uncertain states and occupancy sets are covered by boxes at each time step");
    if (!ends_.empty()) {
      notes.push_back(
          fmt::format("moving obstacles are given up to {:.1f} s at most; after its last "
                      "state each keeps its velocity",
                      ends_.max));
    }
    return std::move(obstacles_);
  }

 private:
  void add_box(Obstacle obstacle, const XmlNode& node) {
    const std::optional<XmlNode> type = node.find("type");
    if (type) obstacle.class_name = type->text() == "bicycle" ? "cyclist" : printable(type->text());
    if (obstacle.trajectory.size() == 1) {
      const TimedPose first = obstacle.trajectory.front();
      obstacle.speed = lone_speed(node);
      const Vec2 next = first.pose().to_world({obstacle.speed, 0});
      obstacle.trajectory.push_back({first.t + 1, next.x, next.y, first.yaw});
      if (!is_moving(node) || first.t == 0) obstacle.trajectory.clear();
    }
    samples_ += obstacle.trajectory.size();
    if (obstacles_.size() == kMaxObstacles || samples_ > kMaxTrajectorySamples) {
      node.fail(fmt::format("the obstacles need over {} boxes or {} samples, the limit",
                            kMaxObstacles, kMaxTrajectorySamples));
    }
    obstacles_.push_back(std::move(obstacle));
  }

  const Network& network_;
  const Clock& clock_;
  std::vector<Obstacle> obstacles_;
  std::set<std::string> ids_;
  std::vector<std::string> covered_;
  std::vector<std::string> regions_;
  Range ends_;
  std::size_t samples_ = 0;
};

}  // namespace

std::vector<Obstacle> read_obstacles(const XmlNode& scenario, const Network& network,
                                     const Clock& clock, std::vector<std::string>& notes) {
  Reader reader(network, clock);
  for (const XmlNode& node : scenario.children()) {
    if (node.name() == "obstacle" || node.name().ends_with("Obstacle")) reader.add(node);
  }
  return std::move(reader).finish(notes);
}

}  // namespace overtake::commonroad
