#include "overtake/perception/tracker.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/geometry/box_index.hpp"

namespace overtake {
namespace {

/// Sightings from which on a track's velocity is known.
constexpr std::size_t kSettled = 3;
constexpr std::size_t kMostSightings = 30;

/// How far a box may be from where its track should be.
constexpr double kGate = 0.6;
/// Fewer points than this cannot show that something moves.
constexpr std::size_t kFewestMovingPoints = 5;

bool has_length(ObjectClass kind) { return size_of(kind).safe_length > 0; }

bool is_road_user(ObjectClass kind) { return has_length(kind) || kind == ObjectClass::kPedestrian; }

bool can_move(const Detection& object) {
  const double size = 2 * std::max(object.seen.half_length, object.seen.half_width);
  return is_road_user(object.kind) || (!object.is_piece && object.points >= kFewestMovingPoints &&
                                       object.height.max > 0.5 && size > 3 * kColumnSize);
}

Box moved_on(Box box, const Track& track, double time) {
  box.center = box.center + (time - track.sightings.back().time) * track.velocity;
  return box;
}

/// Low for boxes that overlap, have like centres and sizes, and for a track that has lasted.
double mismatch(const Track& track, const Detection& object, double time) {
  const Box seen = moved_on(track.latest.seen, track, time);
  const Box whole = moved_on(track.latest.box, track, time);
  const double apart =
      std::min(norm(seen.center - object.seen.center), norm(whole.center - object.box.center));
  return distance(whole, object.seen) + 0.5 * apart +
         std::abs(std::log(object.box.radius() / whole.radius())) +
         (time - track.sightings.back().time) + 0.6 / static_cast<double>(track.hits);
}

/// Grows the seen box along one axis to `half` on each side, from the end that is known. If neither
/// is, it stays as near to `expected` as it can.
void grow_axis(Box& box, const Detection& object, std::size_t side, double half, Vec2 expected) {
  const double missing = 2 * (half - (side == 0 ? box.half_length : box.half_width));
  if (missing <= 0) return;
  const Edge ahead = object.edges[side];
  const Edge behind = object.edges[side + 2];
  double forwards =
      std::clamp(dot(expected - box.center, side_normal(box, side)) + missing / 2, 0.0, missing);
  if (ahead != behind && std::max(ahead, behind) == Edge::kFace)
    forwards = ahead < behind ? missing : 0;
  push_side(box, side, forwards);
  push_side(box, side + 2, missing - forwards);
}

/// A vehicle is as large as the most that has been seen of it, however little is in view now.
void remember_size(Track& track, Detection& object, double time) {
  const Detection& before = track.latest;
  if (dot(before.seen.axis, object.seen.axis) < 0.95) return;
  Vec2& half = track.half_size;
  half.x = std::max(half.x, std::min(before.seen.half_length, object.seen.half_length));
  half.y = std::max(half.y, std::min(before.seen.half_width, object.seen.half_width));
  const auto shows_ends = [](const Detection& of) {
    return of.edges[0] != Edge::kHidden && of.edges[2] != Edge::kHidden &&
           2 * of.seen.half_length >= size_of(of.kind).least_length;
  };
  track.ends_seen |= shows_ends(before) && shows_ends(object);
  const bool was_assumed = before.length_assumed && !shows_ends(object);
  object.length_assumed = !track.ends_seen && (object.length_assumed || was_assumed);
  const double assumed = std::max(object.box.half_length, was_assumed ? before.box.half_length : 0);
  const double half_width = std::max(half.y, object.box.half_width);
  // With nothing better to go by, the hidden part is where this scan alone would put it.
  const Vec2 expected =
      was_assumed || track.ends_seen ? moved_on(before.box, track, time).center : object.box.center;
  const Vec2 beside = half_width > half.y ? object.box.center : expected;
  object.box = object.seen;
  grow_axis(object.box, object, 0, object.length_assumed ? std::max(assumed, half.x) : half.x,
            expected);
  grow_axis(object.box, object, 1, half_width, beside);
}

/// A glimpse does not undo what a camera, or several better views, have shown.
bool keeps_class(const Track& track, const Detection& object) {
  const Detection& before = track.latest;
  if (before.named_by_camera || object.named_by_camera) return !object.named_by_camera;
  const bool is_lesser =
      has_length(before.kind) ? !has_length(object.kind) : !is_road_user(object.kind);
  return track.hits >= kSettled && is_road_user(before.kind) && is_lesser && !object.is_piece &&
         object.seen.radius() < 1.4 * before.box.radius();
}

/// Adds to a new sighting what the track knows of its class and size.
void recall(Track& track, Detection& object, double time) {
  const Detection& before = track.latest;
  const bool is_glimpse = keeps_class(track, object);
  if (is_glimpse) {
    object.kind = before.kind;
    object.named_by_camera = before.named_by_camera;
  }
  if (!has_length(before.kind) || !has_length(object.kind)) {
    track.half_size = {};
    track.ends_seen = false;
    return;
  }
  if (is_glimpse || std::abs(dot(before.seen.axis, object.seen.axis)) > 0.7)
    align_axis(object, before.seen.axis);
  remember_size(track, object, time);
}

bool any_overlaps(const std::vector<Obstacle>& obstacles, const Box& box) {
  return std::ranges::any_of(obstacles, [&](const Obstacle& obstacle) {
    const Box other = obstacle.box();
    return other.radius() > 0.7 * box.radius() && other.contains(box.center);
  });
}

}  // namespace

const MethodInfo& tracker_info() {
  static const MethodInfo info{
      "track",
      "follows obstacles from scan to scan",
      {{"window", "s", {0.2, 10}, 1, "how far back the sightings reach that give a speed"},
       {"min_speed", "m/s", {0, 10}, 0.4, "anything slower is parked"},
       {"max_speed", "m/s", {0, 100}, 30, "the fastest that a new vehicle is looked for"},
       {"memory",
        "s",
        {0, 60},
        0.6,
        "how long a road user that is out of sight stays in the scene"}}};
  return info;
}

Obstacle to_obstacle(const Detection& object, std::size_t number, Vec2 velocity) {
  Detection turned{.seen = object.box, .box = object.box};
  Box& box = turned.box;
  const double speed = norm(velocity);
  if (speed > 0) {
    align_axis(turned, velocity);
    // A vehicle goes where it points. Anything else gets a box that points where it goes.
    const Vec2 heading = velocity / speed;
    if (!has_length(object.kind) || dot(heading, box.axis) < 0.94) {
      box = {box.center, heading, box.reach(heading), box.reach(left_of(heading))};
    }
  }
  return {.id = fmt::format("obstacle-{}", number),
          .x = rounded(box.center.x, 3),
          .y = rounded(box.center.y, 3),
          .yaw = rounded(yaw_of(box.axis), 4),
          .length = rounded(2 * box.half_length, 3),
          .width = rounded(2 * box.half_width, 3),
          .height = rounded(std::max(object.height.max, 0.01), 3),
          .speed = rounded(dot(velocity, box.axis), 3),
          .class_name = std::string(size_of(object.kind).name),
          .length_assumed = object.length_assumed};
}

Tracker::Tracker(const Params& params) : params_(with_defaults(tracker_info().params, params)) {}

std::vector<std::optional<std::size_t>> Tracker::associate(const std::vector<Detection>& objects,
                                                           double time) const {
  struct Pair {
    double cost = 0;
    std::size_t track = 0;
    std::size_t object = 0;
  };
  std::vector<Bounds> bounds;
  bounds.reserve(objects.size());
  for (const Detection& object : objects) bounds.push_back(bounds_of(object.seen));
  const BoxIndex index(bounds);
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const Track& track = tracks_[i];
    const bool may_be_fast = track.hits < kSettled && has_length(track.latest.kind);
    const double gate = kGate + (may_be_fast ? params_["max_speed"] * (time - time_) : 0);
    const Box expected = moved_on(track.latest.box, track, time);
    index.for_each_in(bounds_of(expected).grown(gate), [&](std::size_t k) {
      if (within(expected, objects[k].seen, has_length(objects[k].kind) ? gate : kGate)) {
        pairs.push_back({mismatch(track, objects[k], time), i, k});
      }
    });
  }
  std::ranges::stable_sort(pairs, {}, &Pair::cost);
  std::vector<std::optional<std::size_t>> track_of(objects.size());
  std::vector<bool> taken(tracks_.size());
  for (const Pair& pair : pairs) {
    if (taken[pair.track] || track_of[pair.object]) continue;
    taken[pair.track] = true;
    track_of[pair.object] = pair.track;
  }
  return track_of;
}

