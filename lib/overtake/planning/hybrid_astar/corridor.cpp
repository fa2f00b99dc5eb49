#include "overtake/planning/hybrid_astar/corridor.hpp"

#include <algorithm>

#include "overtake/safety/edges.hpp"
#include "overtake/scene/occupancy.hpp"

namespace overtake::hybrid {
namespace {

constexpr double kStationSpacing = 0.5;
constexpr double kStartTolerance = 0.005;

/// From a box to a point, with the distance as its room. That is negative inside the box.
Contact way_out(const Box& box, Vec2 point) {
  const Vec2 local = box.to_local(point);
  const Vec2 beyond{std::abs(local.x) - box.half_length, std::abs(local.y) - box.half_width};
  const Vec2 ahead = std::copysign(1.0, local.x) * box.axis;
  const Vec2 aside = std::copysign(1.0, local.y) * left_of(box.axis);
  if (beyond.x > 0 && beyond.y > 0) {
    return {norm(beyond), point, (beyond.x * ahead + beyond.y * aside) / norm(beyond)};
  }
  return beyond.x > beyond.y ? Contact{beyond.x, point, ahead} : Contact{beyond.y, point, aside};
}

}  // namespace

Corridor::Corridor(const World& of, const Range& stretch, double margin) : world(of) {
  const Range reached = stretch.grown(2 * world.vehicle.length() + world.scene.task.clearance);
  add_stations(reached, margin);
  add_obstacles(reached, margin);
}

void Corridor::add_stations(const Range& stretch, double margin) {
  first_s_ = stretch.min;
  spacing_ = kStationSpacing * world.scale();
  const double at_start = edge_room(world, world.scene.ego.pose(), world.start.s).room -
                          kStartTolerance * world.scale();
  for (std::size_t i = 0; i <= step_count(stretch.size(), spacing_); ++i) {
    const double s = first_s_ + static_cast<double>(i) * spacing_;
    const double lengths_on = (s - world.start.s) / world.vehicle.length();
    const double kept = mix(std::min(at_start, margin), margin, std::clamp(lengths_on - 2, 0., 1.));
    const Range around = Range{s, s}.grown(spacing_);
    stations_.push_back({world.line.at(s), world.route.narrowest(around).grown(-kept),
                         world.route.narrowest(around, Surface::kSweepable).grown(-kept)});
  }
}

void Corridor::add_obstacles(const Range& stretch, double margin) {
  std::vector<Bounds> bounds;
  for (const Occupancy& one : occupancies_in(world, stretch)) {
    if (std::abs(one.speed) >= kStandstill) continue;
    const Box box = world.traffic.box_at(one.obstacle, 0);
    const double at_start = distance(world.body_facing(one.obstacle, world.scene.ego.pose()), box) -
                            kStartTolerance * world.scale();
    const double needed = std::max(std::min(world.scene.task.clearance + margin, at_start), 1e-6);
    obstacles_.push_back({box, needed, world.is_low(one.obstacle)});
    bounds.push_back(bounds_of(box));
    most_needed_ = std::max(most_needed_, needed);
  }
  index_ = BoxIndex(bounds);
}

std::size_t Corridor::station_near(double s) const {
  const auto last = static_cast<double>(stations_.size() - 1);
  return static_cast<std::size_t>(std::clamp((s - first_s_) / spacing_ + 0.5, 0.0, last));
}

Corridor::Place Corridor::locate(Vec2 point, double near_s) const {
  for (int hop = 0;; ++hop) {
    const std::size_t i = station_near(near_s);
    const LinePoint& line = stations_[i].line;
    const double ahead = dot(line.tangent, point - line.position);
    const double aside = cross(line.tangent, point - line.position);
    const double along = ahead / std::max(1 - line.curvature * aside, 0.2);
    near_s = first_s_ + static_cast<double>(i) * spacing_ + along;
    if (std::abs(along) > spacing_ && hop < 4) continue;
    const double turn = line.curvature * along;
    return {{near_s, aside - turn * ahead / 2},
            line.tangent + turn * left_of(line.tangent),
            line.yaw + turn,
            line.curvature};
  }
}

Range Corridor::edges_at(double s, Range Station::*surface) const {
  const std::size_t i = std::min(station_near(s - spacing_ / 2), stations_.size() - 2);
  const double u = std::clamp((s - first_s_) / spacing_ - static_cast<double>(i), 0.0, 1.0);
  const Range& before = stations_[i].*surface;
  const Range& after = stations_[i + 1].*surface;
  return {mix(before.min, after.min, u), mix(before.max, after.max, u)};
}

template <class Test>
bool Corridor::any_edge_contact(const Box& body, double s, Test&& test) const {
  const Vehicle& vehicle = world.vehicle;
  const Vec2 axle = body.center - (body.half_length - vehicle.rear_overhang) * body.axis;
  // The middle of a side counts too, since the inner edge of a bend bulges into it.
  for (const double ahead :
       {vehicle.front(), -vehicle.rear_overhang, vehicle.wheelbase, vehicle.wheelbase / 2, 0.0}) {
    const bool overhangs = ahead < 0 || ahead > vehicle.wheelbase;
    for (const double side : {1.0, -1.0}) {
      const Vec2 point = axle + ahead * body.axis + side * body.half_width * left_of(body.axis);
      const Place place = locate(point, s + ahead);
      const Range edges = edges_at(place.s, overhangs ? &Station::sweepable : &Station::drivable);
      const double room = side > 0 ? edges.max - place.offset : place.offset - edges.min;
      if (test(Contact{room, point, -side * left_of(place.tangent), true})) return true;
    }
  }
  return false;
}

Box Corridor::part_facing(const Standing& standing, const Box& body) const {
  if (!standing.is_low) return body;
  const Vehicle& vehicle = world.vehicle;
  return {body.center + (vehicle.rear_overhang - vehicle.front_overhang) / 2 * body.axis, body.axis,
          vehicle.wheelbase / 2, body.half_width};
}

bool Corridor::fits(const Pose& pose, double s, double slack) const {
  const Box body = world.vehicle.body(pose);
  auto too_near = [&](std::size_t i) {
    const Standing& standing = obstacles_[i];
    return within(part_facing(standing, body), standing.box,
                  std::max(standing.needed - slack, 1e-6));
  };
  return !index_.any_in(bounds_of(body).grown(most_needed_), too_near) &&
         !any_edge_contact(body, s, [&](const Contact& edge) { return edge.room < -slack; });
}

void Corridor::find_contacts(const Pose& pose, double s, double reach,
                             std::vector<Contact>& found) const {
  found.clear();
  const auto keep = [&](const Contact& contact) {
    if (contact.room < reach) found.push_back(contact);
    return false;
  };
  const Box body = world.vehicle.body(pose);
  any_edge_contact(body, s, keep);
  index_.for_each_in(bounds_of(body).grown(most_needed_ + reach), [&](std::size_t i) {
    const Standing& standing = obstacles_[i];
    const Box part = part_facing(standing, body);
    if (separation(part, standing.box) >= standing.needed + reach) return;
    for (const Vec2 corner : part.corners()) {
      const Contact out = way_out(standing.box, corner);
      keep({out.room - standing.needed, corner, out.normal});
    }
    for (const Vec2 corner : standing.box.corners()) {
      const Contact out = way_out(part, corner);
      keep({out.room - standing.needed, corner, -out.normal});
    }
  });
}

std::vector<double> Corridor::rooms_across(double s, const std::vector<double>& offsets,
                                           double reach) const {
  const double radius = world.vehicle.width / 2;
  const Range edges = edges_at(s, &Station::drivable).grown(-radius);
  std::vector<double> rooms;
  rooms.reserve(offsets.size());
  for (const double offset : offsets) {
    rooms.push_back(std::min({reach, edges.max - offset, offset - edges.min}));
  }
  const LinePoint line = world.line.at(s);
  Bounds area;
  area.include(line.beside(offsets.front()));
  area.include(line.beside(offsets.back()));
  index_.for_each_in(area.grown(radius + most_needed_ + reach), [&](std::size_t i) {
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      const double gap = distance(obstacles_[i].box, line.beside(offsets[k]));
      rooms[k] = std::min(rooms[k], gap - radius - obstacles_[i].needed);
    }
  });
  return rooms;
}

double sharpest_curvature(const World& world, double s) {
  const Vehicle& vehicle = world.vehicle;
  const double slowest_squared =
      square(world.scene.ego.speed) - vehicle.max_decel * std::max(s - world.start.s, 0.0);
  return std::min(0.95 * vehicle.max_curvature(),
                  0.9 * vehicle.max_lateral_accel / std::max(slowest_squared, 1e-9));
}

}  // namespace overtake::hybrid
