#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "overtake/formats/json.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/scene/scene.hpp"

/// The numeric keys of the scene document, each declared once for reading and for writing.
namespace overtake::scene_fields {

template <class Struct>
struct Field {
  std::string_view key;
  double Struct::*member;
  Range range;
  std::string_view unit;
  bool required = false;
};

inline constexpr Range kCoordinate{-1e8, 1e8};
inline constexpr Range kYaw{-1e4, 1e4};
inline constexpr Range kTime{0, kMaxDuration};
inline constexpr Range kSpeed{0, 150};
inline constexpr Range kSteer{-1.5, 1.5};
inline constexpr Range kSize{1e-3, 1e4};

inline constexpr auto kVehicle = std::to_array<Field<Vehicle>>({
    {"wheelbase", &Vehicle::wheelbase, {0.05, 30}, "m"},
    {"front_overhang", &Vehicle::front_overhang, {0, 15}, "m"},
    {"rear_overhang", &Vehicle::rear_overhang, {0, 15}, "m"},
    {"width", &Vehicle::width, {0.05, 10}, "m"},
    {"height", &Vehicle::height, {0.01, 10}, "m"},
    {"overhang_clearance", &Vehicle::overhang_clearance, {0, 10}, "m"},
    {"max_steer", &Vehicle::max_steer, {0.01, 1.4}, "rad"},
    {"max_steer_rate", &Vehicle::max_steer_rate, {0.01, 100}, "rad/s"},
    {"max_speed", &Vehicle::max_speed, {0.05, 100}, "m/s"},
    {"max_accel", &Vehicle::max_accel, {0.05, 30}, "m/s2"},
    {"max_decel", &Vehicle::max_decel, {0.05, 30}, "m/s2"},
    {"max_lateral_accel", &Vehicle::max_lateral_accel, {0.05, 50}, "m/s2"},
});

inline constexpr auto kTask = std::to_array<Field<Task>>({
    {"speed", &Task::speed, {0.05, 100}, "m/s"},
    {"distance", &Task::distance, {0.1, 20'000}, "m"},
    {"clearance", &Task::clearance, {0, 20}, "m"},
});

inline constexpr auto kEgo = std::to_array<Field<State>>({
    {"x", &State::x, kCoordinate, "m"},
    {"y", &State::y, kCoordinate, "m"},
    {"yaw", &State::yaw, kYaw, "rad"},
    {"speed", &State::speed, kSpeed, "m/s"},
    {"steer", &State::steer, kSteer, "rad"},
});

inline constexpr auto kObstacle = std::to_array<Field<Obstacle>>({
    {"x", &Obstacle::x, kCoordinate, "m"},
    {"y", &Obstacle::y, kCoordinate, "m"},
    {"yaw", &Obstacle::yaw, kYaw, "rad"},
    {"length", &Obstacle::length, kSize, "m", true},
    {"width", &Obstacle::width, kSize, "m", true},
    {"speed", &Obstacle::speed, kSpeed, "m/s"},
});

inline constexpr auto kTimedPose = std::to_array<Field<TimedPose>>({
    {"t", &TimedPose::t, {-1e6, 1e6}, "s", true},
    {"x", &TimedPose::x, kCoordinate, "m", true},
    {"y", &TimedPose::y, kCoordinate, "m", true},
    {"yaw", &TimedPose::yaw, kYaw, "rad"},
});

inline constexpr auto kPlanPoint = std::to_array<Field<PlanPoint>>({
    {"t", &PlanPoint::t, kTime, "s", true},
    {"s", &PlanPoint::s, {0, 1e6}, "m", true},
    {"x", &PlanPoint::x, kCoordinate, "m", true},
    {"y", &PlanPoint::y, kCoordinate, "m", true},
    {"yaw", &PlanPoint::yaw, kYaw, "rad", true},
    {"curvature", &PlanPoint::curvature, {-1e6, 1e6}, "1/m", true},
    {"speed", &PlanPoint::speed, kSpeed, "m/s", true},
});

inline constexpr auto kState = std::to_array<Field<State>>({
    {"t", &State::t, kTime, "s", true},
    {"x", &State::x, kCoordinate, "m", true},
    {"y", &State::y, kCoordinate, "m", true},
    {"yaw", &State::yaw, kYaw, "rad", true},
    {"speed", &State::speed, {-150, 150}, "m/s", true},
    {"steer", &State::steer, kSteer, "rad", true},
});

template <class Fields>
[[nodiscard]] std::vector<std::string_view> keys_of(const Fields& fields,
                                                    std::vector<std::string_view> others = {}) {
  for (const auto& field : fields) others.push_back(field.key);
  return others;
}

/// Like `find`, but null is an error: many programs write NaN so, and it must not read as a
/// default.
[[nodiscard]] std::optional<JsonView> find_figure(const JsonView& json, std::string_view key);

template <class Struct, class Fields>
void read_fields(const JsonView& json, const Fields& fields, Struct& into) {
  for (const auto& field : fields) {
    const std::optional<JsonView> value = find_figure(json, field.key);
    if (!value && !field.required) continue;
    into.*field.member = (value ? *value : json.at(field.key)).number(field.range, field.unit);
  }
}

/// An array of objects whose `t` rises. A value that a row leaves out is that of `like`.
template <class Struct, class Fields>
[[nodiscard]] std::vector<Struct> read_timed_rows(const JsonView& json, const Fields& fields,
                                                  const Struct& like = {}) {
  const std::vector<std::string_view> keys = keys_of(fields);
  std::vector<Struct> rows;
  for (const JsonView& item : json.items()) {
    item.allow_keys(keys);
    Struct row = like;
    read_fields(item, fields, row);
    if (!rows.empty() && !(row.t >= rows.back().t + 1e-9)) {
      item.at("t").fail("must be later than the t before it");
    }
    rows.push_back(row);
  }
  return rows;
}

template <class Struct, class Fields>
void write_fields(JsonWriter& json, const Fields& fields, const Struct& from) {
  for (const auto& field : fields) json.key(field.key).number(from.*field.member);
}

template <class Struct, class Fields>
void write_rows(JsonWriter& json, const Fields& fields, const std::vector<Struct>& rows) {
  json.array();
  for (const Struct& row : rows) {
    write_fields(json.row_object(), fields, row);
    json.end();
  }
  json.end();
}

/// Points are [x, y].
[[nodiscard]] Vec2 read_point(const JsonView& json);
[[nodiscard]] std::vector<Vec2> read_points(const JsonView& json);
void write_points(JsonWriter& json, const std::vector<Vec2>& points);

/// Empty if the key is absent.
[[nodiscard]] std::string text_at(const JsonView& json, std::string_view key);
[[nodiscard]] bool flag_at(const JsonView& json, std::string_view key);
[[nodiscard]] std::optional<double> number_at(const JsonView& json, std::string_view key,
                                              const Range& range = {-1e300, 1e300},
                                              std::string_view unit = {});

/// Both leave out a key whose value is empty.
void write_if_given(JsonWriter& json, std::string_view key, const std::string& text);
void write_if_given(JsonWriter& json, std::string_view key, std::optional<double> number);

}  // namespace overtake::scene_fields
