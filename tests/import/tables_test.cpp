#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "overtake/control/model.hpp"
#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/maps/waypoints.hpp"
#include "overtake/formats/path_export.hpp"
#include "overtake/formats/recorded_drive.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"

namespace overtake {
namespace {

using test::error_of;
using Values = std::vector<double>;

struct Read : TrackTable {
  std::string notes;
};

Read read(std::string text, const TrackUnits& units = {}) {
  ByteStream bytes = ByteStream::of_memory(std::move(text));
  std::vector<std::string> notes;
  const TrackTable track = read_track_table(bytes, units, notes);
  return {track, join(notes, "\n")};
}

TEST(Waypoints, AutowaresThreeVersionsGiveTheSameRoute) {
  for (const char* text : {"9,9,0\n0,0,0,36\n0,5,0,36\n", "9,9,0,1\n0,0,0,1.57,36\n0,5,0,1.57,36\n",
                           "x,y,z,yaw,velocity,change_flag\n0,0,0,1.57,36,0\n0,5,0,1.57,36,0\n",
                           "0,0,0,1.57,36\n0,5,0,1.57,36\n"}) {
    SCOPED_TRACE(text);
    const Read track = read(text);
    EXPECT_EQ(track.points, (std::vector<Vec2>{{0, 0}, {0, 5}}));
    EXPECT_NEAR(track.speeds[1], 10, 1e-9);
    EXPECT_CONTAINS(track.notes, "assumed to be in km/h, as in Autoware's waypoints; --speed-unit");
    EXPECT_EQ(read(text, {.speed = 1}).speeds[1], 36);
  }
}

TEST(Waypoints, UnitsComeFromTheHeaderOrTheData) {
  const Read degrees = read("x,y,z,yaw,mps,change_flag\n0,0,0,-135,3,0\n-4,-4,0,-135,3,0\n");
  EXPECT_NEAR(degrees.yaws[0], -0.75 * kPi, 1e-9);
  EXPECT_EQ(degrees.speeds, (Values{3, 3}));
  EXPECT_EQ(degrees.notes, "the yaws are in degrees, as the track shows");
  const Read timed = read("timestamp,x,y,speed\n1700000000000,0,0,18\n1700000001000,5,0,18\n");
  EXPECT_NEAR(timed.times[1] - timed.times[0], 1, 1e-6);
  EXPECT_NEAR(timed.speeds[0], 5, 1e-9);
  const Read stated = read("X [cm],Y (m),Speed_kmh\n0,0,7.2\n500,1,7.2\n");
  EXPECT_EQ(stated.points[1], (Vec2{5, 1}));
  EXPECT_NEAR(stated.speeds[0], 2, 1e-9);
  EXPECT_EQ(stated.notes, "");
  EXPECT_TRUE(read("x,y,heading\n0,0,90\n5,0,90\n").yaws.empty()) << "a compass heading";
}

TEST(Waypoints, ASpreadsheetsCopyReadsLikeTheCleanFile) {
  const std::string typed =
      "My "
      "route;;;\r\n\r\nX;Y;W_TR_RIGHT_M;w_tr_left_m\r\n0;\"0,5\";2;3,25\r\n;;;\r\n10,5;-1;2;3\r\n";
  std::string utf16 = "\xFF\xFE";
  for (const char c : typed) utf16 += {c, '\0'};
  for (const std::string& text :
       {typed, "\xEF\xBB\xBF" + typed, utf16,
        std::string("# x_m,y_m,w_tr_right_m,w_tr_left_m\n0,0.5,2,3.25\n10.5,-1,2,3\n")}) {
    const Read track = read(text);
    EXPECT_EQ(track.points, (std::vector<Vec2>{{0, 0.5}, {10.5, -1}}));
    EXPECT_EQ(track.left_widths, (Values{3.25, 3}));
    EXPECT_EQ(track.right_widths, (Values{2, 2}));
  }
}

TEST(Waypoints, ThousandsAndARowOfUnitsAreUnderstood) {
  for (const char* text : {"x,y\n\"1,200\",0\n\"1,210.5\",0\n", "x;y\n1.200;0\n1.210,5;0\n",
                           "x;y\n1 200;0\n1 210,5;0\n", "x;y\n[km];-\n1,200;0\n1,2105;0\n",
                           "```csv\nx,y\n1200,0\n1210.5,0\n```\n"}) {
    const Read track = read(text);
    ASSERT_EQ(track.points.size(), 2U) << text;
    EXPECT_NEAR(track.points[0].x, 1200, 1e-9) << text;
    EXPECT_NEAR(track.points[1].x, 1210.5, 1e-9) << text;
  }
}

TEST(Waypoints, ReadsKittiAndTumPoses) {
  const Read kitti = read("1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 -0.1 0 1 0 0 0 0 1 5\n");
  EXPECT_LT(norm(kitti.points[1] - Vec2{5, 0.1}), 1e-9);
  const Read tum = read(
      "# timestamp tx ty tz qx qy qz qw\n7 1 2 0 0 0 0.7071 0.7071\n8 1 6 0 0 0 0.7071 0.7071\n");
  EXPECT_EQ(tum.points[1], (Vec2{1, 6}));
  EXPECT_NEAR(tum.yaws[1], kPi / 2, 1e-6);
  std::vector<std::string> notes;
  EXPECT_EQ(scene_on_waypoints(tum, default_scene(), {}, notes).task.speed, 4);
}

TEST(Waypoints, RefusesWhatIsAmbiguousOrBad) {
  const auto error = [](const char* text) { return error_of([&] { return read(text); }); };
  EXPECT_CONTAINS(error("0,0,2,2\n5,0,2,2\n"), "put a row on top");
  EXPECT_CONTAINS(error("a,b\n0,0\n5,0\n"), "no columns x and y");
  EXPECT_CONTAINS(error("x,y\n0,0\n5,#N/A\n"),
                  "line 3, column \"y\": \"#N/A\" is not a finite number");
  EXPECT_CONTAINS(error("x,y,z\n#N/A,0,0\n5,0,0\n9,0,0\n"), "line 2, column \"x\": \"#N/A\"");
  EXPECT_CONTAINS(error("x,y\n0,oops\n5,0\n9,0\n"), "line 2, column \"y\": \"oops\"");
  EXPECT_CONTAINS(error("x (ft),y\n0,0\n5,0\n"), "\"x (ft)\" is not in m");
  EXPECT_CONTAINS(error("t,x,y\n2,0,0\n1,5,0\n"), "line 3: the time 1 comes before");
}

TEST(Waypoints, TheRoadEndsWhereTheRouteBacksUp) {
  std::vector<std::string> notes;
  const Scene scene = scene_on_waypoints(read("x,y,yaw\n0,0,0\n10,0,0\n20,0,0\n15,0.5,0\n"),
                                         default_scene(), {}, notes);
  EXPECT_EQ(scene.road.centerline.back(), (Vec2{20, 0}));
  EXPECT_FALSE(scene.road.assumed);
  EXPECT_CONTAINS(join(notes, ""), "backs up after waypoint 3");
}

TEST(RecordedDrive, SmoothsBeforeItDifferentiates) {
  // 5 m/s on a circle of 25 m, past yaw pi, with 2 cm of noise at 50 Hz: raw, it would show 100
  // m/s2.
  Random random(3);
  TrackTable drive;
  for (int i = 0; i <= 1000; ++i) {
    drive.times.push_back(1.7e9 + i / 50.0);
    drive.points.push_back(along_arc({5e5, 5e6, 0}, 0.04, i / 10.0).position() +
                           0.02 * Vec2{random.normal(), random.normal()});
  }
  std::vector<std::string> notes;
  const Vehicle& car = vehicle_preset("car");
  const std::vector<State> states = run_of_drive(drive, car, kDefaultSmoothing, notes).states;
  ASSERT_EQ(states.size(), 401U);
  for (std::size_t i = 20; i + 20 < states.size(); ++i) {
    ASSERT_NEAR(states[i].speed, 5, 0.06);
    ASSERT_NEAR(wrap_angle(states[i].yaw - 0.2 * states[i].t), 0, 0.012);
    ASSERT_NEAR(states[i].steer, car.steer_for(0.04), 0.025);
  }
  EXPECT_EQ(notes.at(0), "derived from the smoothed motion: yaw, speed, steering");
  drive.times.clear();
  EXPECT_CONTAINS(error_of([&] { return run_of_drive(drive, car, 0.1, notes); }),
                  "needs a column of times");
}

TEST(RecordedDrive, TheKinematicModelMatchesARealCarsYawRate) {
  SKIP_WITHOUT_REAL_DATA();
  const Read drive =
      read(test::read_file(test::real_data_path("roads/drives/berkeley-genesis/rfs_path1.csv")));
  const Vehicle vehicle{.wheelbase = 2.70};
  Values excess{0};  // Of the model's yaw over the recorded one.
  for (std::size_t i = 1; i < drive.times.size(); ++i) {
    const State next =
        kinematic_step(vehicle, {.speed = drive.speeds[i - 1], .steer = drive.steers[i - 1]},
                       drive.steers[i], drive.speeds[i], drive.times[i] - drive.times[i - 1]);
    excess.push_back(excess.back() + next.yaw - wrap_angle(drive.yaws[i] - drive.yaws[i - 1]));
  }
  constexpr std::size_t kHalfSecond = 50;
  double squares = 0;
  for (std::size_t i = kHalfSecond; i < excess.size(); ++i) {
    squares += square((excess[i] - excess[i - kHalfSecond]) /
                      (drive.times[i] - drive.times[i - kHalfSecond]));
  }
  const double rms = std::sqrt(squares / static_cast<double>(excess.size() - kHalfSecond));
  fmt::print("yaw rate error: {:.4f} rad/s RMS\n", rms);
  EXPECT_GT(excess.size(), 6'000U);
  EXPECT_LT(rms, 0.006);
}

const std::vector<State> kNorthwards{
    {0, 1, 0, kPi / 2, 0, 0}, {2, 1, 2, kPi / 2, 2, 0.1}, {2.5, 1, 2.5, kPi / 2, 0, 0}};

TEST(Export, AutowareWaypointsStartMovingAndEndAtRest) {
  EXPECT_EQ(autoware_waypoints(kNorthwards, 2, 7),
            "x,y,z,yaw,velocity,change_flag\n1.0000,0.0000,7.0000,1.5708,7.2000,0\n"
            "1.0000,2.0000,7.0000,1.5708,7.2000,0\n1.0000,2.5000,7.0000,1.5708,0.0000,0\n");
}

TEST(Export, CsvAndTumReadBack) {
  for (const std::string& text : {states_csv(kNorthwards, 100), tum_poses(kNorthwards, 100, 0)}) {
    const Read track = read(text);
    EXPECT_EQ(track.times, (Values{100, 102, 102.5}));
    EXPECT_EQ(track.points[2], (Vec2{1, 2.5}));
    EXPECT_NEAR(track.yaws[2], kPi / 2, 1e-6);
  }
}

TEST(Export, ASolutionHasTheBodysCentreAtEachTimeStep) {
  const std::string text =
      commonroad_solution(kNorthwards, Vehicle{}, {"A\"<B", "2018b", "4", 1, 3});
  EXPECT_CONTAINS(text, "benchmark_id=\"KS2:SM1:A&quot;&lt;B:2018b\"");
  EXPECT_CONTAINS(text,
                  "<x>1.000000</x><y>2.275000</y><steeringAngle>0.050000</steeringAngle>"
                  "<velocity>1.000000</velocity><orientation>1.570796</orientation><time>4</time>");
  EXPECT_EQ(text.find("<time>6"), std::string::npos);
}

}  // namespace
}  // namespace overtake
