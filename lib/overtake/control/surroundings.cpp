#include "overtake/control/surroundings.hpp"

#include <algorithm>

#include "overtake/safety/clearance.hpp"

namespace overtake {
namespace {

// A cell has one flag for each slice of time, and one for what only the wheels can hit.
constexpr int kSlices = 31;
constexpr double kSlice = Surroundings::kHorizon / kSlices;
constexpr OccupancyGrid::Flags kLow = 1U << kSlices;
constexpr OccupancyGrid::Flags kAlways = kLow - 1;

/// From a point to the centre of its cell, at most, in cells.
constexpr double kCellError = 0.71;

}  // namespace

Surroundings::Surroundings(const World& world, double cell_size)
    : world_(world),
      grid_(cell_size),
      radius_(world.vehicle.width / 2 + world.scene.task.clearance + kCellError * cell_size),
      follows_(world.scene.obstacles.size()) {
  add_probes({-world.vehicle.rear_overhang, world.vehicle.front()}, kAlways);
  add_probes({0, world.vehicle.wheelbase}, kLow);
  for (const std::size_t i : world.traffic.moving()) follows_[i] = follows_ego(world, i);
}

void Surroundings::add_probes(const Range& part, OccupancyGrid::Flags flags) {
  const Range axis = part.grown(-std::min(world_.vehicle.width, part.size()) / 2);
  const std::size_t steps = step_count(axis.size(), 1.5 * radius_);
  for (std::size_t i = 0; i <= steps; ++i) {
    probes_.push_back(
        {mix(axis.min, axis.max, static_cast<double>(i) / static_cast<double>(steps)), flags});
  }
}

void Surroundings::draw(std::size_t obstacle, Box box, OccupancyGrid::Flags flags) {
  // What starts inside the zone does not forbid moving, only coming much nearer.
  const double at_start = distance(world_.body_facing(obstacle, world_.scene.ego.pose()),
                                   world_.traffic.box_at(obstacle, 0));
  const double room = world_.vehicle.width / 2 + at_start;
  const double error = kCellError * grid_.cell_size();
  const bool starts_inside = world_.traffic.appears_at(obstacle) <= 0 && room < radius_ + error;
  const double radius = starts_inside ? room - error : radius_;
  grid_.mark({origin_.to_local(box.center), Pose{0, 0, origin_.yaw}.to_local(box.axis),
              box.half_length + radius, box.half_width + radius},
             flags);
}

void Surroundings::draw_moving(std::size_t obstacle, double t, double distance) {
  const Traffic& traffic = world_.traffic;
  Box from = traffic.box_at(obstacle, t);
  const Vec2 place = origin_.to_local(from.center);
  if (t < traffic.appears_at(obstacle) || (follows_[obstacle] && place.x < 0) ||
      norm(place) > distance + from.radius() + kHorizon * traffic.top_speed(obstacle)) {
    return;
  }
  for (int slice = 0; slice < kSlices; ++slice) {
    const Box to = traffic.box_at(obstacle, t + (slice + 1) * kSlice);
    const Vec2 travel = to.center - from.center;
    const Vec2 axis = from.axis + to.axis;
    const Vec2 unit = squared_norm(axis) > 1 ? axis / norm(axis) : from.axis;
    draw(
        obstacle,
        {mix(from.center, to.center, 0.5), unit, from.half_length + std::abs(dot(unit, travel)) / 2,
         from.half_width + std::abs(cross(unit, travel)) / 2},
        1U << slice);
    from = to;
  }
}

void Surroundings::look(const Pose& origin, double t, double distance) {
  origin_ = origin;
  grid_.clear();
  const double reach = distance + world_.vehicle.length() + 2 * radius_;
  Bounds area;
  area.include(origin.position());
  world_.traffic.for_each_parked_in(area.grown(reach), [&](std::size_t obstacle, const Box& box) {
    draw(obstacle, box, world_.is_low(obstacle) ? kLow : kAlways);
  });
  for (const std::size_t obstacle : world_.traffic.moving()) draw_moving(obstacle, t, reach);
}

bool Surroundings::blocks(Vec2 position, Vec2 heading, double later) const {
  const OccupancyGrid::Flags then =
      kLow | 1U << std::min(static_cast<int>(later / kSlice), kSlices - 1);
  return std::ranges::any_of(probes_, [&](const Probe& probe) {
    return (grid_.at(position + probe.ahead * heading) & probe.flags & then) != 0;
  });
}

}  // namespace overtake
