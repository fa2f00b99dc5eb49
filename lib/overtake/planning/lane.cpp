#include "overtake/planning/lane.hpp"

#include <algorithm>

namespace overtake {
namespace {

constexpr double kEdgeMargin = 0.12;
constexpr double kLongestMerge = 1000;  ///< In wheelbases.

/// Each value becomes the mean of the extremes around it, which is smooth and nowhere less far out.
std::vector<double> eased(const std::vector<double>& values, std::ptrdiff_t reach) {
  const auto around = [&](const std::vector<double>& of, std::ptrdiff_t half, auto combine) {
    std::vector<double> result;
    result.reserve(of.size());
    for (std::ptrdiff_t i = 0; i < std::ssize(of); ++i) {
      Range range{0, 0};
      double sum = 0;
      for (std::ptrdiff_t k = i - half; k <= i + half; ++k) {
        const double value = of[std::clamp<std::ptrdiff_t>(k, 0, std::ssize(of) - 1)];
        range.include(value);
        sum += value;
      }
      result.push_back(combine(range, sum / static_cast<double>(2 * half + 1)));
    }
    return result;
  };
  const auto extreme = [](const Range& range, double) { return range.min + range.max; };
  const auto mean = [](const Range&, double value) { return value; };
  return around(around(around(values, reach, extreme), reach / 2, mean), reach / 2, mean);
}

/// Whether the body is well inside the road all along `axle`, on the lane's centre. It is much
/// cheaper than `swing_at`, and errs towards false.
bool has_room_to_spare(const World& world, const Range& axle) {
  const Vehicle& vehicle = world.vehicle;
  const Range stretch{axle.min - vehicle.rear_overhang, axle.max + vehicle.front()};
  double curvature = 0;
  const std::size_t steps = step_count(stretch.size(), vehicle.length() / 4);
  for (std::size_t i = 0; i <= steps; ++i) {
    const double s =
        mix(stretch.min, stretch.max, static_cast<double>(i) / static_cast<double>(steps));
    curvature = std::max(curvature, std::abs(world.line.at(s).curvature));
  }
  const double swing = curvature * square(vehicle.length());  // Twice what an arc gives, or more.
  const Range room = world.route.narrowest(stretch);
  return std::min(-room.min, room.max) > vehicle.width / 2 + swing + kEdgeMargin * world.scale();
}

}  // namespace

Swing swing_at(const World& world, RoadPoint rear_axle) {
  const Vehicle& vehicle = world.vehicle;
  const Pose pose = world.route.pose_at(rear_axle);
  const auto offset_of = [&](double ahead, double side) {
    const Vec2 point = pose.to_world({ahead, side * vehicle.width / 2});
    return world.line.project(point, rear_axle.s + ahead).offset - rear_axle.offset;
  };
  Swing swing{.axles = {-vehicle.width / 2, vehicle.width / 2}};
  for (const double side : {-1.0, 1.0}) {
    swing.axles.include(offset_of(vehicle.wheelbase, side));
    swing.body.include(offset_of(vehicle.front(), side));
    swing.body.include(offset_of(-vehicle.rear_overhang, side));
  }
  swing.body.include(swing.axles);
  return swing;
}

Range offsets_on_road(const World& world, double s, const Swing& swing) {
  const Vehicle& vehicle = world.vehicle;
  const Range wheels = world.route.narrowest({s, s + vehicle.wheelbase});
  const Range body =
      world.route.narrowest({s - vehicle.rear_overhang, s + vehicle.front()}, Surface::kSweepable);
  return {std::max(wheels.min - swing.axles.min, body.min - swing.body.min),
          std::min(wheels.max - swing.axles.max, body.max - swing.body.max)};
}

LaneLine::LaneLine(const World& world, double until)
    : start_(world.start.s), step_(world.vehicle.length() / 4) {
  constexpr std::size_t kBatch = 32;
  bool spacious = false;
  for (std::size_t i = 0; i <= step_count(until - start_, step_) + 2; ++i) {
    const double s = start_ + static_cast<double>(i) * step_;
    if (i % kBatch == 0) spacious = has_room_to_spare(world, {s, s + kBatch * step_});
    if (spacious) {
      offsets_.push_back(0);
      continue;
    }
    const Range room = offsets_on_road(world, s, swing_at(world, {s, 0}));
    const Range roomy = room.grown(-kEdgeMargin * world.scale());
    const double wanted = room.empty() ? 0 : (roomy.empty() ? room.middle() : roomy.clamp(0));
    offsets_.push_back(
        std::clamp(wanted, -world.scene.road.lane_width / 2, world.scene.road.lane_width / 2));
  }
  offsets_ = eased(offsets_, 6);

  const double h = step_ / 100;
  const Lateral ego = ego_lateral(world);
  error_ = {ego.offset - settled(start_),
            ego.slope - (settled(start_ + h) - settled(start_ - h)) / (2 * h),
            ego.bend - (settled(start_ + h) - 2 * settled(start_) + settled(start_ - h)) / (h * h)};
  // A quintic's curvature peaks at 5.8 shift / length^2, and at 3.9 slope / length.
  const Vehicle& vehicle = world.vehicle;
  const double speed = std::max(world.scene.ego.speed, world.cruise_speed());
  const double curvature =
      std::min(vehicle.max_curvature(), vehicle.max_lateral_accel / square(speed)) / 2;
  merge_length_ = std::max({2 * vehicle.wheelbase, 1.5 * speed,
                            std::sqrt(5.8 * std::abs(error_.offset) / curvature),
                            3.9 * std::min(std::abs(error_.slope), 1.0) / curvature});
  merge_length_ = std::min(merge_length_, kLongestMerge * vehicle.wheelbase);
}

double LaneLine::settled(double s) const {
  // A cubic B-spline.
  const double place = (s - start_) / step_;
  const double u = place - std::floor(place);
  const auto at = [&](double shift) {
    return offsets_[static_cast<std::size_t>(
        std::clamp(std::floor(place) + shift, 0.0, static_cast<double>(offsets_.size() - 1)))];
  };
  const double v = 1 - u;
  return (at(-1) * v * v * v + at(0) * (4 - 3 * u * u * (1 + v)) +
          at(1) * (4 - 3 * v * v * (1 + u)) + at(2) * u * u * u) /
         6;
}

double LaneLine::merge(double s) const {
  const double u = (s - start_) / merge_length_;
  if (u >= 1) return 0;
  return square(1 - u) * (1 - u) *
         (error_.offset * (1 + 3 * u + 6 * u * u) + error_.slope * merge_length_ * u * (1 + 3 * u) +
          error_.bend * square(merge_length_ * u) / 2);
}

double LaneLine::joined_at() const {
  const bool on_it = std::abs(error_.offset) + std::abs(error_.slope) * merge_length_ < step_ / 4;
  return start_ + (on_it ? 0 : merge_length_);
}

double pull_out_gap(const World& world, double shift) {
  // Two arcs, at two thirds of the tightest curvature.
  const double radius = 1.5 / world.vehicle.max_curvature();
  return 2 * std::sqrt(radius * std::abs(shift)) + world.scene.task.clearance;
}

}  // namespace overtake
