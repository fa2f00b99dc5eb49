#include "overtake/formats/result_json.hpp"

#include "overtake/core/rounding.hpp"
#include "overtake/formats/scene_fields.hpp"

namespace overtake {
namespace {

using namespace scene_fields;

constexpr std::array<std::string_view, 4> kSketchKinds{"points", "line", "segments", "cells"};

/// The array at `key`, item by item; empty if the key is absent.
template <class Read>
auto list_at(const JsonView& json, std::string_view key, Read read) {
  std::vector<decltype(read(json))> list;
  if (const std::optional<JsonView> array = json.find(key)) {
    for (const JsonView& item : array->items()) list.push_back(read(item));
  }
  return list;
}

template <class Item, class Write>
void write_list(JsonWriter& json, const std::vector<Item>& list, Write write) {
  json.array();
  for (const Item& item : list) write(json, item);
  json.end();
}

Params params_at(const JsonView& json, std::string_view key) {
  const std::optional<JsonView> params = json.find(key);
  return params ? params_from_json(*params) : Params{};
}

Method method_at(const JsonView& json, std::string_view key) {
  const std::optional<JsonView> method = json.find(key);
  if (!method) return {};
  if (method->is(Json::Type::kString)) return {method->text()};
  method->allow_keys({"name", "params"});
  return {text_at(*method, "name"), params_at(*method, "params")};
}

void write_method(JsonWriter& json, const Method& method) {
  write_if_given(json.row_object(), "name", method.name);
  write_json(json.key("params"), method.params);
  json.end();
}

Violation read_violation(const JsonView& json) {
  json.allow_keys({"kind", "message", "obstacle", "t", "s", "position", "needed", "available"});
  const std::optional<JsonView> position = json.find("position");
  return {text_at(json, "kind"),     text_at(json, "message"),
          text_at(json, "obstacle"), number_at(json, "t"),
          number_at(json, "s"),      position ? std::optional(read_point(*position)) : std::nullopt,
          number_at(json, "needed"), number_at(json, "available")};
}

void write_violation(JsonWriter& json, const Violation& violation) {
  const auto write_figure = [&](std::string_view key, std::optional<double> value) {
    if (value) json.key(key).number(rounded(*value));
  };
  json.object().key("kind").text(violation.kind).key("message").text(violation.message);
  write_if_given(json, "obstacle", violation.obstacle);
  write_figure("t", violation.t);
  write_figure("s", violation.s);
  if (const std::optional<Vec2> at = violation.position) {
    json.key("position").row_array().number(rounded(at->x)).number(rounded(at->y)).end();
  }
  write_figure("needed", violation.needed);
  write_figure("available", violation.available);
  json.end();
}

Sketch read_sketch(const JsonView& json) {
  json.allow_keys({"name", "kind", "points", "values", "cell_size"});
  Sketch sketch{
      text_at(json, "name"),
      static_cast<Sketch::Kind>(json.at("kind").choice({kSketchKinds.begin(), kSketchKinds.end()})),
      read_points(json.at("points")),
      list_at(json, "values",
              [](const JsonView& value) {
                return value.number({0, 1});
              }),
      number_at(json, "cell_size", {0, 1e4}, "m").value_or(0)};
  if (sketch.kind == Sketch::Kind::kCells && sketch.values.size() != sketch.points.size()) {
    json.fail("needs one of \"values\" for each of \"points\"");
  }
  return sketch;
}

void write_sketch(JsonWriter& json, const Sketch& sketch) {
  json.row_object().key("name").text(sketch.name);
  json.key("kind").text(kSketchKinds[static_cast<std::size_t>(sketch.kind)]);
  std::vector<Vec2> points = sketch.points;
  for (Vec2& point : points) point = {rounded(point.x, 3), rounded(point.y, 3)};
  write_points(json.key("points"), points);
  if (sketch.kind == Sketch::Kind::kCells) {
    write_list(json.key("values"), sketch.values,
               [](JsonWriter& out, double value) { out.number(rounded(value, 3)); });
    json.key("cell_size").number(sketch.cell_size);
  }
  json.end();
}

Trajectory read_trajectory(const JsonView& json) {
  Trajectory points = read_timed_rows<PlanPoint>(json, kPlanPoint);
  if (points.empty()) json.fail("needs at least one point");
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i].s < points[i - 1].s) json.items()[i].at("s").fail("must not be less than before");
  }
  return points;
}

Event read_event(const JsonView& json) {
  json.allow_keys({"t", "kind", "value", "reason"});
  return {json.at("t").number(kTime, "s"), json.at("kind").text(), text_at(json, "value"),
          text_at(json, "reason")};
}

void write_event(JsonWriter& json, const Event& event) {
  json.row_object().key("t").number(event.t).key("kind").text(event.kind);
  json.key("value").text(event.value).key("reason").text(event.reason).end();
}

}  // namespace

