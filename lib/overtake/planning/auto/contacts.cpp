#include "overtake/planning/auto/contacts.hpp"

#include <algorithm>

namespace overtake::automatic {
namespace {

constexpr double kEdgeBerth = 0.25;

/// Keeps the lower convex hull: for any move, one of those is the tightest.
void keep_hull(std::vector<Contact>& contacts) {
  std::ranges::sort(contacts, {}, &Contact::lever);
  std::size_t kept = 0;
  for (const Contact next : contacts) {
    const auto on_top = [&] {
      const Contact& a = contacts[kept - 2];
      const Contact& b = contacts[kept - 1];
      return cross({b.lever - a.lever, b.room - a.room},
                   {next.lever - a.lever, next.room - a.room}) <= 1e-3;
    };
    while (kept >= 2 && on_top()) --kept;
    contacts[kept++] = next;
  }
  contacts.resize(kept);
}

void add_edges(const World& world, const Placement& place, double margin,
               std::array<SideLimits, 2>& limits) {
  const Vehicle& vehicle = world.vehicle;
  const Vec2 axis = direction(place.pose.yaw);
  for (const double ahead :
       {-vehicle.rear_overhang, 0.0, vehicle.wheelbase / 2, vehicle.wheelbase, vehicle.front()}) {
    const bool overhang = ahead < 0 || ahead > vehicle.wheelbase;
    const Vec2 middle = place.pose.position() + ahead * axis;
    const RoadPoint foot = world.line.project(middle, place.s + ahead);
    const LinePoint line = world.line.at(foot.s);
    const double along = std::max(dot(line.tangent, axis), 0.3);
    const double across = cross(line.tangent, axis);
    for (const Side side : {Side::kLeft, Side::kRight}) {
      const double half = sign_of(side) * vehicle.width / 2;
      const double s = foot.s - half * across;
      const Range edges = world.route.narrowest(
          Range{s, s}.grown(place.step / 2), overhang ? Surface::kSweepable : Surface::kDrivable);
      const double offset = foot.offset + half * along - line.curvature * square(half * across) / 2;
      const double room = side == Side::kLeft ? edges.max - offset : offset - edges.min;
      const double lever = ahead * along - half * across;
      SideLimits& limit = limits[static_cast<std::size_t>(side)];
      limit.needed.push_back({lever, room - margin});
      limit.wanted.push_back({lever, room - kEdgeBerth * world.scale()});
    }
  }
}

/// Adds the points of the box's outline that are abreast of the body, or so near its ends that the
/// distance round the corner counts.
void add_box(const World& world, const Placement& place, const Neighbour& neighbour,
             std::vector<Contact>& contacts) {
  const double distance = neighbour.distance;
  const Vehicle& vehicle = world.vehicle;
  const Range body =
      (neighbour.low ? Range{0, vehicle.wheelbase} : Range{-vehicle.rear_overhang, vehicle.front()})
          .grown(place.step / 2);
  const Box frame{place.pose.position(), direction(place.pose.yaw)};
  std::array<Vec2, 4> corners = neighbour.box.corners();
  for (Vec2& corner : corners) corner = frame.to_local(corner);
  const double cosine = std::max(std::cos(place.heading), 0.3);
  const auto add = [&](Vec2 point) {
    const double beyond = std::abs(point.x - body.clamp(point.x));
    if (beyond > distance) return;
    const double room = sign_of(neighbour.side) * point.y - vehicle.width / 2 -
                        std::sqrt(square(distance) - square(beyond));
    contacts.push_back({point.x / cosine, room / cosine});
  };
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2 a = corners[i];
    const Vec2 b = corners[(i + 1) % corners.size()];
    add(a);
    // Only the sides that face the ego's.
    if (sign_of(neighbour.side) * (b.x - a.x) <= 0) continue;
    // On a slanting side, the nearest point to a corner of the body is a little beyond that corner.
    const double slant = distance * std::abs(b.y - a.y) / norm(b - a);
    for (const double x : {body.min - slant, body.min, body.max, body.max + slant}) {
      if ((a.x < x) != (b.x < x)) add(mix(a, b, (x - a.x) / (b.x - a.x)));
    }
  }
}

}  // namespace

std::array<SideLimits, 2> limits_at(const World& world, const Placement& place,
                                    const std::vector<Neighbour>& neighbours, double edge_margin) {
  std::array<SideLimits, 2> limits;
  for (SideLimits& limit : limits) {
    limit.needed.reserve(16);
    limit.wanted.reserve(16);
  }
  add_edges(world, place, edge_margin, limits);
  for (const Neighbour& neighbour : neighbours) {
    SideLimits& limit = limits[static_cast<std::size_t>(neighbour.side)];
    add_box(world, place, neighbour, neighbour.needed ? limit.needed : limit.wanted);
  }
  for (SideLimits& limit : limits) {
    keep_hull(limit.needed);
    keep_hull(limit.wanted);
  }
  return limits;
}

}  // namespace overtake::automatic
