#include "overtake/formats/track_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/median.hpp"
#include "overtake/core/range.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/csv.hpp"
#include "overtake/formats/pose_file.hpp"

namespace overtake {
namespace {

using Column = std::optional<CsvColumn>;

struct Columns {
  Column x, y, time, yaw, speed, steer, left, right;
  bool geographic = false;
  bool autoware = false;
};

Columns named_columns(const CsvTable& table) {
  Columns found{
      table.quantity({"x", "pos_x", "position_x", "position.x", "px", "east", "easting"}, "m"),
      table.quantity({"y", "pos_y", "position_y", "position.y", "py", "north", "northing"}, "m"),
      table.quantity({"t", "time", "timestamp", "stamp", "%time"}, "s"),
      table.quantity({"yaw", "psi", "heading", "theta"}, "rad"),
      table.quantity({"speed", "velocity", "v", "vel", "vx", ""}, "m/s"),
      table.quantity({"steer", "steering", "steering_angle", "delta", "df"}, "rad"),
      table.quantity({"w_tr_left", "left", "width_left", "left_width"}, "m"),
      table.quantity({"w_tr_right", "right", "width_right", "right_width"}, "m")};
  found.autoware = table.column({"change_flag"}) ||
                   (table.column({"velocity"}) && table.column({"z"}) && !found.time);
  if (!found.x || !found.y) {
    found.x = table.quantity({"lon", "longitude", "lng"}, "deg");
    found.y = table.quantity({"lat", "latitude"}, "deg");
    found.geographic = true;
  }
  return found;
}

/// The first line of Autoware's versions 1 and 2 has one number less, and is no waypoint.
Columns bare_columns(CsvTable& table) {
  const std::size_t width =
      table.rows[std::min<std::size_t>(1, table.rows.size() - 1)].cells.size();
  const bool short_first = (width == 4 || width == 5) && table.rows[0].cells.size() + 1 == width;
  if (short_first) table.rows.erase(table.rows.begin());
  Columns found{.x = CsvColumn{0}, .y = CsvColumn{1}, .autoware = short_first || width == 5};
  if (width == 5) found.yaw = CsvColumn{3};
  if (found.autoware) found.speed = CsvColumn{width - 1};
  if (width > 3 && !found.autoware) {
    throw InputError(
        fmt::format("{} columns with no names could mean anything; put a row on top such "
                    "as x,y,z,yaw or x,y,right,left or t,x,y,speed",
                    width));
  }
  return found;
}

std::vector<double> values_of(const CsvTable& table, const Column& column) {
  std::vector<double> values;
  if (!column) return values;
  for (const CsvRow& row : table.rows) values.push_back(table.number(row, column->index));
  return values;
}

std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

std::vector<double> lengths_of(const CsvTable& table, const Column& column, const Range& range) {
  if (!column) return {};
  std::vector<double> values = scaled(values_of(table, column), column->unit.value_or(1));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (range.contains(values[i])) continue;
    require_within(values[i], range,
                   fmt::format("line {}, column {}", table.rows[i].line, column->index + 1));
  }
  return values;
}

/// Times since 1970 tell their unit by their size.
std::vector<double> times_of(const CsvTable& table, const Column& column) {
  if (!column) return {};
  std::vector<double> times = values_of(table, column);
  double unit = 1;
  while (unit > 2e-9 && times.front() * unit > 1e11) unit /= 1000;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] >= times[i - 1]) continue;
    throw InputError(fmt::format("line {}: the time {} comes before that of the row above",
                                 table.rows[i].line, times[i]));
  }
  return scaled(std::move(times), column->unit.value_or(unit));
}

/// Calls `visit(from, to)` for consecutive stretches of the track that are at least `length` long.
template <class Visit>
void for_each_stretch(const std::vector<Vec2>& points, double length, Visit&& visit) {
  for (std::size_t from = 0, to = 1; to < points.size(); ++to) {
    if (norm(points[to] - points[from]) < length) continue;
    visit(from, to);
    from = to;
  }
}

/// The unit in which the yaws point along the track, forwards or backwards; empty if none does.
std::optional<double> yaw_unit_shown(const TrackTable& track) {
  std::optional<double> best;
  double least = 0.3;
  for (const double unit : {1.0, kDegree}) {
    double error = 0;
    double count = 0;
    for_each_stretch(track.points, 0.5, [&](std::size_t from, std::size_t to) {
      const double along = yaw_of(track.points[to] - track.points[from]);
      error += std::abs(std::remainder(track.yaws[from] * unit - along, kPi));
      ++count;
    });
    if (count == 0) return 1.0;
    if (error / count < least) best = unit;
    least = std::min(least, error / count);
  }
  return best;
}

