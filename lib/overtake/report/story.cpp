#include "overtake/report/story.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/evaluation/evaluate.hpp"
#include "overtake/report/markup.hpp"
#include "overtake/safety/clearance.hpp"
#include "overtake/safety/edges.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {
namespace {

std::vector<State> states_to_show(const Scene& scene) {
  if (scene.run) return scene.run->states;
  if (scene.plan) return states_of(scene.plan->points, scene.vehicle);
  return {scene.ego};
}

Moment moment_at(const Story& story, double t, std::string caption,
                 Moment::Kind kind = Moment::Kind::kPassing) {
  return {
      .kind = kind, .t = t, .ego = story.motion.state_at(t).pose(), .caption = std::move(caption)};
}

std::optional<Moment> violation_moment(const Story& story) {
  const std::optional<Plan>& plan = story.scene.plan;
  const bool failed = story.metrics && !story.metrics->violations.empty();
  if (!failed && !(plan && plan->violation)) return std::nullopt;
  const Violation& violation = failed ? story.metrics->violations.front() : *plan->violation;
  const bool rejected = !failed && !plan->rejected.empty();
  if (!failed && !rejected && !violation.position) return std::nullopt;
  Moment moment = moment_at(story, violation.t.value_or(story.motion.states.back().t),
                            "refused: " + violation.kind, Moment::Kind::kRefusal);
  if (failed) {
    moment.kind = Moment::Kind::kFailure;
    moment.caption = "fails: " + violation.kind;
  } else if (rejected) {
    moment.kind = Moment::Kind::kRejection;
    moment.caption = "rejected: " + violation.kind;
    moment.ego = point_at_time(plan->rejected, moment.t).pose();
  }
  moment.spot = violation.position.value_or(moment.ego.position());
  return moment;
}

void add_tightest(const Story& story, std::vector<Moment>& moments) {
  const World& world = *story.world;
  const std::optional<Approach> nearest = closest_approach(world, story.motion);
  if (nearest) {
    moments.push_back(moment_at(story, nearest->t,
                                fmt::format("tightest: {:.2f} m to {}", nearest->gap.distance,
                                            world.scene.obstacles[nearest->obstacle].id),
                                Moment::Kind::kTightest));
    moments.back().gap = nearest->gap;
  }
  const EdgeReport edges = check_edges(world, story.motion);
  const double room = edges.tightest.room;
  if (nearest && room > std::min(nearest->gap.distance, 0.15 * world.scale())) return;
  moments.push_back(
      moment_at(story, edges.tightest_t,
                fmt::format("{:.2f} m to the {} edge", room, name_of(edges.tightest.side)),
                nearest ? Moment::Kind::kPassing : Moment::Kind::kTightest));
  moments.back().gap = Gap{room, edges.tightest.position, edges.tightest.position};
}

void add_deepest_overhang(const Story& story, std::vector<Moment>& moments) {
  EdgeRoom deepest{.room = -0.01 * story.world->scale()};
  std::optional<double> when;
  for (std::size_t i = 0; i < story.motion.states.size(); ++i) {
    const State& state = story.motion.states[i];
    const EdgeRoom edge = story.world->route.room(story.scene.vehicle.body(state.pose()),
                                                  story.motion.places[i].s, Surface::kDrivable);
    if (edge.room >= deepest.room) continue;
    deepest = edge;
    when = state.t;
  }
  if (when)
    moments.push_back(moment_at(story, *when, fmt::format("{:.2f} m off the road", -deepest.room)));
}

void add_lane_changes(const Story& story, std::vector<Moment>& moments) {
  const std::vector<State>& states = story.motion.states;
  Range outside;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (std::abs(story.motion.places[i].offset) > story.world->lane_slack())
      outside.include(states[i].t);
  }
  if (!outside.empty() && outside.min > states.front().t)
    moments.push_back(moment_at(story, outside.min, "pulls out"));
  if (!outside.empty() && outside.max < states.back().t)
    moments.push_back(moment_at(story, outside.max, "back in lane"));
}

std::vector<Moment> moments_of(const Story& story) {
  std::vector<Moment> moments;  // The most telling first.
  if (!story.metrics) return moments;
  if (const std::optional<Moment> violation = violation_moment(story))
    moments.push_back(*violation);
  add_tightest(story, moments);
  add_deepest_overhang(story, moments);
  if (!story.scene.plan || story.scene.plan->decision != Decision::kKeep)
    add_lane_changes(story, moments);
  if (moments.size() > 4) moments.resize(4);
  std::ranges::stable_sort(moments, {}, &Moment::t);
  return moments;
}

