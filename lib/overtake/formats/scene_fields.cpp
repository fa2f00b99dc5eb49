#include "overtake/formats/scene_fields.hpp"

namespace overtake::scene_fields {

Vec2 read_point(const JsonView& json) {
  const std::vector<JsonView> pair = json.items();
  if (pair.size() != 2) json.fail("a point must be [x, y]");
  return {pair[0].number(kCoordinate, "m"), pair[1].number(kCoordinate, "m")};
}

std::vector<Vec2> read_points(const JsonView& json) {
  std::vector<Vec2> points;
  for (const JsonView& item : json.items()) points.push_back(read_point(item));
  return points;
}

void write_points(JsonWriter& json, const std::vector<Vec2>& points) {
  json.array();
  for (const Vec2 point : points) json.row_array().number(point.x).number(point.y).end();
  json.end();
}

std::optional<JsonView> find_figure(const JsonView& json, std::string_view key) {
  if (std::optional<JsonView> value = json.find(key)) return value;
  for (const JsonView& member : json.members()) {
    if (member.node().key == key) member.fail("must be a number, but is null");
  }
  return std::nullopt;
}

std::string text_at(const JsonView& json, std::string_view key) {
  const std::optional<JsonView> value = json.find(key);
  return value ? value->text() : "";
}

bool flag_at(const JsonView& json, std::string_view key) {
  const std::optional<JsonView> value = json.find(key);
  return value && value->flag();
}

std::optional<double> number_at(const JsonView& json, std::string_view key, const Range& range,
                                std::string_view unit) {
  const std::optional<JsonView> value = json.find(key);
  if (!value) return std::nullopt;
  return value->number(range, unit);
}

void write_if_given(JsonWriter& json, std::string_view key, const std::string& text) {
  if (!text.empty()) json.key(key).text(text);
}

void write_if_given(JsonWriter& json, std::string_view key, std::optional<double> number) {
  if (number) json.key(key).number(number);
}

}  // namespace overtake::scene_fields
