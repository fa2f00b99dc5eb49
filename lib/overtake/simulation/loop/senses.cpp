#include "overtake/simulation/loop/senses.hpp"

#include <algorithm>

namespace overtake::loop {
namespace {

/// Malayjerdi et al. 2022: from 6 m behind to 10 m ahead, 2 m deep and 2 m high. In the vehicle's
/// frame.
Box return_box(const World& world, Side side) {
  const double scale = world.scale();
  return {{2 * scale, sign_of(side) * (world.vehicle.width / 2 + scale)}, {1, 0}, 8 * scale, scale};
}

std::string points_beside(const World& world, const PointCloud& cloud, Side side) {
  constexpr int kFewestPoints = 3;
  const Box box = return_box(world, side);
  const Field& heights = *cloud.field(kHeightField);
  int count = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    if (box.contains(cloud.points[i].xy()) && heights.value(i) <= 2 * world.scale()) ++count;
  }
  return count < kFewestPoints ? "" : "lidar points";
}

/// Past the end of the known road nobody knows how it bends. A vehicle out there that draws nearer
/// is taken to come down the passing lane, and not to cut straight across the country.
void expect_on_road(const World& world, Obstacle& obstacle) {
  if (obstacle.speed == 0 || !obstacle.trajectory.empty()) return;
  const Vec2 position = obstacle.pose().position();
  const LinePoint end = world.line.at(world.route.end());
  const double away = norm(end.position - position);
  if (dot(direction(obstacle.yaw), end.position - position) <= 0 || away < world.route.widest())
    return;
  const RoadPoint foot = world.line.project(position);
  const bool beyond = foot.s > world.route.end() ||
                      std::abs(foot.offset) > std::max(0.7 * away, world.route.widest());
  if (!beyond) return;
  const Road& road = world.scene.road;
  const Pose pose =
      world.route.pose_at({world.route.end() + away, sign_of(road.passing_side) * road.lane_width});
  obstacle.x = pose.x;
  obstacle.y = pose.y;
  obstacle.yaw = wrap_angle(pose.yaw + kPi);
}

}  // namespace

Senses::Senses(const World& truth, const DriveOptions& options, const Params& params)
    : truth_(truth),
      params_(params),
      memory_(truth, params["memory"]),
      random_(options.planning.seed, 1) {
  if (options.perception == Perception::kTruth) return;
  lidar_.emplace(truth, options.rig.empty() ? single_lidar(truth.vehicle) : options.rig,
                 LidarSettings{.range_noise = params["range_noise"],
                               .max_range = params.find("range").value_or(kInfinity),
                               .seed = options.planning.seed});
  Scene setting{.vehicle = truth.vehicle, .road = truth.scene.road, .ego = truth.scene.ego};
  setting.road.assumed = false;
  perceiver_.emplace(setting, PerceiverSettings{.tracker = {{"memory", 0}}});
}

std::vector<Obstacle> Senses::present_obstacles(const State& ego) const {
  std::vector<Obstacle> seen;
  for (std::size_t i = 0; i < truth_.scene.obstacles.size(); ++i) {
    if (ego.t < truth_.traffic.appears_at(i)) continue;
    const Box box = truth_.traffic.box_at(i, ego.t);
    if (distance(box, ego.position()) > params_.find("range").value_or(kInfinity)) continue;
    const Obstacle& real = truth_.scene.obstacles[i];
    const Vec2 velocity = truth_.traffic.velocity_at(i, ego.t);
    const double yaw = yaw_of(box.axis);
    Obstacle& obstacle = seen.emplace_back(Obstacle{real.id,
                                                    box.center.x,
                                                    box.center.y,
                                                    yaw,
                                                    real.length,
                                                    real.width,
                                                    real.height,
                                                    norm(velocity),
                                                    {},
                                                    real.class_name});
    // A speed alone cannot say that it moves sideways or backward.
    if (dot(velocity, box.axis) < std::cos(15 * kDegree) * obstacle.speed) {
      obstacle.trajectory = {{0, box.center.x, box.center.y, yaw},
                             {1, box.center.x + velocity.x, box.center.y + velocity.y, yaw}};
    }
  }
  return seen;
}

std::string Senses::vehicle_beside(const State& ego, Side side) const {
  Box box = return_box(truth_, side);
  box = {ego.pose().to_world(box.center), direction(ego.yaw), box.half_length, box.half_width};
  for (std::size_t i = 0; i < truth_.scene.obstacles.size(); ++i) {
    if (ego.t < truth_.traffic.appears_at(i) || truth_.is_low(i)) continue;
    if (separation(box, truth_.traffic.box_at(i, ego.t)) <= 0) return truth_.scene.obstacles[i].id;
  }
  return "";
}

Senses::Frame Senses::take(const State& ego, const Pose& believed) {
  Frame frame{ego.t, believed.position()};
  std::optional<PointCloud> cloud;
  if (lidar_) {
    cloud = lidar_->scan(ego.pose(), ego.t);
    cloud->info.map_from_cloud = transform_from_pose(believed, 0);
    filters_.apply(*cloud);
  }
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const std::string vehicle = vehicle_beside(ego, side);
    std::string& found = frame.seen.beside[static_cast<std::size_t>(side)];
    found = cloud ? points_beside(truth_, *cloud, side) : vehicle;
    if (found.empty() && !vehicle.empty() && params_.is_on("camera"))
      found = "a vehicle that the camera sees";
  }
  frame.seen.obstacles =
      cloud ? perceiver_->observe(std::move(*cloud)).obstacles : present_obstacles(ego);
  return frame;
}

const Surroundings& Senses::sense(const State& ego, const Pose& believed) {
  // The sensors were running before the start, so the first scan is there at once.
  const bool first = ego.t == 0;
  const bool lost = random_.chance(params_["drop_rate"]) && !first;
  dropped_ += lost ? 1 : 0;
  if (!lost && (first || ego.t <= params_.find("scans_end").value_or(kInfinity)))
    under_way_.push_back(take(ego, believed));
  if (!first && ego.t <= params_["scan_delay"]) latest_arrival_ = ego.t;
  while (!under_way_.empty() &&
         (first || under_way_.front().t + params_["scan_delay"] <= ego.t + 1e-6)) {
    Frame& frame = under_way_.front();
    if (lidar_) {
      memory_.add_scan(frame.t, frame.sensor, frame.seen.obstacles);
    } else {
      memory_.replace(frame.t, frame.seen.obstacles);
    }
    seen_.beside = frame.seen.beside;
    latest_arrival_ = ego.t;
    under_way_.pop_front();
  }
  seen_.obstacles = memory_.at(ego.t);
  const double padding = lidar_ ? params_.find("padding").value_or(0.1 * truth_.scale()) : 0;
  for (Obstacle& obstacle : seen_.obstacles) {
    expect_on_road(truth_, obstacle);
    obstacle.length += 2 * padding;
    obstacle.width += 2 * padding;
  }
  seen_.has_shadows = lidar_.has_value();
  seen_.age = ego.t - latest_arrival_;
  return seen_;
}

}  // namespace overtake::loop