std::string outcome_of(const Scene& scene, const Metrics& metrics) {
  return fmt::format("{} · {}{} · {}", scene.plan ? name_of(scene.plan->decision) : "closed loop",
                     metrics.pass ? "pass" : "FAIL", scene.run ? "" : " (plan only)",
                     metrics.done ? "reaches its goal" : "ends short");
}

std::string figures_of(const Metrics& metrics) {
  std::vector<std::string> parts;
  const auto add = [&](std::string_view name, Metrics::Figure figure, std::string_view unit) {
    if (figure) parts.push_back(fmt::format("{} {:.2f} {}", name, *figure, unit));
  };
  add("clearance", metrics.min_clearance, "m");
  add("edge", metrics.min_edge_clearance, "m");
  add("peak steering", metrics.peak_steer, "rad");
  add("lateral", metrics.peak_lateral_accel, "m/s²");
  if (metrics.swept_area_off_road > 0.005) add("off the road", metrics.swept_area_off_road, "m²");
  return join(parts, " · ");
}

Method planner_of(const Scene& scene) {
  if (scene.plan)
    return {scene.plan->planner.empty() ? "plan" : scene.plan->planner, scene.plan->params};
  if (scene.run) return scene.run->planner.name.empty() ? Method{"run"} : scene.run->planner;
  return {"no plan"};
}

std::string controller_of(const Scene& scene) {
  if (scene.run) return scene.run->controller.name;
  return scene.plan ? scene.plan->controller.name : "";
}

/// The planner's name, and what sets the result apart from others of that planner.
std::string label_of(const Scene& scene, const std::vector<Scene>& results) {
  const Method planner = planner_of(scene);
  std::vector<std::string> parts{planner.name};
  const auto add = [&](const std::string& part) {
    if (!part.empty() && parts.size() < 4 && std::ranges::count(parts, part) == 0)
      parts.push_back(part);
  };
  for (const Scene& other : results) {
    if (other.vehicle.name != scene.vehicle.name) add(scene.vehicle.name);
    const Method rival = planner_of(other);
    if (rival.name != planner.name || other.vehicle != scene.vehicle) continue;
    if (controller_of(other) != controller_of(scene)) add(controller_of(scene));
    if (scene.run && other.run && scene.run->model.name != other.run->model.name)
      add(scene.run->model.name);
    for (const auto& [name, value] : planner.params) {
      if (rival.params.find(name) != value) add(fmt::format("{}={:.3g}", name, value));
    }
  }
  return join(parts, " ");
}

}  // namespace

Story::Story(const Scene& of)
    : scene(of), world(std::make_unique<World>(of)), motion(*world, states_to_show(of)) {
  if (!scene.plan && !scene.run) return;
  metrics = evaluate(*world);
  moments = moments_of(*this);
  outcome = outcome_of(scene, *metrics);
  figures = figures_of(*metrics);
  if (scene.plan) reason = scene.plan->reason;
  if (!metrics->violations.empty()) reason = metrics->violations.front().message;
}

const Moment* Story::key_moment() const {
  const auto key = std::ranges::max_element(moments, {}, &Moment::kind);
  return key == moments.end() ? nullptr : &*key;
}

std::vector<Story> stories_of(const std::vector<Scene>& results) {
  std::vector<Story> stories;
  stories.reserve(results.size());
  for (const Scene& scene : results) {
    Story& story = stories.emplace_back(scene);
    story.label = label_of(scene, results);
    story.colour = series_colour(stories.size() - 1);
  }
  return stories;
}

std::string setting_of(const Scene& scene) {
  const std::size_t count = scene.obstacles.size();
  return fmt::format("{} · {} m at {} m/s · keep {} m clear · {} obstacle{}{}",
                     shortened(scene.vehicle.name, 30), short_number(scene.task.distance, 1),
                     short_number(scene.task.speed, 2), short_number(scene.task.clearance, 2),
                     count, count == 1 ? "" : "s",
                     scene.road.assumed ? " · the road is assumed" : "");
}

std::string describe(const Event& event) {
  return event.kind + (event.value.empty() ? "" : ": " + event.value) +
         (event.reason.empty() ? "" : " (" + event.reason + ")");
}

}  // namespace overtake
