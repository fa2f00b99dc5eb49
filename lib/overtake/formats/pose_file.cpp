#include "overtake/formats/pose_file.hpp"

#include <fmt/core.h>

#include <chrono>
#include <functional>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/number_table.hpp"

namespace overtake {
namespace {

constexpr std::size_t kMaxPoses = 10'000'000;

using Column = std::optional<std::size_t>;

/// How the rows of one table are read.
struct PoseColumns {
  Column time;
  std::function<Transform()> pose;
};

/// A clock that has counted since 1970 tells its unit by its size.
double in_seconds(double time) {
  return time > 1e17 ? time / 1e9 : (time > 1e14 ? time / 1e6 : (time > 1e11 ? time / 1e3 : time));
}

void append_time(std::vector<double>& times, double time) {
  if (!std::isfinite(time)) throw InputError("the time must be finite");
  if (!times.empty() && time <= times.back()) {
    throw InputError(
        fmt::format("the time {} must be later than the {} before it", time, times.back()));
  }
  if (times.size() == kMaxPoses) throw InputError(fmt::format("more than {} times", kMaxPoses));
  times.push_back(time);
}

/// What a column's name gives in brackets, or as its ending.
std::string unit_of(const NumberTable& table, std::size_t column) {
  if (table.names().empty()) return "";
  for (const std::string_view ending : {"_deg", "_s", "_ms", "_us", "_ns"}) {
    if (table.names()[column].ends_with(ending)) return std::string(ending.substr(1));
  }
  return std::string(table.unit(column));
}

/// Reads a column in the unit that its name gives; 0 if the table lacks it.
std::function<double()> quantity(const NumberTable& table, Column column, std::string_view unit) {
  if (!column) return [] { return 0.0; };
  const double scale = parse_quantity("1" + unit_of(table, *column), unit);
  return [&table, column, scale] { return scale * table.number(*column); };
}

std::optional<PoseColumns> named_columns(const NumberTable& table) {
  const Column x =
      table.column({"x", "tx", "px", "pos_x", "position_x", "position.x", "east", "easting"});
  const Column y =
      table.column({"y", "ty", "py", "pos_y", "position_y", "position.y", "north", "northing"});
  if (!x || !y) return std::nullopt;
  const Column z = table.column({"z", "tz", "pz", "pos_z", "position_z", "position.z"});
  const auto position = [x = quantity(table, x, "m"), y = quantity(table, y, "m"),
                         z = quantity(table, z, "m")] {
    return Vec3{x(), y(), z()};
  };
  const Column time =
      table.column({"time", "t", "timestamp", "stamp", "time_s", "time_ms", "time_us", "time_ns",
                    "timestamp_ms", "timestamp_us", "timestamp_ns"});
  const Column qx = table.column({"qx", "q_x", "orientation.x"});
  const Column qy = table.column({"qy", "q_y", "orientation.y"});
  const Column qz = table.column({"qz", "q_z", "orientation.z"});
  const Column qw = table.column({"qw", "q_w", "orientation.w"});
  if (qx && qy && qz && qw) {
    return PoseColumns{time, [=, &table] {
                         return transform_from_quaternion(
                             position(), {table.number(*qx), table.number(*qy), table.number(*qz),
                                          table.number(*qw)});
                       }};
  }
  const Column yaw_column = table.column({"yaw", "yaw_deg", "psi", "theta"});
  if (!yaw_column) throw InputError("the columns must include yaw, or qx, qy, qz and qw");
  return PoseColumns{
      time, [position, yaw = quantity(table, yaw_column, "rad"),
             roll = quantity(table, table.column({"roll", "roll_deg"}), "rad"),
             pitch = quantity(table, table.column({"pitch", "pitch_deg"}), "rad")] {
        const Transform pose = transform_from_rpy(position(), roll(), pitch(), yaw());
        return transform_from_quaternion(pose.translation, quaternion_of(pose));  // Refuses NaN.
      }};
}

PoseColumns columns_of(const NumberTable& table) {
  if (const auto named = named_columns(table)) return *named;
  const std::size_t width = table.columns();
  if (width == 8) {
    return {0, [&table] {
              return transform_from_quaternion(
                  {table.number(1), table.number(2), table.number(3)},
                  {table.number(4), table.number(5), table.number(6), table.number(7)});
            }};
  }
  if (width != 12 && width != 13 && width != 16) {
    throw InputError(table.place(),
                     fmt::format("{} columns; expected 12 (KITTI), 8 (TUM), or a row of names "
                                 "such as time,x,y,yaw",
                                 width));
  }
  const std::size_t first = width == 13 ? 1 : 0;
  return {first > 0 ? Column(0) : std::nullopt, [&table, first] {
            std::array<double, 12> matrix{};
            for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i] = table.number(first + i);
            return transform_from_matrix(matrix);
          }};
}

bool travels_along_z(const std::vector<Transform>& poses) {
  Vec3 travel;
  for (std::size_t i = 1; i < poses.size(); ++i) {
    travel = travel + (inverse(poses[i - 1]) * poses[i]).translation;
  }
  return travel.z > 1 && travel.z > 3 * norm(travel.xy());
}

void turn_camera_poses(std::vector<Transform>& poses) {
  const Transform camera_from_body{{{{0, -1, 0}, {0, 0, -1}, {1, 0, 0}}}};
  // The map has a camera's axes too if the first camera's y axis points along the map's.
  const Transform map = poses.front().rotation[1].y > 0.7 ? inverse(camera_from_body) : Transform{};
  for (Transform& pose : poses) pose = map * pose * camera_from_body;
}

/// "2011-09-26 13:02:25.964389445" in seconds since 1970.
std::optional<double> parse_date_and_time(std::string_view text) {
  namespace chrono = std::chrono;
  if (text.size() < 19 || text[4] != '-' || text[13] != ':') return std::nullopt;
  const auto whole = [&](std::size_t start, std::size_t size) {
    return static_cast<int>(parse_count(text.substr(start, size), "date"));
  };
  const chrono::year_month_day date = chrono::year(whole(0, 4)) / whole(5, 2) / whole(8, 2);
  const std::optional<double> seconds = parse_number(text.substr(17));
  if (!date.ok() || !seconds) return std::nullopt;
  const auto days = static_cast<double>(chrono::sys_days(date).time_since_epoch().count());
  return ((days * 24 + whole(11, 2)) * 60 + whole(14, 2)) * 60 + *seconds;
}

}  // namespace

