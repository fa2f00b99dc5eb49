#include "overtake/formats/bare_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/number_table.hpp"
#include "overtake/formats/point_records.hpp"

namespace overtake {
namespace {

constexpr std::size_t kSampleFloats = 2000;
constexpr std::array kFloatFields{"x", "y", "z", "intensity", "ring"};

std::vector<float> first_floats(ByteStream& stream) {
  const std::string_view bytes = stream.peek(kSampleFloats * sizeof(float));
  std::vector<float> values(bytes.size() / sizeof(float));
  bytes.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(float));
  return values;
}

/// Bytes of another kind, read as floats, have exponents from all over the range.
bool look_like_measurements(const std::vector<float>& values) {
  const auto absurd = std::ranges::count_if(values, [](float value) {
    return std::isfinite(value) && value != 0 && (std::abs(value) > 1e8 || std::abs(value) < 1e-20);
  });
  return absurd * 5 <= std::ssize(values);
}

/// Whether every fifth value is a ring number, while the others are not all whole too.
bool have_rings(const std::vector<float>& values) {
  bool any_fraction = false;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool whole = values[i] == std::floor(values[i]);
    if (i % 5 == 4 && (!whole || values[i] < 0 || values[i] > 255)) return false;
    any_fraction |= !whole;
  }
  return any_fraction && values.size() >= 100;
}

/// The columns of x, y and z.
std::array<std::size_t, 3> position_columns(const NumberTable& table) {
  const auto x = table.column({"x", "points:0", "points_m_xyz:0", "easting"});
  const auto y = table.column({"y", "points:1", "points_m_xyz:1", "northing"});
  const auto z = table.column({"z", "points:2", "points_m_xyz:2", "elevation"});
  if (x && y && z) return {*x, *y, *z};
  if (!x && !y && !z) return {0, 1, 2};
  throw InputError(fmt::format("no column {} among {}; a point needs x, y and z",
                               !x ? "x" : (!y ? "y" : "z"), in_quotes(join(table.names(), " "))));
}

std::string field_name(const NumberTable& table, std::size_t column) {
  if (table.column({"x", "points:0", "points_m_xyz:0", "easting"})) return table.names()[column];
  return column == 3 && table.columns() <= 5 ? "intensity" : fmt::format("column{}", column + 1);
}

/// 4-byte floats, unless they would spoil large values such as times.
Field narrowest_field(const std::string& name, const std::vector<double>& values) {
  const auto is_large = [](double value) { return std::abs(value) > 8192; };
  if (std::ranges::any_of(values, is_large)) return make_field(name, Scalar::kFloat64, values);
  return make_field(name, Scalar::kFloat32, std::vector<float>(values.begin(), values.end()));
}

}  // namespace

PointCloud read_float_points(ByteStream& stream, std::optional<std::size_t> floats_per_point) {
  const std::vector<float> sample = first_floats(stream);
  if (!look_like_measurements(sample)) {
    throw InputError("not a point cloud: expected PCD, PLY, text, or 4-byte floats as in KITTI");
  }
  RecordLayout layout;
  for (std::size_t i = 0; i < floats_per_point.value_or(have_rings(sample) ? 5 : 4); ++i) {
    layout.add(kFloatFields.at(i), Scalar::kFloat32);
  }
  const std::size_t limit = kMaxPoints * layout.size;
  const std::size_t bytes =
      stream.remaining() ? *stream.remaining() : stream.peek(limit + layout.size).size();
  if (bytes % layout.size != 0) {
    throw InputError(fmt::format("cut short: {} bytes are not a whole number of points of {} bytes",
                                 bytes, layout.size));
  }
  return read_binary_records(stream, layout, bytes / layout.size);
}

PointCloud read_text_points(ByteStream& stream) {
  NumberTable table(stream, 3);
  const auto [x, y, z] = position_columns(table);
  std::array<double, 3> metres{};
  for (std::size_t axis = 0; const std::size_t column : {x, y, z}) {
    metres[axis++] = parse_quantity(fmt::format("1{}", table.unit(column)), "m");
  }
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (column != x && column != y && column != z && table.find_number(column)) {
      others.push_back(column);
    }
  }
  const RecordLayout widest{.size = table.columns() * sizeof(double)};
  std::vector<std::vector<double>> values(others.size());
  PointCloud cloud;
  while (table.next()) {
    require_frame_within_limits(cloud.size() + 1, widest);
    cloud.points.push_back(
        {metres[0] * table.number(x), metres[1] * table.number(y), metres[2] * table.number(z)});
    for (std::size_t i = 0; i < others.size(); ++i) {
      values[i].push_back(
          table.find_number(others[i]).value_or(std::numeric_limits<double>::quiet_NaN()));
    }
  }
  for (std::size_t i = 0; i < others.size(); ++i) {
    cloud.set_field(narrowest_field(field_name(table, others[i]), values[i]));
  }
  cloud.info.double_precision = has_map_coordinates(cloud);
  return cloud;
}

}  // namespace overtake