void Tracker::extend(Track& track, Detection object, double time, Vec2 ego_velocity) const {
  object.columns = {};
  if (track.hits > 0) recall(track, object, time);
  std::vector<Sighting>& sightings = track.sightings;
  while (
      sightings.size() >= kMostSightings ||
      (sightings.size() >= kSettled && time - sightings.front().time > params_["window"] + 1e-3)) {
    sightings.erase(sightings.begin());
  }
  sightings.push_back({time, object.seen, object.edges, object.may_be_trace});
  track.velocity = can_move(object) ? proven_velocity(sightings, track.velocity, ego_velocity,
                                                      params_["min_speed"])
                                    : Vec2{};
  if (norm(track.velocity) > 2 * params_["max_speed"]) track.velocity = {};
  track.latest = std::move(object);
  ++track.hits;
}

std::vector<Obstacle> Tracker::update(std::vector<Detection> objects, double time,
                                      Vec2 ego_velocity) {
  if (!(time > time_)) {
    throw InputError(fmt::format("its time, {} s, must be later than the {} s of the frame before",
                                 time, time_));
  }
  const double memory = params_["memory"];
  std::erase_if(tracks_, [&](const Track& track) {
    const double patience = track.hits >= kSettled && can_move(track.latest) ? memory + 1 : 0.25;
    return time_ - track.sightings.back().time > patience;
  });
  const std::vector<std::optional<std::size_t>> track_of = associate(objects, time);
  time_ = time;

  std::vector<Obstacle> obstacles;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    Track& track = track_of[i] ? tracks_[*track_of[i]] : tracks_.emplace_back(Track{++started_});
    extend(track, std::move(objects[i]), time, ego_velocity);
    obstacles.push_back(to_obstacle(track.latest, track.number, track.velocity));
  }
  for (const Track& track : tracks_) {
    const double unseen = time - track.sightings.back().time;
    const bool is_missed =
        track.hits >= kSettled && is_road_user(track.latest.kind) && !track.latest.is_piece;
    if (unseen == 0 || unseen > memory || !is_missed) continue;
    Detection expected = track.latest;
    expected.box = moved_on(expected.box, track, time);
    if (!any_overlaps(obstacles, expected.box))
      obstacles.push_back(to_obstacle(expected, track.number, track.velocity));
  }
  return obstacles;
}

}  // namespace overtake