Params params_from_json(const JsonView& json) {
  constexpr std::size_t kMostParams = 1000;
  const std::vector<JsonView> members = json.members();
  if (members.size() > kMostParams) json.fail("has over 1000 members, the limit");
  Params params;
  for (const JsonView& member : members) {
    if (member.is(Json::Type::kNull)) continue;
    params.set(member.node().key,
               member.is(Json::Type::kBool) ? member.node().number : member.number());
  }
  return params;
}

void write_json(JsonWriter& json, const Params& params) {
  json.row_object();
  for (const auto& [name, value] : params) json.key(name).number(value);
  json.end();
}

Plan plan_from_json(const JsonView& json) {
  json.allow_keys({"planner", "decision", "safe", "reason", "params", "controller", "figures",
                   "violation", "planning_time", "points", "rejected", "sketches"});
  Plan plan{.planner = text_at(json, "planner"),
            .safe = flag_at(json, "safe"),
            .reason = text_at(json, "reason"),
            .params = params_at(json, "params"),
            .controller = method_at(json, "controller"),
            .figures = params_at(json, "figures"),
            .points = read_trajectory(json.at("points")),
            .sketches = list_at(json, "sketches", read_sketch),
            .planning_time = number_at(json, "planning_time")};
  if (const auto decision = json.find("decision")) {
    plan.decision =
        static_cast<Decision>(decision->choice({kDecisionNames.begin(), kDecisionNames.end()}));
  }
  if (const auto violation = json.find("violation")) plan.violation = read_violation(*violation);
  if (const auto rejected = json.find("rejected")) plan.rejected = read_trajectory(*rejected);
  return plan;
}

void write_json(JsonWriter& json, const Plan& plan) {
  json.object().key("planner").text(plan.planner).key("decision").text(name_of(plan.decision));
  json.key("safe").flag(plan.safe).key("reason").text(plan.reason);
  write_json(json.key("params"), plan.params);
  write_method(json.key("controller"), plan.controller);
  write_json(json.key("figures"), plan.figures);
  if (plan.violation) write_violation(json.key("violation"), *plan.violation);
  write_if_given(json, "planning_time", plan.planning_time);
  write_rows(json.key("points"), kPlanPoint, plan.points);
  if (!plan.rejected.empty()) write_rows(json.key("rejected"), kPlanPoint, plan.rejected);
  if (!plan.sketches.empty()) write_list(json.key("sketches"), plan.sketches, write_sketch);
  json.end();
}

Run run_from_json(const JsonView& json) {
  json.allow_keys({"controller", "model", "planner", "figures", "events", "states"});
  Run run{method_at(json, "controller"),
          method_at(json, "model"),
          method_at(json, "planner"),
          params_at(json, "figures"),
          read_timed_rows<State>(json.at("states"), kState),
          list_at(json, "events", read_event)};
  if (run.states.empty()) json.at("states").fail("needs at least one state");
  return run;
}

void write_json(JsonWriter& json, const Run& run) {
  write_method(json.object().key("controller"), run.controller);
  if (!run.model.name.empty()) write_method(json.key("model"), run.model);
  if (!run.planner.name.empty()) write_method(json.key("planner"), run.planner);
  write_json(json.key("figures"), run.figures);
  write_list(json.key("events"), run.events, write_event);
  write_rows(json.key("states"), kState, run.states);
  json.end();
}

Metrics metrics_from_json(const JsonView& json) {
  std::vector<std::string_view> keys{"verdict",    "done",    "measured_on",
                                     "violations", "excused", "nearest_obstacle"};
  for (const MetricField& field : metric_fields()) keys.push_back(field.name);
  json.allow_keys(keys);
  const std::optional<JsonView> source = json.find("measured_on");
  Metrics metrics{
      json.at("verdict").choice({"fail", "pass"}) == 1, flag_at(json, "done"),
      source && source->choice({"plan", "run"}) == 1,   list_at(json, "violations", read_violation),
      list_at(json, "excused", read_violation),         text_at(json, "nearest_obstacle")};
  for (const MetricField& field : metric_fields())
    metrics.*field.member = number_at(json, field.name);
  return metrics;
}

void write_json(JsonWriter& json, const Metrics& metrics) {
  json.object().key("verdict").text(metrics.pass ? "pass" : "fail").key("done").flag(metrics.done);
  json.key("measured_on").text(metrics.of_run ? "run" : "plan");
  write_list(json.key("violations"), metrics.violations, write_violation);
  write_list(json.key("excused"), metrics.excused, write_violation);
  write_if_given(json, "nearest_obstacle", metrics.nearest_obstacle);
  for (const MetricField& field : metric_fields())
    json.key(field.name).number(metrics.*field.member);
  json.end();
}

}  // namespace overtake
