#include "overtake/simulation/loop/memory.hpp"

#include <algorithm>

namespace overtake::loop {
namespace {

/// Sightings before a thing is worth remembering, and misses before it is given up.
constexpr int kSure = 4;
constexpr int kGone = 5;
// In metres, for a full-size vehicle.
constexpr double kBlindZone = 4;
constexpr double kPlainView = 50;
constexpr double kForgotten = 150;
constexpr double kSameBox = 0.3;

bool covers(const Box& outer, const Box& inner, double tolerance) {
  return std::ranges::all_of(inner.corners(),
                             [&](Vec2 corner) { return distance(outer, corner) <= tolerance; });
}

}  // namespace

std::vector<Obstacle> carried_on(std::vector<Obstacle> obstacles, const Route& route, double dt) {
  if (dt <= 0) return obstacles;
  const Traffic traffic(obstacles, route);
  std::vector<Obstacle> later = obstacles;
  for (const std::size_t i : traffic.moving()) {
    const Pose pose = traffic.pose_at(i, dt);
    for (TimedPose& sample : later[i].trajectory) {
      sample.x += pose.x - later[i].x;
      sample.y += pose.y - later[i].y;
    }
    later[i].x = pose.x;
    later[i].y = pose.y;
    later[i].yaw = pose.yaw;
  }
  return later;
}

bool hides(const Box& box, Vec2 from, Vec2 to) {
  const double length = norm(to - from);
  return length > 0 &&
         separation(box, {mix(from, to, 0.5), (to - from) / length, length / 2, 0}) < 0;
}

std::vector<Obstacle> Memory::obstacles() const {
  std::vector<Obstacle> all;
  all.reserve(items_.size());
  for (const Item& item : items_) all.push_back(item.obstacle);
  return all;
}

std::vector<Obstacle> Memory::at(double t) const {
  return carried_on(obstacles(), world_.route, t - t_);
}

void Memory::replace(double t, const std::vector<Obstacle>& found) {
  t_ = t;
  items_.clear();
  for (const Obstacle& obstacle : found) items_.push_back({obstacle});
}

bool Memory::outlives(Item& item, double t, Vec2 sensor, const std::vector<Obstacle>& found) const {
  const Box box = item.obstacle.box();
  const double range = distance(box, sensor) / world_.scale();
  if (item.sightings < kSure || range > kForgotten) return false;
  const bool moves = item.obstacle.speed > 0;
  const bool near = range < kBlindZone;
  bool hidden = near || range > kPlainView;
  for (const Obstacle& other : found) {
    const Box seen = other.box();
    if (other.id == item.obstacle.id || separation(box, seen) < 0) {
      // From close by only a part shows, and that must not shrink what was seen whole.
      const bool sets_off = !moves && other.speed > 0 && other.id == item.obstacle.id && !near;
      if (!near || moves || sets_off || covers(seen, box, kSameBox * world_.scale())) return false;
    } else if (other.height >= item.obstacle.height.value_or(0) / 2) {
      hidden = hidden || hides(seen, sensor, box.center);
    }
  }
  if (moves && t - item.last_seen > span_) return false;
  return hidden || ++item.misses < kGone;
}

void Memory::add_scan(double t, Vec2 sensor, const std::vector<Obstacle>& found) {
  const std::vector<Obstacle> expected = at(t);
  t_ = t;
  std::vector<Item> items;
  items.reserve(found.size());
  for (const Obstacle& obstacle : found) items.push_back({obstacle, 1, t});
  for (std::size_t i = 0; i < items_.size(); ++i) {
    Item& old = items_[i];
    old.obstacle = expected[i];
    bool seen_again = false;
    for (std::size_t k = 0; k < found.size(); ++k) {
      seen_again = seen_again || found[k].id == old.obstacle.id;
      if (found[k].id == old.obstacle.id) items[k].sightings = old.sightings + 1;
    }
    if (!outlives(old, t, sensor, found)) continue;
    if (seen_again) {
      const auto glimpse = std::ranges::find(items, old.obstacle.id,
                                             [](const Item& item) { return item.obstacle.id; });
      glimpse->obstacle.id += "-part";
      glimpse->sightings = 1;
    }
    items.push_back(old);
  }
  items_ = std::move(items);
}

}  // namespace overtake::loop
