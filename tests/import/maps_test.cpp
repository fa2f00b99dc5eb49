#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/maps/cover.hpp"
#include "overtake/formats/maps/import.hpp"
#include "overtake/formats/maps/placement.hpp"
#include "overtake/scene/world.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace overtake {
namespace {

using test::error_of;

Imported imported(std::string text, const ImportOptions& options = {}) {
  ByteStream bytes = ByteStream::of_memory(std::move(text));
  return import_scene(bytes, options);
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  EXPECT_CONTAINS(text, from);
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string scenario() { return test::read_file(test::source_path("data/commonroad.xml")); }
std::string town() { return test::read_file(test::source_path("data/lanelet2.osm")); }

Imported with_obstacle(const std::string& xml) {
  Imported result = imported(replaced(scenario(), "<planningProblem", xml + "<planningProblem"));
  std::erase_if(result.scene.obstacles,
                [](const Obstacle& each) { return !each.id.starts_with('9'); });
  return result;
}

std::string point(double x, double y) {
  return fmt::format("<point><x>{}</x><y>{}</y></point>", x, y);
}

std::string state(const char* tag, const std::string& position, double yaw, int step) {
  return fmt::format(
      "<{0}><position>{1}</position><orientation><exact>{2}</exact></orientation>"
      "<time><exact>{3}</exact></time></{0}>",
      tag, position, yaw, step);
}

bool covered(const Scene& scene, Vec2 place, double t = 0) {
  const World world(scene);
  for (std::size_t i = 0; i < scene.obstacles.size(); ++i) {
    if (distance(world.traffic.box_at(i, t), place) < 1e-5) return true;
  }
  return false;
}

TEST(CommonRoad, GivesTheRoadTheEgoAndTheGoal) {
  const Scene scene = imported(scenario()).scene;
  EXPECT_NEAR(scene.vehicle.length(), 4.508, 1e-9);
  EXPECT_EQ(scene.vehicle.max_decel, 8);
  EXPECT_EQ(scene.ego, (State{0, 8.577, 0, 0, 10, 0}));
  EXPECT_NEAR(scene.task.distance, 90, 0.3);
  EXPECT_EQ(scene.road.speed_limit, 13.9);
  EXPECT_EQ(scene.road.lane_width, 3.5);
  EXPECT_EQ(scene.road.passing_side, Side::kLeft);
  EXPECT_EQ(scene.road.centerline.back(), (Vec2{200, 0}));
  for (const double left : scene.road.left.values) ASSERT_EQ(left, 5.25);
  for (const double right : scene.road.right.values) ASSERT_EQ(right, 1.75);
  ASSERT_EQ(scene.obstacles.size(), 2U);
  EXPECT_EQ(scene.obstacles[0], (Obstacle{"7", 50, -0.3, 0, 4.5, 1.8, {}, 0, {}, "parkedVehicle"}));
  EXPECT_EQ(scene.obstacles[1].class_name, "cyclist");
  EXPECT_EQ(scene.obstacles[1].trajectory.back().t, 2);
}

TEST(CommonRoad, APavementIsNotDrivableAndTheOlderVersionReadsAlike) {
  const Scene narrow =
      imported(replaced(scenario(), "<laneletType>country", "<laneletType>sidewalk")).scene;
  EXPECT_EQ(narrow.road.left.at(50), 1.75);
  std::string old = replaced(scenario(), "2020a", "2018b");
  old =
      replaced(replaced(old, "<staticObstacle id=\"7\">", "<obstacle id=\"7\"><role>static</role>"),
               "</staticObstacle", "</obstacle");
  old = replaced(
      replaced(old, "<dynamicObstacle id=\"8\">", "<obstacle id=\"8\"><role>dynamic</role>"),
      "</dynamicObstacle", "</obstacle");
  EXPECT_EQ(imported(old).scene, imported(scenario()).scene);
}

TEST(CommonRoad, CoversCirclesAndConcavePolygonsClosely) {
  const std::string ell =
      point(0, 0) + point(6, 0) + point(6, 1) + point(1, 1) + point(1, 5) + point(0, 5);
  const Imported result =
      with_obstacle("<staticObstacle id='9'><shape><polygon>" + ell +
                    "</polygon><circle><radius>2</radius><center><x>20</x>"
                    "<y>0</y></center></circle></shape>" +
                    state("initialState", point(100, 10), kPi / 2, 0) + "</staticObstacle>");
  const std::vector<Obstacle>& boxes = result.scene.obstacles;
  const auto gap = [&](Vec2 local) {
    double least = kInfinity;
    for (const Obstacle& each : boxes)
      least = std::min(least, distance(each.box(), Pose{100, 10, kPi / 2}.to_world(local)));
    return least;
  };
  for (double u = 0; u <= 1; u += 1.0 / 32) {
    const Vec2 radial = direction(2 * kPi * u);
    for (const Vec2 inside : {Vec2{6 * u, 1}, Vec2{1, 5 * u}, Vec2{20, 0} + 2 * radial})
      ASSERT_LT(gap(inside), 1e-5);
    for (const Vec2 outside : {Vec2{1.3 + 4 * u, 1.3}, Vec2{20, 0} + 2.25 * radial})
      ASSERT_GT(gap(outside), 0.01);
  }
  EXPECT_LT(boxes.size(), 40U);
  EXPECT_CONTAINS(join(result.notes, "\n"), "covered by boxes: 9");
}

TEST(CommonRoad, AnOccupancySetThatGrowsIsCoveredAtEachStepAndNoMore) {
  const auto occupancy = [](int step, double length) {
    return fmt::format(
        "<occupancy><shape><polygon>{}</polygon></shape><time><exact>{}</exact></time></occupancy>",
        point(100, 2) + point(100 + length, 2) + point(100 + length, 4) + point(100, 4), step);
  };
  const Scene scene = with_obstacle("<phantomObstacle id='9'><occupancySet>" + occupancy(0, 4) +
                                    occupancy(10, 30) + "</occupancySet></phantomObstacle>")
                          .scene;
  for (double x = 100; x <= 130; x += 2.5) ASSERT_TRUE(covered(scene, {x, 3.9}, 1)) << x;
  EXPECT_FALSE(covered(scene, {130.1, 3}, 1));
  EXPECT_FALSE(covered(scene, {104.1, 3}, 0));
}

TEST(CommonRoad, AnUncertainPositionGrowsTheBoxAndALateObstacleWaits) {
  const std::string region =
      "<rectangle><length>2</length><width>1</width><center><x>90</x><y>3</y></center></rectangle>";
  const Scene scene =
      with_obstacle(
          "<dynamicObstacle id='9'><shape><rectangle><length>4</length><width>2</width>"
          "</rectangle></shape>" +
          state("initialState", region, 0, 5) + "</dynamicObstacle>")
          .scene;
  ASSERT_EQ(scene.obstacles.size(), 1U);
  EXPECT_EQ(scene.obstacles[0].length, 6);
  EXPECT_EQ(scene.obstacles[0].width, 3);
  EXPECT_EQ(scene.obstacles[0].trajectory.front().t, 0.5);
}

TEST(CommonRoad, DropsOnlyAMovingCopyOfTheEgo) {
  const auto at = [](double x) {
    return with_obstacle(
        "<dynamicObstacle "
        "id='9'><shape><rectangle><length>4</length><width>2</width></rectangle></shape>" +
        state("initialState", point(x, 0), 0, 0) + "<trajectory>" +
        state("state", point(x + 1, 0), 0, 1) + "</trajectory></dynamicObstacle>");
  };
  EXPECT_TRUE(at(10).scene.obstacles.empty());
  EXPECT_CONTAINS(join(at(10).notes, "\n"), "obstacle 9 starts at the ego's very pose");
  EXPECT_EQ(at(10.5).scene.obstacles.size(), 1U);
}

TEST(CommonRoad, SaysWhatIsWrongAndWhere) {
  const auto error = [](const std::string& text) {
    return error_of([&] { return imported(text); });
  };
  EXPECT_CONTAINS(error(replaced(scenario(), "<length>4.5<", "<length>4,5<")),
                  ": length is \"4,5\"; it must be a number");
  EXPECT_EQ(error("<commonRoad>\n<planningProblem/></commonRoad>").substr(0, 23),
            "line 1: timeStepSize is");
  EXPECT_CONTAINS(error(replaced(scenario(), "2020a", "2017a")), "2018b and 2020a can be read");
  EXPECT_CONTAINS(error(replaced(scenario(), "planningProblem", "other")), "no planning problem");
  EXPECT_CONTAINS(error(scenario().substr(0, 900)), "cut off");
  EXPECT_CONTAINS(error("<!DOCTYPE osm [<!ENTITY more SYSTEM 'more.xml'>]><osm>&more;</osm>"),
                  "never expanded");
  EXPECT_CONTAINS(error("<OpenDRIVE/>"), "its root is \"OpenDRIVE\"");
  std::string deep = "<osm>";
  for (int i = 0; i < 100'000; ++i) deep += "<a>";
  EXPECT_CONTAINS(error(deep), "cut off");
}

TEST(Lanelet2, RoutesBetweenLaneletsWhicheverWayTheirBoundsAreDrawn) {
  const Scene scene = imported(town(), {.from = "101", .to = "102"}).scene;
  EXPECT_NEAR(scene.ego.x, scene.vehicle.rear_overhang, 1e-3);
  EXPECT_NEAR(scene.ego.x + scene.task.distance, 120, 0.01);
  EXPECT_NEAR(*scene.road.speed_limit, 30 / 3.6, 1e-3);
  EXPECT_EQ(scene.road.passing_side, Side::kLeft);
  const Route route(scene.road);
  EXPECT_NEAR(route.edges(30).max, 5.25, 1e-3) << "the oncoming lane counts";
  EXPECT_NEAR(route.edges(90).max, 1.75, 1e-3) << "but not behind a guard rail";
  EXPECT_NEAR(route.edges(30).min, -5.25, 1e-3) << "the second lane counts";
  EXPECT_NEAR(route.edges(90).min, -1.75, 1e-3) << "a bicycle lane does not";
  EXPECT_NEAR(std::abs(imported(town(), {.from = "202", .to = "201"}).scene.ego.yaw), kPi, 1e-5);
}

TEST(Lanelet2, RoutesBetweenPointsAndChangesLaneOnlyOverDashes) {
  const ImportOptions options{.from = "10,-3", .to = "100,0.5"};
  const Scene scene = imported(town(), options).scene;
  EXPECT_LT(norm(scene.ego.position() - Vec2{10, -3.5}), 0.05);
  const Pose goal = Route(scene.road).pose_at({10 + scene.task.distance, 0});
  EXPECT_LT(norm(goal.position() - Vec2{100, 0}), 0.05);
  EXPECT_CONTAINS(error_of([&] { return imported(replaced(town(), "dashed", "solid"), options); }),
                  "no route leads");
  EXPECT_CONTAINS(error_of([] { return imported(town(), {.from = "102", .to = "101"}); }),
                  "one leads the other way");
  EXPECT_CONTAINS(error_of([] { return imported(town(), {.from = "30,50"}); }),
                  "m from the nearest lanelet");
  EXPECT_CONTAINS(error_of([] { return imported(town(), {.from = "302"}); }),
                  "no lanelet \"302\" for cars");
}

TEST(Lanelet2, ProjectsLatitudeAndLongitude) {
  // On the equator at a zone's meridian, a degree is 111319.49 m east or 110574.27 m north, times
  // 0.9996.
  const std::string map =
      "<osm><node id='1' lat='0.00004' lon='9'/><node id='2' lat='0.00004' lon='9.001'/>"
      "<node id='3' lat='0' lon='9'/><node id='4' lat='0' lon='9.001'/><node id='5' "
      "action='delete'/>"
      "<way id='6'><nd ref='1'/><nd ref='2'/></way><way id='7'><nd ref='3'/><nd ref='4'/></way>"
      "<relation id='8'><member role='left' ref='6'/><member role='right' ref='7'/>"
      "<tag k='type' v='lanelet'/><tag k='one_way' v='no'/></relation></osm>";
  EXPECT_LT(norm(imported(map).scene.road.centerline.back() - Vec2{500'111.275, 2.2106}), 1e-3);
  const Scene back =
      imported(map,
               {.from = "geo:0.00002,9.0008", .to = "geo:0.00002,9.0001", .origin = {LatLon{0, 9}}})
          .scene;
  EXPECT_NEAR(back.ego.x, 89.02, 0.01);
  EXPECT_NEAR(std::abs(back.ego.yaw), kPi, 1e-3);
  EXPECT_NEAR(imported(map, {.origin = {.mgrs = true}}).scene.road.centerline.back().x, 111.275,
              1e-3);
}

TEST(Import, AMistypedFileIsNeverMoreThanAnInputError) {
  Random random(5);
  const auto index_in = [&](std::string_view text) {
    return static_cast<std::size_t>(random.uniform() * static_cast<double>(text.size()));
  };
  constexpr std::string_view kTypos = "0129-.e<\"x";
  int read = 0;
  for (const std::string& text :
       {scenario(), town(), std::string("t,x,y,yaw,speed\n0,0,0,0,1\n5,5,0,0,1\n9,9,1,0.3,1\n")}) {
    for (int trial = 0; trial < 400; ++trial) {
      std::string copy = text;
      for (int i = 0; i < 2; ++i) {
        const std::size_t digit = copy.find_first_of("0123456789", index_in(copy));
        copy[digit == std::string::npos || trial % 4 == 0 ? index_in(copy) : digit] =
            kTypos[index_in(kTypos)];
      }
      read += error_of([&] { return imported(copy); }) == "no error" ? 1 : 0;
    }
  }
  EXPECT_GT(read, 200);
}

TEST(Placement, GoesByDistanceAndOffsetAroundABend) {
  Scene scene = default_scene();
  scene.road.centerline.clear();
  for (int i = 0; i <= 100; ++i)
    scene.road.centerline.push_back(along_arc({}, 1.0 / 50, i).position());
  place({.ego_at = 10,
         .ego_offset = -0.5,
         .left = 6,
         .obstacles = {parse_placed_obstacle("van@30,offset=2"),
                       parse_placed_obstacle("van@60m, speed=-18km/h")}},
        scene);
  EXPECT_LT(norm(scene.ego.position() - along_arc({}, 0.02, 10).to_world({0, -0.5})), 0.05);
  EXPECT_LT(norm(scene.obstacles[0].pose().position() - along_arc({}, 0.02, 40).to_world({0, 2})),
            0.05);
  EXPECT_NEAR(scene.obstacles[0].yaw, 0.8, 3e-3);
  EXPECT_EQ(scene.obstacles[1].id, "van-2");
  EXPECT_NEAR(scene.obstacles[1].yaw, 1.4 - kPi, 3e-3);
  EXPECT_NEAR(scene.obstacles[1].speed, 5, 1e-9);
  EXPECT_EQ(scene.road.left.at(7), 6);
  EXPECT_CONTAINS(error_of([&] { place({.obstacles = {parse_placed_obstacle("car@95")}}, scene); }),
                  "the road ends after 90.0 m");
  EXPECT_CONTAINS(error_of([] { return parse_placed_obstacle("van@30,ofset=1"); }), "\"offset\"");
  EXPECT_CONTAINS(error_of([] { return parse_placed_obstacle("van@far"); }), "is not a number");
  EXPECT_CONTAINS(error_of([] { return parse_placed_obstacle(""); }), "such as van@30");
}

}  // namespace
}  // namespace overtake