PoseTrack read_poses(ByteStream& stream, std::vector<std::string>& warnings) {
  PoseTrack track;
  at_place(std::string(stream.name()), [&] {
    NumberTable table(stream, 3);
    const PoseColumns columns = columns_of(table);
    const bool has_unit = columns.time && !unit_of(table, *columns.time).empty();
    const auto stated_time = quantity(table, has_unit ? columns.time : std::nullopt, "s");
    while (table.next()) {
      try {
        if (track.poses.size() == kMaxPoses)
          throw InputError(fmt::format("more than {} poses", kMaxPoses));
        track.poses.push_back(columns.pose());
        if (!columns.time) continue;
        append_time(track.times,
                    has_unit ? stated_time() : in_seconds(table.number(*columns.time)));
      } catch (const InputError& error) {
        if (std::string_view(error.what()).starts_with(table.place())) throw;
        throw InputError(table.place(), error.what());
      }
    }
  });
  if (travels_along_z(track.poses)) {
    turn_camera_poses(track.poses);
    warnings.push_back(stream.name() +
                       ": the poses travel along z as a camera's do; turned so that x is ahead");
  }
  return track;
}

std::vector<double> read_times(ByteStream& stream) {
  stream.decode_text();
  std::vector<double> times;
  std::string line;
  for (std::size_t number = 1; stream.read_line(line); ++number) {
    const std::string_view text = trim(line);
    if (text.empty() || text.starts_with('#')) continue;
    at_place(fmt::format("{}: line {}", stream.name(), number), [&] {
      std::optional<double> time = parse_number(text);
      if (!time) time = parse_date_and_time(text);
      if (!time) throw InputError(in_quotes(text) + " is not a time");
      append_time(times, in_seconds(*time));
    });
  }
  if (times.empty()) throw InputError(stream.name(), "has no times");
  return times;
}

}  // namespace overtake