/// By the times, if there are any; else km/h if nothing could drive that fast in m/s.
std::optional<double> speed_unit_shown(const TrackTable& track) {
  if (track.times.empty() || track.geographic) {
    if (std::ranges::max(track.speeds) > 100) return kKilometrePerHour;
    return std::nullopt;
  }
  std::vector<double> ratios;
  for_each_stretch(track.points, 1.0, [&](std::size_t from, std::size_t to) {
    const double by_column =
        std::abs(track.speeds[from] + track.speeds[to]) / 2 * (track.times[to] - track.times[from]);
    if (by_column > 0) ratios.push_back(norm(track.points[to] - track.points[from]) / by_column);
  });
  const double ratio = median(std::move(ratios));
  for (const double unit : {1.0, kKilometrePerHour, 0.44704}) {
    if (std::abs(ratio / unit - 1) < 0.2) return unit;
  }
  return std::nullopt;
}

void convert_angles(TrackTable& track, const Columns& columns, const TrackUnits& units,
                    std::vector<std::string>& notes) {
  std::optional<double> unit = units.angle;
  if (columns.yaw && !unit) unit = columns.yaw->unit;
  if (columns.yaw && !units.angle && !track.geographic) {
    const std::optional<double> shown = yaw_unit_shown(track);
    if (!unit && shown == kDegree)
      notes.emplace_back("the yaws are in degrees, as the track shows");
    if (!unit) unit = shown;
    if (!shown) {
      notes.emplace_back(
          "the yaws do not point along the track, anticlockwise from x, and are not "
          "used; --angle-unit makes them count");
      track.yaws.clear();
    }
  }
  if (track.geographic) track.yaws.clear();
  track.yaws = scaled(std::move(track.yaws), unit.value_or(1));
  if (!columns.steer) return;
  if (!units.angle && columns.steer->unit) unit = columns.steer->unit;
  track.steers = scaled(std::move(track.steers), unit.value_or(1));
}

void convert_speeds(TrackTable& track, const Columns& columns, const TrackUnits& units,
                    std::vector<std::string>& notes) {
  if (!columns.speed) return;
  std::optional<double> unit = units.speed ? units.speed : columns.speed->unit;
  if (!unit) {
    unit = speed_unit_shown(track);
    if (unit && *unit != 1) {
      notes.push_back(fmt::format("the speeds are in {}, as the data shows",
                                  *unit == kKilometrePerHour ? "km/h" : "mph"));
    }
  }
  if (!unit) {
    unit = columns.autoware ? kKilometrePerHour : 1;
    notes.push_back(fmt::format("the speeds are assumed to be in {}; --speed-unit changes that",
                                columns.autoware ? "km/h, as in Autoware's waypoints" : "m/s"));
  }
  track.speeds = scaled(std::move(track.speeds), *unit);
}

TrackTable track_of_poses(std::string text, std::vector<std::string>& notes) {
  ByteStream bytes = ByteStream::of_memory(std::move(text), "poses");
  const PoseTrack poses = read_poses(bytes, notes);
  TrackTable track{.times = poses.times};
  for (const Transform& transform : poses.poses) {
    const Pose pose = planar_pose(transform);
    require_within(norm(pose.position()), {0, 1e8}, "a pose's distance from the origin", "m");
    track.points.push_back(pose.position());
    track.yaws.push_back(pose.yaw);
  }
  if (!yaw_unit_shown(track)) track.yaws.clear();
  return track;
}

}  // namespace

TrackTable read_track_table(ByteStream& bytes, const TrackUnits& units,
                            std::vector<std::string>& notes) {
  bytes.decode_text();
  std::string text = bytes.read_all(kMaxCsvBytes);
  ByteStream copy = ByteStream::of_memory(text);
  CsvTable table = read_csv(copy);
  Columns columns = named_columns(table);
  const bool named = columns.x && columns.y;
  const std::size_t width = table.rows.front().cells.size();
  const bool bare_poses = !named && (width == 8 || width == 12 || width == 13 || width == 16);
  if (bare_poses || table.column({"qw"})) return track_of_poses(std::move(text), notes);
  if (!named && table.header.size() >= width && width > 1) {
    throw InputError(fmt::format("there are no columns x and y, or lat and lon, among {}",
                                 in_quotes(join(table.header, " "))));
  }
  if (!named) columns = bare_columns(table);

  TrackTable track{.geographic = columns.geographic,
                   .times = times_of(table, columns.time),
                   .yaws = values_of(table, columns.yaw),
                   .speeds = values_of(table, columns.speed),
                   .steers = values_of(table, columns.steer),
                   .left_widths = lengths_of(table, columns.left, {0, 200}),
                   .right_widths = lengths_of(table, columns.right, {0, 200})};
  const auto xs =
      lengths_of(table, columns.x, track.geographic ? Range{-180, 180} : Range{-1e8, 1e8});
  const auto ys =
      lengths_of(table, columns.y, track.geographic ? Range{-80, 84} : Range{-1e8, 1e8});
  for (std::size_t i = 0; i < xs.size(); ++i) track.points.push_back({xs[i], ys[i]});
  convert_angles(track, columns, units, notes);
  convert_speeds(track, columns, units, notes);
  return track;
}

}  // namespace overtake
