#include "overtake/simulation/lidar_rays.hpp"

#include <algorithm>

namespace overtake {
namespace {

/// Rises with the direction's angle, from 0 to below `count`.
std::size_t wedge_of(Vec2 v, std::size_t count) {
  const double share = v.x / (std::abs(v.x) + std::abs(v.y) + 1e-30);
  const double turn = (v.y < 0 ? 3 + share : 1 - share) / 4;
  return std::min(static_cast<std::size_t>(turn * static_cast<double>(count)), count - 1);
}

/// Where a ray from the origin is within `half` of `middle`, along one axis.
Range crossing(double middle, double half, double ray) {
  const double inverse = 1 / (std::abs(ray) < 1e-12 ? 1e-12 : ray);
  return {middle * inverse - half * std::abs(inverse), middle * inverse + half * std::abs(inverse)};
}

double range_to_solid(const Solid& solid, const Vec3& ray) {
  const Box& box = solid.box;
  const Range along = crossing(dot(box.axis, box.center), box.half_length, dot(box.axis, ray.xy()));
  const Range across =
      crossing(cross(box.axis, box.center), box.half_width, cross(box.axis, ray.xy()));
  const double enter = std::max(along.min, across.min);
  const double leave = std::min(along.max, across.max);
  if (enter > leave) return kInfinity;
  if (enter > 0 && enter * ray.z <= solid.top) return enter;
  if (ray.z >= 0) return kInfinity;
  const double to_top = solid.top / ray.z;
  if (to_top <= 0 || to_top < enter || to_top > leave) return kInfinity;
  return to_top;
}

}  // namespace

RayCaster::RayCaster(const Vec3& origin, const Terrain& terrain, const std::vector<Solid>& solids,
                     const std::vector<KerbPiece>& kerbs)
    : terrain_(terrain),
      uphill_(direction(terrain.foot.yaw)),
      past_foot_(terrain.foot.to_local(origin.xy()).x),
      altitude_(origin.z) {
  for (Solid solid : solids) {
    solid.box.center = solid.box.center - origin.xy();
    solid.top -= origin.z;
    const std::array<Vec2, 4> corners = solid.box.corners();
    for (std::size_t i = 0; i < corners.size(); ++i) {
      add_to_wedges(solids_in_, corners[i], corners[(i + 1) % corners.size()], solids_.size());
    }
    solids_.push_back(solid);
  }
  for (const KerbPiece& kerb : kerbs) {
    kerbs_.push_back({kerb.from - origin.xy(), kerb.to - origin.xy()});
    add_to_wedges(kerbs_in_, kerbs_.back().from, kerbs_.back().to, kerbs_.size() - 1);
  }
}

void RayCaster::add_to_wedges(Wedges& wedges, Vec2 a, Vec2 b, std::size_t shape) {
  if (cross(a, b) < 0) std::swap(a, b);
  const std::size_t last = wedge_of(b, kWedges);
  for (std::size_t wedge = wedge_of(a, kWedges);; wedge = (wedge + 1) % kWedges) {
    if (wedges[wedge].empty() || wedges[wedge].back() != shape) {
      wedges[wedge].push_back(static_cast<std::uint32_t>(shape));
    }
    if (wedge == last) return;
  }
}

/// To the road's surface, raised by `lift` and without bounds.
double RayCaster::range_to_level(const Vec3& ray, double lift) const {
  const double height = altitude_ - lift;
  const double to_flat = height * ray.z < 0 ? -height / ray.z : kInfinity;
  if (terrain_.slope == 0) return to_flat;
  const double run = dot(uphill_, ray.xy());
  const double to_slope = (height - terrain_.slope * past_foot_) / (terrain_.slope * run - ray.z);
  return std::min(past_foot_ + to_flat * run <= 0 ? to_flat : kInfinity,
                  to_slope > 0 && past_foot_ + to_slope * run > 0 ? to_slope : kInfinity);
}

double RayCaster::range_to_ground(const Vec3& ray, std::size_t wedge) const {
  const double to_road = range_to_level(ray, 0);
  if (kerbs_in_[wedge].empty()) return to_road;
  // Past `to_verge` the ray is lower than the verge: it ends there or at the next kerb.
  const double to_verge = range_to_level(ray, terrain_.kerb);
  if (to_verge == kInfinity) return to_road;
  double last_before = 0;
  bool over_verge = false;
  double to_face = kInfinity;
  for (const std::uint32_t i : kerbs_in_[wedge]) {
    const KerbPiece& kerb = kerbs_[i];
    if ((cross(ray.xy(), kerb.from) > 0) == (cross(ray.xy(), kerb.to) > 0)) continue;
    const double outwards = cross(ray.xy(), kerb.to - kerb.from);
    const double range = cross(kerb.from, kerb.to) / outwards;
    if (range > to_verge) {
      if (outwards > 0) to_face = std::min(to_face, range);
    } else if (range > last_before) {
      last_before = range;
      over_verge = outwards > 0;
    }
  }
  return over_verge ? to_verge : std::min(to_face, to_road);
}

RayHit RayCaster::cast(const Vec3& ray) const {
  const std::size_t wedge = wedge_of(ray.xy(), kWedges);
  RayHit hit{range_to_ground(ray, wedge)};
  for (const std::uint32_t i : solids_in_[wedge]) {
    const double range = range_to_solid(solids_[i], ray);
    if (range < hit.range) hit = {range, true};
  }
  return hit;
}

}  // namespace overtake
