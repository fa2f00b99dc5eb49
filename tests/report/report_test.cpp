#include <gtest/gtest.h>

#include "overtake/formats/scene_json.hpp"
#include "overtake/report/markup.hpp"
#include "overtake/report/shapes.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

/// A jq program that gives a scene and its first obstacle names that are markup.
constexpr std::string_view kRename =
    R"(jq -c '"</script><b id=\"injected\">&\u0001\uffff" as $name | .name = $name | .obstacles[0].id = $name')";

/// The SVG of what `scenes` prints, which must be well-formed.
std::string svg_of(const std::string& scenes, const std::string& flags = "") {
  const Outcome outcome = shell("(" + scenes + ") >in.jsonl; plot-path in.jsonl " + flags +
                                " -o a.svg && xmllint --noout a.svg && cat a.svg");
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_EQ(outcome.out.find("nan"), std::string::npos);
  return outcome.out;
}

std::size_t count_in(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}

/// Opens the page.html that `script` makes, and runs one function of browser_checks.js on it.
void expect_page_passes(const std::string& script, const std::string& check) {
  const TempDir folder;
  const Outcome made = shell(folder, "set -e\n" + script);
  ASSERT_EQ(made.exit_code, 0) << made.err;
  folder.write("checked.html", folder.read("page.html") + "<script>" +
                                   read_file(source_path("tests/report/browser_checks.js")) +
                                   "runChecks(" + check + ");</script>");
  const Outcome opened =
      shell(folder,
            "HOME=$PWD timeout 200 chromium --headless --no-sandbox --disable-gpu "
            "--disable-background-networking --disable-component-update "
            "--host-resolver-rules='MAP * ~NOTFOUND' --window-size=1366,768 "
            "--enable-logging=stderr --dump-dom \"file://$PWD/checked.html\" "
            "2>log | grep -o 'data-checks=\"[^\"]*\"'; grep CONSOLE log");
  EXPECT_EQ(opened.out, "data-checks=\"passed\"\n") << opened.err;
}

TEST(Svg, ExplainsAPass) {
  const std::string svg = svg_of("make-scene parked-car | plan-overtake | track-path");
  for (const char* part : {"overtake · pass", "tightest: ", " m to car-1", "pulls out",
                           "back in lane", "class=\"swept\"", "Steering (rad)", "Speed (m/s)"})
    EXPECT_CONTAINS(svg, part);
  EXPECT_EQ(count_in(svg, "class=\"off-road\""), 0U);
}

TEST(Svg, DrawsEveryStageOfEveryKindOfRoad) {
  const std::string scenes =
      "make-scene slow-lead bus-u-turn; echo {}; echo '{\"vehicle\": \"model-car\", \"name\": "
      "\"m\"}'";
  const std::string bare = svg_of(scenes);
  EXPECT_EQ(count_in(bare, "class=\"title\""), 4U);
  EXPECT_EQ(count_in(bare, "Steering"), 0U);
  EXPECT_EQ(count_in(bare, "The road straightened"), 1U);
  EXPECT_EQ(count_in(svg_of("(" + scenes + ") | plan-overtake"), "(plan only)"), 4U);
}

TEST(Svg, ShowsARejectedPathAndTheTrafficThen) {
  const std::string svg = svg_of("make-scene oncoming | plan-overtake --planner sigmoid");
  for (const char* part :
       {"rejected: clearance", "class=\"rejected\"", "class=\"violation\"", "class=\"ghost\""})
    EXPECT_CONTAINS(svg, part);
}

TEST(Svg, ShowsWhatABusSweepsOffTheRoad) {
  const std::string svg =
      svg_of("make-scene bus-kerb-turn | plan-overtake --planner sqp | track-path");
  for (const char* part : {"overhangs only", "swept off the road", " m off the road"})
    EXPECT_CONTAINS(svg, part);
}

TEST(Svg, ShowsTheSearchTheScanAndEvents) {
  const std::string svg = svg_of(
      "make-scene | sim-lidar -o scan.pcd; make-scene | plan-overtake --planner hybrid-astar "
      "--sketches | "
      R"(track-path | jq -c '.run.events = [{t: 2, kind: "indicator", value: "left"}]')",
      "--cloud scan.pcd");
  for (const char* part : {"class=\"cells\"", "class=\"search\"", "class=\"scan\"",
                           "class=\"event\"", "indicator: left"})
    EXPECT_CONTAINS(svg, part);
}

