#include "overtake/formats/recorded_drive.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/median.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/text.hpp"
#include "overtake/geometry/smoothing.hpp"

namespace overtake {
namespace {

constexpr double kStep = 0.025;
constexpr std::size_t kStepsPerState = 2;
constexpr double kLongestSmoothing = 1.5;
/// Below this speed, in wheelbases per second, positions tell nothing of heading or steering.
constexpr double kCrawl = 0.3;

using Signal = std::vector<double>;  ///< A value every kStep.

class Smoother {
 public:
  /// Samples that are far apart need that much smoothing for the corners between them.
  Smoother(const std::vector<double>& times, double smoothing)
      : times_(times),
        count_(static_cast<std::size_t>((times.back() - times.front()) / kStep + 1e-3) + 1) {
    std::vector<double> gaps;
    for (std::size_t i = 1; i < times.size(); ++i) gaps.push_back(times[i] - times[i - 1]);
    span_ = std::min(std::max(smoothing, median(std::move(gaps)) / 2), kLongestSmoothing) / kStep;
  }

  /// From values at the recorded times.
  [[nodiscard]] Signal resampled(const std::vector<double>& values) const {
    Signal signal;
    std::size_t next = 1;
    for (std::size_t i = 0; i < count_; ++i) {
      const double t = times_.front() + static_cast<double>(i) * kStep;
      while (next + 1 < times_.size() && times_[next] <= t) ++next;
      const double gap = times_[next] - times_[next - 1];
      signal.push_back(
          mix(values[next - 1], values[next], gap > 0 ? (t - times_[next - 1]) / gap : 1));
    }
    return smoothed(std::move(signal));
  }

  [[nodiscard]] Signal smoothed(Signal signal) const {
    const double origin = signal.front();
    std::vector<Vec2> samples;
    for (const double value : signal) samples.push_back({value - origin, 0});
    samples = smooth_samples(samples, Signal(count_, 1.0), span_);
    for (std::size_t i = 0; i < count_; ++i) signal[i] = origin + samples[i].x;
    return signal;
  }

