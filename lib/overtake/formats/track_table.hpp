#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/formats/byte_stream.hpp"
#include "overtake/geometry/pose.hpp"

namespace overtake {

/// The SI value of one unit, where the user knows better than the file.
struct TrackUnits {
  std::optional<double> speed;
  std::optional<double> angle;
};

/// A route or a drive as a file lists it, in SI units. Each list is empty or has a value per point.
struct TrackTable {
  std::vector<Vec2> points;
  bool geographic = false;  ///< The points are longitude (x) and latitude (y) in degrees.
  std::vector<double> times;
  std::vector<double> yaws;
  std::vector<double> speeds;
  std::vector<double> steers;
  std::vector<double> left_widths;
  std::vector<double> right_widths;
};

/// Reads a table with named columns, Autoware's waypoints of versions 1 to 3, bare x,y, or KITTI or
/// TUM poses. A unit comes from `units`, else from the column's name, else from the data; what was
/// inferred or assumed is added to `notes`. Throws InputError, which does not name the file.
[[nodiscard]] TrackTable read_track_table(ByteStream& bytes, const TrackUnits& units,
                                          std::vector<std::string>& notes);

}  // namespace overtake