TEST(Svg, LaysResultsOfOneSceneOverEachOtherInAnyOrder) {
  const std::string svg = svg_of(
      "for k in 2 3; do make-scene parked-car bend | plan-overtake --planner sigmoid --set k=$k; "
      "done");
  EXPECT_EQ(count_in(svg, "class=\"title\""), 2U);
  EXPECT_EQ(count_in(svg, "class=\"strong\" x=\"44.0\""), 4U);  // The headings.
  EXPECT_CONTAINS(svg, ">sigmoid k=2");
  EXPECT_CONTAINS(svg, ">sigmoid k=3");
}

TEST(Svg, NamesStayText) {
  const std::string svg = svg_of("make-scene | " + std::string(kRename) + " | plan-overtake");
  EXPECT_CONTAINS(svg, "&lt;/script&gt;&lt;b id=&quot;injected&quot;&gt;&amp;");
  EXPECT_EQ(shortened("äöüß", 3), "äöü…");
}

TEST(Svg, IsTheSameInMapCoordinates) {
  const auto drawn_at = [](double x, double y) {
    Scene scene = default_scene();
    scene.ego = {0, x, y};
    scene.road.centerline = {{x - 20, y}, {x + 100, y}};
    scene.obstacles = {{.id = "a", .x = x + 16, .y = y, .length = 4, .width = 2}};
    return plots_svg({{{scene}}});
  };
  EXPECT_EQ(drawn_at(0, 0), drawn_at(691'000, 5'334'000));
}

TEST(Svg, RefusesTooManyResultsAndWritesNothing) {
  const Outcome outcome =
      shell("for i in $(seq 21); do echo {}; done | plot-path -o a.svg; echo $?; ls");
  EXPECT_EQ(outcome.out, "2\n");
  EXPECT_CONTAINS(outcome.err, "at most 20 results");
}

TEST(SweptArea, OnACircleIsTheRingThatTheBodyCovers) {
  constexpr double kRadius = 15;
  Scene scene = default_scene(vehicle_preset("bus"));
  scene.run = overtake::Run{};
  for (int i = 0; i <= 100; ++i) {
    const Pose pose = along_arc({}, 1 / kRadius, 0.3 * i);
    scene.run->states.push_back({0.1 * i, pose.x, pose.y, pose.yaw, 3, 0});
  }
  Range ring;
  for (const Polyline& part : swept_area(Story(scene))) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      for (int step = 0; step < 20; ++step)
        ring.include(
            norm(mix(part[i], part[(i + 1) % part.size()], step / 20.0) - Vec2{0, kRadius}));
    }
  }
  EXPECT_NEAR(ring.min, kRadius - scene.vehicle.width / 2, 0.01);
  EXPECT_NEAR(ring.max, std::hypot(kRadius + scene.vehicle.width / 2, scene.vehicle.front()), 0.01);
}

TEST(Scan, LiesAtTheEgoUnlessItHasAPoseOfItsOwn) {
  Scene scene = default_scene();
  scene.ego = {0, 10, 0, kPi / 2};
  PointCloud cloud{.points = {{5, 0, -2}, {5, 0, -1}}};
  const FlatScan scan = flatten(cloud, scene);
  ASSERT_EQ(scan.ground.size(), 1U);
  EXPECT_LT(norm(scan.standing.at(0) - Vec2{10, 5}), 1e-9);
  cloud.info.map_from_cloud = transform_from_pose({100, 0, 0});
  EXPECT_EQ(flatten(cloud, scene).standing.at(0), (Vec2{105, 0}));
}

TEST(Browser, TheReplayPlaysScrubsPansAndZooms) {
  expect_page_passes("make-scene oncoming | sim-lidar -o scan.pcd\nmake-scene oncoming bend | " +
                         std::string(kRename) +
                         " | compare-planners --planner auto,sigmoid --format scenes | "
                         R"(jq -c '.run.events = [{t: 2, kind: "indicator", value: "left"}]' | )"
                         "plot-path --cloud scan.pcd --format html >page.html",
                     "checkReplay");
}

TEST(Browser, TheReportSortsFiltersAndReplays) {
  expect_page_passes("(make-scene oncoming | " + std::string(kRename) +
                         "; make-scene parked-car) | compare-planners --planner sigmoid,auto "
                         "--external 'exit 3' --timing --report page.html",
                     "checkReport");
}

}  // namespace
}  // namespace overtake::test