 private:
  const std::vector<double>& times_;
  std::size_t count_;
  double span_ = 0;
};

Signal rate_of(const Signal& signal) {
  Signal rate(signal.size());
  for (std::size_t i = 1; i + 1 < signal.size(); ++i)
    rate[i] = (signal[i + 1] - signal[i - 1]) / (2 * kStep);
  rate.front() = 2 * rate[1] - rate[2];
  rate.back() = 2 * rate[rate.size() - 2] - rate[rate.size() - 3];
  return rate;
}

std::vector<double> unwrapped(std::vector<double> angles) {
  for (std::size_t i = 1; i < angles.size(); ++i) {
    angles[i] = angles[i - 1] + wrap_angle(angles[i] - angles[i - 1]);
  }
  return angles;
}

/// `angle(i)` where the vehicle is faster than `crawl`, and a steady change between those places.
template <class Angle>
Signal while_moving(const Signal& speed, double crawl, Angle&& angle) {
  Signal signal(speed.size());
  std::optional<std::size_t> last;
  for (std::size_t i = 0; i < speed.size(); ++i) {
    if (std::abs(speed[i]) < crawl) continue;
    const double from = last ? signal[*last] : angle(i);
    const double change = wrap_angle(angle(i) - from);
    const std::size_t first = last ? *last + 1 : 0;
    for (std::size_t k = first; k <= i; ++k) {
      signal[k] =
          from + change * static_cast<double>(k + 1 - first) / static_cast<double>(i + 1 - first);
    }
    last = i;
  }
  if (last)
    std::fill(signal.begin() + static_cast<std::ptrdiff_t>(*last), signal.end(), signal[*last]);
  return signal;
}

void check_drive(const TrackTable& drive, std::vector<std::string>& notes) {
  if (drive.times.empty())
    throw InputError("a drive needs a column of times: t, time or timestamp");
  if (drive.geographic)
    throw InputError("a drive needs columns x and y in metres, not lat and lon");
  require_within(drive.times.back() - drive.times.front(), {0.2, kMaxDuration}, "its duration",
                 "s");
  for (const double speed : drive.speeds) require_within(speed, {-150, 150}, "a speed", "m/s");
  for (const double steer : drive.steers) {
    require_within(steer, {-1.4, 1.4}, "a steering angle, of the road wheels (see --angle-unit)",
                   "rad");
  }
  for (std::size_t i = 1; i < drive.times.size(); ++i) {
    const double gap = drive.times[i] - drive.times[i - 1];
    if (gap <= 2) continue;
    notes.push_back(
        fmt::format("nothing is recorded for {:.1f} s from t = {:.1f} s; such gaps are "
                    "bridged by straight lines",
                    gap, drive.times[i - 1] - drive.times[0]));
    break;
  }
  std::vector<std::string> derived;
  if (drive.yaws.empty()) derived.emplace_back("yaw");
  if (drive.speeds.empty()) derived.emplace_back("speed");
  if (drive.steers.empty()) derived.emplace_back("steering");
  if (!derived.empty()) notes.push_back("derived from the smoothed motion: " + join(derived, ", "));
}

std::vector<double> coordinates(const std::vector<Vec2>& points, double Vec2::*axis) {
  std::vector<double> values;
  values.reserve(points.size());
  for (const Vec2& point : points) values.push_back(point.*axis);
  return values;
}

}  // namespace

Run run_of_drive(const TrackTable& drive, const Vehicle& vehicle, double smoothing,
                 std::vector<std::string>& notes) {
  check_drive(drive, notes);
  const Smoother smoother(drive.times, smoothing);
  const Signal x = smoother.resampled(coordinates(drive.points, &Vec2::x));
  const Signal y = smoother.resampled(coordinates(drive.points, &Vec2::y));
  const Signal x_rate = rate_of(x);
  const Signal y_rate = rate_of(y);
  const double crawl = kCrawl * vehicle.wheelbase;

  Signal speed(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) speed[i] = norm({x_rate[i], y_rate[i]});
  require_within(std::ranges::max(speed), {0, 150}, "the speed that its positions show", "m/s");
  const auto heading = [&](std::size_t i) { return yaw_of({x_rate[i], y_rate[i]}); };
  const Signal yaw = drive.yaws.empty() ? smoother.smoothed(while_moving(speed, crawl, heading))
                                        : smoother.resampled(unwrapped(drive.yaws));
  for (std::size_t i = 0; i < x.size() && !drive.yaws.empty(); ++i) {
    speed[i] = dot({x_rate[i], y_rate[i]}, direction(yaw[i]));
  }
  if (!drive.speeds.empty()) speed = smoother.resampled(drive.speeds);
  const Signal yaw_rate = rate_of(yaw);
  const auto steering = [&](std::size_t i) {
    return std::clamp(vehicle.steer_for(yaw_rate[i] / speed[i]), -1.2, 1.2);
  };
  const Signal steer = drive.steers.empty()
                           ? smoother.smoothed(while_moving(speed, crawl, steering))
                           : smoother.resampled(drive.steers);

  Run run{.controller = {"recorded"}, .model = {"recorded"}};
  for (std::size_t i = 0; i < x.size(); i += kStepsPerState) {
    run.states.push_back({rounded(static_cast<double>(i) * kStep), rounded(x[i]), rounded(y[i]),
                          rounded(wrap_angle(yaw[i])), rounded(speed[i]), rounded(steer[i])});
  }
  return run;
}

void put_run_in_scene(Scene& scene, Run run) {
  scene.ego = run.states.front();
  scene.ego.speed = std::max(scene.ego.speed, 0.0);
  scene.ego.steer = scene.vehicle.steer_range().clamp(scene.ego.steer);
  scene.run = std::move(run);
  scene.metrics.reset();
}

Scene scene_around_run(const Run& run, const Vehicle& vehicle) {
  Scene scene = default_scene(vehicle);
  Road& road = scene.road;
  road.centerline = {run.states.front().pose().to_world({-road.lane_width, 0})};
  double length = -road.lane_width;
  double top_speed = 0.05;
  for (const State& state : run.states) {
    top_speed = std::max(top_speed, state.speed);
    const Vec2 step = state.position() - road.centerline.back();
    if (dot(step, direction(state.yaw)) < road.lane_width / 6) continue;
    length += norm(step);
    road.centerline.push_back(state.position());
  }
  require_within(length, {0, kMaxRoadLength * road.lane_width / 6}, "its length", "m");
  // The recording may end on the move, and the road must not.
  const State& last = run.states.back();
  const double run_out = 2 * (vehicle.braking_distance(last.speed) + vehicle.length());
  road.centerline.push_back(last.pose().to_world({run_out, 0}));
  road.left = road.right = {{2 * vehicle.length()}};
  scene.task.speed = std::min(top_speed, 100.0);
  scene.task.distance = rounded(std::clamp(0.99 * length, 0.1, 20'000.0), 1);
  return scene;
}

}  // namespace overtake
