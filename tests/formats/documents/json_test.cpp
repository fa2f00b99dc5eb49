#include <gtest/gtest.h>

#include "overtake/core/text.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/param_file.hpp"
#include "overtake/formats/scene_json.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace overtake {
namespace {

using test::error_of;

/// A stream that yields one byte at a time, as a slow pipe may.
ByteStream trickle(std::string text) {
  return {[text = std::move(text), at = std::size_t{0}](char* out, std::size_t) mutable {
            return at < text.size() ? text.copy(out, 1, at++) : 0;
          },
          "pipe"};
}

/// The name of each document, or the place of its error.
std::string names_in(const std::string& text) {
  ByteStream bytes = trickle(text);
  JsonStream stream(bytes);
  std::vector<std::string> names;
  while (true) {
    try {
      const std::optional<Json> json = stream.next();
      if (!json) return join(names, " ");
      names.push_back(scene_from_json(*json).name);
    } catch (const InputError&) {
      names.push_back("<" + stream.place() + ">");
    }
  }
}

TEST(SceneJson, EverythingHasADefault) {
  const Scene scene = parse_scene(R"({"obstacles": [{"x": 16, "y": 0, "length": 4, "width": 2}]})");
  EXPECT_EQ(scene.vehicle.name, "shuttle");
  EXPECT_EQ(scene.task, (Task{2.78, 40, 0.5}));
  EXPECT_TRUE(scene.road.assumed);
  EXPECT_EQ(scene.road.left.at(0) + scene.road.right.at(0), 6);
  EXPECT_EQ(scene.obstacles.at(0), (Obstacle{"obstacle-1", 16, 0, 0, 4, 2}));
}

TEST(SceneJson, AVehicleStartsFromThePresetThatItNames) {
  Vehicle wide = vehicle_preset("bus");
  wide.width = 2.6;
  EXPECT_EQ(parse_scene(R"({"vehicle": {"name": "bus", "width": 2.6}})").vehicle, wide);
  EXPECT_EQ(parse_scene(R"({"vehicle": {"width": 2.6}})").vehicle.name, "vehicle");
}

TEST(SceneJson, LeftHandTrafficHasItsOtherLaneOnTheRight) {
  const Road road = parse_scene(R"({"road": {"passing_side": "right", "lane_width": 4}})").road;
  EXPECT_EQ(road.left.at(0), 2);
  EXPECT_EQ(road.right.at(0), 6);
}

TEST(SceneJson, ASampleWithNoYawHeadsWhereItGoes) {
  const Scene scene = parse_scene(R"({"obstacles": [{"length": 4, "width": 2, "trajectory":
      [{"t": 0, "x": 5, "y": 0}, {"t": 1, "x": 5, "y": 2}, {"t": 2, "x": 5, "y": 2}]}]})");
  for (const TimedPose& sample : scene.obstacles[0].trajectory) EXPECT_EQ(sample.yaw, kPi / 2);
}

TEST(SceneJson, MetaPassesThroughUntouched) {
  const std::string meta = R"({"z":1.50,"a":[12345678901234567890123,1E3,null,"ü\n"],"z":{}})";
  EXPECT_CONTAINS(to_json(parse_scene(R"({"meta": )" + meta + "}")), meta);
}

TEST(SceneJson, EveryKeyAndEveryBitSurvivesARoundTrip) {
  Scene scene =
      parse_scene(test::read_file(test::source_path("tests/formats/documents/every-key.json")));
  scene.ego.x = 500'000.1 + 0.2;
  scene.ego.yaw = 1e-300;
  scene.name = "tab\t quote\" backslash\\ \x01 \U0001F68C";
  EXPECT_EQ(parse_scene(to_json(scene)), scene);
  EXPECT_EQ(parse_scene(to_json(scene, JsonStyle::kPretty)), scene);
}

