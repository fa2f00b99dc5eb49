#include "overtake/report/replay.hpp"

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/report/canvas.hpp"
#include "overtake/report/markup.hpp"
#include "overtake/report/thinning.hpp"

namespace overtake {
namespace {

/// Writes the geometry of one scene to a precision that suits its size.
class Writer : public JsonWriter {
 public:
  explicit Writer(const World& world)
      : origin_(world.scene.ego.position()),
        decimals_(world.scale() < 0.5 ? 3 : 2),
        tolerance_(0.02 * world.scale()) {}

  void place(Vec2 point) {
    number(rounded(point.x - origin_.x, decimals_)).number(rounded(point.y - origin_.y, decimals_));
  }

  void shapes(std::string_view name, Shapes all) {
    key(name).array();
    for (Shape& shape : all) {
      for (Polyline& part : shape.parts) {
        for (Vec2& point : part) point = point - origin_;
      }
      array().text(shape.style).text(path_data(shape.kind, shape.parts, decimals_)).end();
    }
    end();
  }

  /// As few samples as give the states back by linear interpolation.
  void track(std::vector<State> states) {
    for (std::size_t i = 1; i < states.size(); ++i)
      states[i].yaw = states[i - 1].yaw + wrap_angle(states[i].yaw - states[i - 1].yaw);
    const auto error = [&](const State& a, const State& b, const State& between) {
      const double u = (between.t - a.t) / (b.t - a.t);
      const auto off = [&](double State::*member) {
        return std::abs(mix(a.*member, b.*member, u) - between.*member);
      };
      return std::max({norm({off(&State::x), off(&State::y)}) / tolerance_,
                       off(&State::yaw) / 0.004, off(&State::steer) / 0.002,
                       off(&State::speed) / tolerance_});
    };
    key("track").array();
    for (const State& state : thinned(states, error)) {
      array().number(rounded(state.t, 3));
      place(state.position());
      number(rounded(state.yaw, 3))
          .number(rounded(state.steer, 4))
          .number(rounded(state.speed, 2))
          .end();
    }
    end();
  }

 private:
  Vec2 origin_;
  int decimals_;
  double tolerance_;
};

double duration_of(std::span<const Story> stories) {
  double duration = 0;
  for (const Story& story : stories) {
    duration =
        std::max(duration, story.metrics ? story.motion.states.back().t
                                         : story.scene.task.distance / story.world->cruise_speed());
    for (const Moment& moment : story.moments) duration = std::max(duration, moment.t);
  }
  return std::min(duration, kMaxDuration);
}

void write_traffic(Writer& json, const World& world, double duration) {
  json.key("traffic").array();
  for (const std::size_t i : world.traffic.moving()) {
    const double start = std::max(0.0, world.traffic.appears_at(i));
    if (start > duration) continue;
    const double end = std::max(duration, start + 0.1);
    const std::size_t steps = std::min<std::size_t>(step_count(end - start, 0.1), 5000);
    std::vector<State> states;
    for (std::size_t k = 0; k <= steps; ++k) {
      const double t = mix(start, end, static_cast<double>(k) / static_cast<double>(steps));
      const Pose pose = world.traffic.pose_at(i, t);
      states.push_back({t, pose.x, pose.y, pose.yaw});
    }
    const Obstacle& obstacle = world.scene.obstacles[i];
    json.object().key("id").text(shortened(obstacle.id, 24)).key("body").array();
    json.number(obstacle.length / 2).number(obstacle.length / 2).number(obstacle.width).end();
    json.track(std::move(states));
    json.end();
  }
  json.end();
}

void write_moment(Writer& json, const Moment& moment) {
  json.object().key("t").number(rounded(moment.t, 3)).key("text").text(moment.caption);
  if (moment.spot) {
    json.key("spot").array();
    json.place(*moment.spot);
    json.end();
  }
  json.end();
}

/// The lasting marks of the moments: the tightest gap, and the body where a path was rejected.
Shapes marks_of(const Story& story) {
  Shapes marks;
  for (const Moment& moment : story.moments) {
    if (moment.gap)
      marks.push_back({"gap", Shape::Kind::kLines, {{moment.gap->from, moment.gap->to}}});
    if (moment.kind == Moment::Kind::kRejection)
      marks.push_back(
          {"rejected", Shape::Kind::kAreas, vehicle_outline(story.scene.vehicle.body(moment.ego))});
  }
  return marks;
}

}  // namespace

std::string stage_json(std::span<const Story> stories, const FlatScan& scan) {
  const World& world = *stories.front().world;
  const double duration = duration_of(stories);
  const View view = overview_of(stories);
  Writer json(world);
  json.object()
      .key("duration")
      .number(rounded(duration, 3))
      .key("setting")
      .text(setting_of(world.scene));
  json.key("lane").number(world.scene.road.lane_width).key("yaw").number(rounded(view.frame.yaw));
  json.key("extent").array();
  for (const Range& range : {view.extent.x, view.extent.y})
    json.number(rounded(range.min, 2)).number(rounded(range.max, 2));
  json.end();
  Ground ground = ground_of(world, stretch_of(stories), scan);
  json.shapes("below", std::move(ground.below));
  json.shapes("above", std::move(ground.above));
  json.key("parked").array();
  for (const std::size_t i : world.traffic.parked()) {
    json.object().key("id").text(shortened(world.scene.obstacles[i].id, 24)).key("at").array();
    json.place(world.scene.obstacles[i].pose().position());
    json.end().end();
  }
  json.end();
  write_traffic(json, world, duration);
  return json.end().take();
}

std::string take_json(const Story& story) {
  const Vehicle& vehicle = story.scene.vehicle;
  Writer json(*story.world);
  json.object().key("outcome").text(story.outcome).key("figures").text(story.figures);
  json.key("reason").text(story.reason).key("failed").flag(story.metrics && !story.metrics->pass);
  json.key("overhangs").flag(story.metrics && story.metrics->overhang_depth > 0.0);
  json.key("body")
      .array()
      .number(vehicle.rear_overhang)
      .number(rounded(vehicle.front()))
      .number(vehicle.width)
      .end();
  Shapes shapes = sketches_of(story);
  for (const Shapes& more : {paths_of(story), marks_of(story)})
    shapes.insert(shapes.end(), more.begin(), more.end());
  std::erase_if(shapes, [](const Shape& shape) { return shape.style == "driven"; });
  json.shapes("shapes", std::move(shapes));
  json.track(story.motion.states);
  json.key("moments").array();
  for (const Moment& moment : story.moments) write_moment(json, moment);
  json.end().key("events").array();
  if (story.scene.run) {
    for (const Event& event : story.scene.run->events)
      write_moment(json, {.t = event.t, .caption = describe(event)});
  }
  return json.end().end().take();
}

Replay replay_of(const Scene& scene) {
  const Story story(scene);
  return {stage_json({&story, 1}, {}), take_json(story)};
}

}  // namespace overtake
