#include "overtake/formats/bag/locator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "overtake/core/text.hpp"

namespace overtake::bag {
namespace {

/// How much earlier or later than a cloud its poses may have been logged, in seconds.
constexpr double kLoggingSlack = 3.0;
/// The child in the tree of the pose topic; no frame of a message starts like it.
constexpr const char* kBody = "\nbody";

std::vector<const Topic*> topics_with(const Recording& recording, Content content) {
  std::vector<const Topic*> topics;
  for (const Topic& topic : recording.topics()) {
    if (content_of(topic) == content && topic.messages > 0) topics.push_back(&topic);
  }
  return topics;
}

std::vector<std::string> names_in(const std::vector<const Topic*>& topics) {
  std::vector<std::string> names;
  names.reserve(topics.size());
  for (const Topic* topic : topics) names.push_back(topic->name);
  return names;
}

std::vector<const Topic*> pose_topics(const Recording& recording, const std::string& source) {
  if (source == "tf" || source == "none") return {};
  std::vector<const Topic*> topics = topics_with(recording, Content::kOdometry);
  if (source.empty() && !topics.empty()) return topics;
  for (const Topic* topic : topics_with(recording, Content::kPose)) {
    const bool is_command = topic->name.find("goal") != std::string::npos ||
                            topic->name.find("initial") != std::string::npos;
    if (!source.empty() || !is_command) topics.push_back(topic);
  }
  if (source.empty()) return topics;
  for (const Topic* topic : topics) {
    if (topic->name == source || topic->name == "/" + source) return {topic};
  }
  std::vector<std::string> known = names_in(topics);
  known.insert(known.end(), {"tf", "none"});
  throw InputError(unknown_name("source of poses", source, known));
}

bool is_world_frame(const std::string& name) {
  return name == "map" || name == "odom" || name == "world";
}

/// A point at the origin means "no return", and would become an obstacle if it were moved.
void move_points(PointCloud& cloud, const Transform& new_from_old) {
  constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  std::ranges::replace(cloud.points, Vec3{}, Vec3{kNone, kNone, kNone});
  transform_cloud(cloud, new_from_old);
}

}  // namespace

Locator::Locator(Recording& recording, PoseChoice choice)
    : recording_(recording),
      choice_(std::move(choice)),
      candidates_(pose_topics(recording, choice_.source)) {
  read(topics_with(recording_, Content::kStaticTransforms), {-kInfinity, kInfinity});
}

void Locator::load(const Range& time) {
  tree_.forget_motion();
  poses_.forget_motion();
  std::vector<const Topic*> topics = topics_with(recording_, Content::kTransforms);
  if (candidates_.size() == 1) topics.push_back(candidates_.front());
  if (choice_.source != "none" || choice_.frame != "sensor")
    read(topics, time.grown(kLoggingSlack));
}

void Locator::read(const std::vector<const Topic*>& topics, const Range& time) {
  const auto add = [&](const Message& message) {
    std::vector<StampedTransform> transforms;
    try {
      transforms = decode_transforms(message);
    } catch (const InputError&) {
      ++unreadable_;
    }
    const Content content = content_of(message.topic);
    for (const StampedTransform& each : transforms) {
      if (content == Content::kStaticTransforms) {
        tree_.add_fixed(each);
      } else if (content == Content::kTransforms) {
        tree_.add_moving(each);
      } else {
        if (!first_pose_) first_pose_ = each;
        poses_.add_moving({each.time, each.parent, kBody, each.parent_from_child});
      }
    }
  };
  recording_.read(
      topics, time, [](double) { return true; }, add);
}

std::string Locator::vehicle_frame(const std::string& sensor) const {
  for (const std::string& name : {std::string("base_link"), std::string("base_footprint"),
                                  first_pose_ ? first_pose_->child : ""}) {
    if (!name.empty() && tree_.connects(name, sensor)) return name;
  }
  for (const std::string& frame : tree_.ancestry(sensor)) {
    if (is_world_frame(frame)) break;
    if (tree_.moves(frame) || frame.ends_with("/base_link")) return frame;
  }
  return sensor;
}

std::string Locator::map_frame_above(const std::string& frame) const {
  if (choice_.map_frame.empty()) {
    return tree_.connects("map", frame) ? "map" : tree_.ancestry(frame).back();
  }
  if (tree_.connects(choice_.map_frame, frame)) return choice_.map_frame;
  throw InputError(fmt::format("tf does not lead from {} to the map frame {}; it has {}",
                               in_quotes(frame), in_quotes(choice_.map_frame),
                               in_quotes(join(tree_.frames(), " "))));
}

Locator::Chain Locator::chain_for(const std::string& sensor) const {
  const std::string vehicle = vehicle_frame(sensor);
  Chain chain{choice_.frame.empty() ? vehicle
                                    : (choice_.frame == "sensor" ? sensor : choice_.frame)};
  if (!tree_.connects(chain.points, sensor)) {
    throw InputError(fmt::format("tf does not lead from {} to {}; it has {}", in_quotes(sensor),
                                 in_quotes(chain.points), in_quotes(join(tree_.frames(), " "))));
  }
  if (choice_.source == "none") return chain;
  const std::vector<std::string> above = tree_.ancestry(vehicle);
  const bool moves_in_tf = std::ranges::any_of(above, [&](auto& f) { return tree_.moves(f); });
  const bool in_world = std::ranges::any_of(above, is_world_frame);
  const bool by_tf = choice_.source.empty() && (in_world || (moves_in_tf && !first_pose_));
  if (choice_.source == "tf" || by_tf) {
    chain.map = map_frame_above(vehicle);
  } else if (first_pose_) {
    chain.body = tree_.connects(first_pose_->child, sensor) ? first_pose_->child : vehicle;
    chain.map = map_frame_above(first_pose_->parent);
  }
  return chain;
}

void Locator::announce(const std::string& sensor, const Chain& chain) const {
  const Listener& listener = recording_.listener();
  std::string text = fmt::format("points are in the frame {}", in_quotes(chain.points));
  if (chain.points != sensor) text += fmt::format(", moved there from {}", in_quotes(sensor));
  if (chain.map.empty()) {
    listener.note(text + "; they have no pose");
  } else {
    listener.note(fmt::format("{}; poses are in {}, from {}", text, in_quotes(chain.map),
                              chain.body.empty() ? "tf" : candidates_.front()->name));
  }
  if (chain.map.empty() && candidates_.size() > 1) {
    listener.warn("several topics have poses; choose one with --pose: " +
                  join(names_in(candidates_), ", "));
  }
  if (chain.map.empty() && candidates_.size() == 1) {
    listener.warn(candidates_.front()->name + " has no pose that was logged near these clouds");
  }
  if (!chain.body.empty() && chain.body == sensor && first_pose_->child != sensor &&
      sensor != "base_link") {
    listener.warn(
        fmt::format("tf does not say where {} is on the vehicle, so its pose is taken to "
                    "be the vehicle's",
                    in_quotes(sensor)));
  }
}

std::optional<Transform> Locator::map_from_points(const Chain& chain, double time) const {
  if (chain.body.empty()) return tree_.lookup(chain.map, chain.points, time);
  const auto map_from_parent = tree_.lookup(chain.map, first_pose_->parent, time);
  const auto parent_from_body = poses_.lookup(first_pose_->parent, kBody, time);
  const auto body_from_points = tree_.lookup(chain.body, chain.points, time);
  if (!map_from_parent || !parent_from_body || !body_from_points) return std::nullopt;
  return *map_from_parent * *parent_from_body * *body_from_points;
}

PointCloud Locator::place(StampedCloud stamped, double logged) {
  const std::string& sensor = stamped.frame;
  PointCloud& cloud = stamped.cloud;
  // The source of poses is settled when there first is one.
  if (!chains_.contains(sensor) || chains_[sensor].map.empty()) {
    const Chain fresh = chain_for(sensor);
    if (!chains_.contains(sensor) || !fresh.map.empty()) announce(sensor, fresh);
    chains_[sensor] = fresh;
  }
  const Chain& chain = chains_[sensor];
  const auto is_placed_at = [&](double time) {
    return tree_.lookup(chain.points, sensor, time) &&
           (chain.map.empty() || map_from_points(chain, time));
  };
  double time = *cloud.info.time;
  if (!is_placed_at(time) && std::abs(time - logged) > kLoggingSlack && is_placed_at(logged)) {
    time = logged;
    ++by_logged_time_;
  }
  const auto points_from_sensor = tree_.lookup(chain.points, sensor, time);
  if (points_from_sensor && chain.points != sensor) {
    move_points(cloud, *points_from_sensor);
    if (is_world_frame(sensor)) cloud.info.cloud_from_sensor = {};
  }
  if (points_from_sensor && !chain.map.empty()) {
    cloud.info.map_from_cloud = map_from_points(chain, time);
  }
  without_pose_ += is_placed_at(time) ? 0 : 1;
  return std::move(cloud);
}

void Locator::finish() const {
  const auto warn = [&](std::size_t count, std::string_view what) {
    if (count > 0) recording_.listener().warn(fmt::format("{}: {}", what, count));
  };
  warn(unreadable_, "pose messages that could not be read");
  warn(by_logged_time_, "frames stamped on another clock, and placed by their time of logging");
  warn(without_pose_, "frames with no pose, since no transform is near their time");
}

}  // namespace overtake::bag