TEST(SceneJson, AnErrorNamesThePlaceTheValueAndTheRule) {
  const std::string point = R"("x": 0, "y": 0, "yaw": 0, "curvature": 0, "speed": 0})";
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"obstacels": []})", R"(unknown key "obstacels"; did you mean "obstacles"?)"},
      {R"({"obstacles": null})", "obstacles: must be an array, but is null"},
      {R"({"obstacles": [], "obstacles": []})", R"(the key "obstacles" is given twice)"},
      {R"({"obstacles": [{"x": 1, "y": 0, "length": 4, "width": -2}]})",
       "obstacles[0].width: -2 must be from 0.001 to 10000 m"},
      {R"({"obstacles": [{"x": 1, "length": 4, "width": 2}]})", R"(obstacles[0]: "y" is missing)"},
      {R"({"obstacles": [{"id": 7, "x": 1, "y": 0, "length": 4, "width": 2},
                         {"id": "7", "x": 1, "y": 0, "length": 4, "width": 2}]})",
       R"(obstacles[1].id: "7" is the id of another obstacle too)"},
      {R"({"ego": {"speed": "3"}})", R"(ego.speed: must be a number, but is "3")"},
      {R"({"obstacles": [{"x": 9, "y": 0, "length": 4, "width": 2, "speed": null}]})",
       "obstacles[0].speed: must be a number, but is null"},
      {R"({"road": {"left": null}})", "road.left: must be a number, but is null"},
      {R"({"ego": {"steer": 0.6}})", "ego.steer: 0.6 must be from -0.5"},
      {R"({"ego": {"x": NaN}})", "ego.x: line 1, column 15: NaN and infinity are not allowed"},
      {R"({"ego": {"x": -Infinity}})", "NaN and infinity are not allowed"},
      {R"({"ego": {"x": 1e999}})", "ego.x: line 1"},
      {R"({"vehicle": "buss"})", R"(did you mean "bus"?)"},
      {R"({"format": "overtake/2"})", R"(format: "overtake/2" is not a scene that this release)"},
      {R"({"road": {"centerline": [[3, 4]]}})",
       "road.centerline: is 0 m long; it needs at least two distinct"},
      {R"({"road": {"centerline": [[0, 0], [9, 0, 0]]}})", "centerline[1]: a point must be [x, y]"},
      {R"({"road": {"centerline": [[0, 0], [1e6, 0]]}})", "the limit is 200000 m"},
      {R"({"road": {"centerline": [[0, 0], [9, 0]], "left": [1, 2, 3]}})",
       "road.left: has 3 values, but the centre line has 2 points"},
      {R"({"plan": {"points": []}})", "plan.points: needs at least one point"},
      {R"({"plan": {"points": [{"t": 1, "s": 0, )" + point + R"(, {"t": 1, "s": 1, )" + point +
           "]}}",
       "plan.points[1].t: must be later"},
      {"{\n\"task\": {\"speed\": 2", "line 2, column 20: the document is cut off"},
      {"{\n// slow\n}", "line 2, column 1: JSON has no comments"},
      {"{'name': 'a'}", "JSON needs straight double quotes"},
      {"{\"name\": \"caf\xE9\"}", "save it as UTF-8"},
      {"{\"meta\": " + std::string(100'000, '['), "nested over 64 deep"}};
  for (const auto& one : cases) {
    EXPECT_CONTAINS(error_of([&] { return parse_scene(one.first); }), one.second);
  }
}

TEST(JsonStream, TakesObjectsHoweverTheyAreSpaced) {
  EXPECT_EQ(
      names_in("{\"name\":\"a}\\\"\"}{\"name\":\"b\"}\r\n\n{\n \"name\": \"c\",\n\"ego\":\n{}\n}"),
      "a}\" b c");
  EXPECT_EQ(names_in("\xEF\xBB\xBF{\"name\":\"a\"}\n\xEF\xBB\xBF{\"name\":\"b\"}"), "a b");
}

TEST(JsonStream, GoesOnAfterABadDocument) {
  for (const char* bad : {R"({"name": 3})", R"({"name": "cut)", R"({"ego": {"x": 1)", "junk",
                          R"({"ego":)", R"({"obstacles": [)", R"({"name": "x",)"}) {
    EXPECT_EQ(names_in("{\"name\":\"a\"}\n" + std::string(bad) +
                       "\n{\"name\":\"b\"}\n{\"name\":\"c\"}\n"),
              "a <pipe:2> b c")
        << bad;
  }
}

TEST(JsonStream, DecodesUtf16WithSurrogatePairs) {
  for (const std::u16string_view text :
       {u"\uFEFF{\"name\":\"é\U0001F68C\"}", u"{\"name\":\"é\U0001F68C\"}"}) {
    std::string little;
    std::string big;
    for (const char16_t unit : text) {
      little += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
      big += {static_cast<char>(unit >> 8), static_cast<char>(unit & 0xFF)};
    }
    EXPECT_EQ(names_in(little), "é\U0001F68C");
    EXPECT_EQ(names_in(big), "é\U0001F68C");
  }
}

TEST(ByteStream, ReadsLinesAndBlocksAcrossChunks) {
  ByteStream bytes = trickle("one\r\ntwo\n0123456789");
  std::string line;
  EXPECT_EQ(bytes.peek(3), "one");
  EXPECT_TRUE(bytes.read_line(line) && line == "one");
  EXPECT_TRUE(bytes.read_line(line) && line == "two");
  EXPECT_EQ(bytes.read(line.data(), 3), 3);
  EXPECT_EQ(line, "012");
  EXPECT_EQ(bytes.offset(), 12);
  EXPECT_CONTAINS(error_of([&] { return bytes.read_all(5); }), "the limit of 5 bytes");
}

TEST(ParamFile, ReadsBackWhatWasWritten) {
  ByteStream bytes = trickle(param_file_json({"sigmoid", {{"k", 0.1 + 0.2}}}, {"feedback"}));
  const ParamFile file = read_param_file(bytes);
  EXPECT_EQ(file.planner, "sigmoid");
  EXPECT_EQ(file.controller, "feedback");
  ASSERT_EQ(file.settings.size(), 1);
  EXPECT_EQ(file.settings[0].name, "sigmoid.k");
  EXPECT_EQ(parse_number(file.settings[0].value), 0.1 + 0.2);
}

TEST(ParamFile, AnErrorNamesTheFile) {
  const auto error = [](const char* text) {
    ByteStream bytes = trickle(text);
    return error_of([&] { return read_param_file(bytes); });
  };
  EXPECT_EQ(error(R"({"k": [4]})"), "pipe: k: must be a number, but is an array");
  EXPECT_CONTAINS(error(R"({"format": "overtake/1"})"), R"(is not "overtake-params/1")");
  EXPECT_CONTAINS(error("{} {}"), "pipe: the file holds several JSON objects");
}

}  // namespace
}  // namespace overtake
