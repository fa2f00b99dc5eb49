#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/cloud/transform.hpp"

namespace overtake {

/// The most points in one frame, and the most bytes that they may take in a file.
inline constexpr std::size_t kMaxPoints = 50'000'000;
inline constexpr std::size_t kMaxFrameBytes = 4'000'000'000;

/// The field that the ground step adds: metres above the ground beneath the point.
inline constexpr std::string_view kHeightField = "height";

/// Positions in a cloud's list of points.
using Indices = std::vector<std::uint32_t>;

enum class Scalar : std::uint8_t {
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kInt64,
  kUint64,
  kFloat32,
  kFloat64
};

/// Calls `work` with a zero of the C++ type that `type` stands for.
template <class Work>
constexpr decltype(auto) with_scalar_type(Scalar type, Work&& work) {
  // clang-format off
  switch (type) {  // NOLINTBEGIN(bugprone-branch-clone)
    case Scalar::kInt8: return work(std::int8_t{});
    case Scalar::kUint8: return work(std::uint8_t{});
    case Scalar::kInt16: return work(std::int16_t{});
    case Scalar::kUint16: return work(std::uint16_t{});
    case Scalar::kInt32: return work(std::int32_t{});
    case Scalar::kUint32: return work(std::uint32_t{});
    case Scalar::kInt64: return work(std::int64_t{});
    case Scalar::kUint64: return work(std::uint64_t{});
    case Scalar::kFloat32: return work(float{});
    case Scalar::kFloat64: break;
  }  // NOLINTEND(bugprone-branch-clone)
  // clang-format on
  return work(double{});
}

[[nodiscard]] constexpr std::size_t size_of(Scalar type) {
  return with_scalar_type(type, [](auto zero) { return sizeof zero; });
}

/// The value at `bytes`, which need not be aligned.
[[nodiscard]] inline double load_scalar(Scalar type, const char* bytes) {
  return with_scalar_type(type, [&](auto value) {
    std::memcpy(&value, bytes, sizeof value);
    return static_cast<double>(value);
  });
}

/// Something that each point has besides its position: intensity, ring, time.
struct Field {
  std::string name;
  Scalar type = Scalar::kFloat32;
  std::size_t count = 1;    ///< Values per point.
  std::vector<char> bytes;  ///< `stride()` for each point, little-endian.

  [[nodiscard]] std::size_t stride() const { return count * size_of(type); }
  /// The first value of a point.
  [[nodiscard]] double value(std::size_t point) const {
    return load_scalar(type, bytes.data() + point * stride());
  }
};

/// A field with one value per point; `T` is the C++ type of `type`.
template <class T>
[[nodiscard]] Field make_field(std::string_view name, Scalar type, const std::vector<T>& values) {
  const auto* bytes = reinterpret_cast<const char*>(values.data());
  return {std::string(name), type, 1, {bytes, bytes + values.size() * sizeof(T)}};
}

/// What is known of a frame as a whole. All of it passes through a PCD stream.
struct FrameInfo {
  std::optional<double> time;  ///< Seconds on the recording's clock.
  /// Where the cloud's frame lay in the map.
  std::optional<Transform> map_from_cloud;
  /// Where the sensor is in the cloud's frame: PCD's VIEWPOINT.
  Transform cloud_from_sensor;
  /// How many points were removed as ground. It tells an empty road from a blind sensor.
  std::size_t ground_points = 0;
  /// Whether x, y and z are written as 8-byte floats, as map coordinates need.
  bool double_precision = false;
};

/// One frame of points. Every field has a value for every point.
struct PointCloud {
  std::vector<Vec3> points;
  std::vector<Field> fields;
  FrameInfo info;
  /// Above 1 for an organised cloud, whose points fill that many equal rows.
  std::size_t rows = 1;

  [[nodiscard]] std::size_t size() const { return points.size(); }
  [[nodiscard]] bool empty() const { return points.empty(); }
  /// Null if there is none of that name.
  [[nodiscard]] const Field* field(std::string_view name) const;
  /// Adds `added`, in place of any field of its name.
  void set_field(Field added);
};

/// Leaves only the points of `kept`, which is in increasing order.
void keep_points(PointCloud& cloud, const Indices& kept);

/// Leaves only the points for whose position in the list `keeps` is true.
template <class Test>
void keep_points_if(PointCloud& cloud, Test&& keeps) {
  Indices kept(cloud.size());
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < kept.size(); ++i) {
    kept[count] = i;
    count += keeps(i) ? 1 : 0;
  }
  kept.resize(count);
  keep_points(cloud, kept);
}

/// Whether a point lies so far from the origin that 4-byte floats do not hold its millimetres.
[[nodiscard]] bool is_map_coordinate(const Vec3& point);

/// Whether most of the valid points do.
[[nodiscard]] bool has_map_coordinates(const PointCloud& cloud);

/// A place amid finite points that strays do not move: the median of a sample. Zero for none.
[[nodiscard]] Vec3 middle_of(const std::vector<Vec3>& points);

/// Where ranges are measured from: the sensor, or the middle of the points if they are map
/// coordinates far from where the cloud says that its sensor is.
[[nodiscard]] Vec3 sensor_position(const PointCloud& cloud);

/// Removes what drivers write for "no return": NaN, infinite and (0, 0, 0) points.
/// Returns how many there were.
std::size_t drop_invalid_points(PointCloud& cloud);

/// Expresses the cloud in another frame. Its sensor and its place in the map stay where they are.
void transform_cloud(PointCloud& cloud, const Transform& new_from_old);

/// Adds the points of `more`, which is in the same frame. A field that one of the two lacks is 0
/// for its points, and one whose types differ becomes 8-byte floats.
/// Throws InputError past kMaxPoints.
void append_cloud(PointCloud& cloud, const PointCloud& more);

/// Where one field lies in a packed record.
struct RecordField {
  std::string name;
  Scalar type = Scalar::kFloat32;
  std::size_t count = 1;
  std::size_t offset = 0;  ///< Bytes from the start of the record.
};

/// How a file or a message packs its points, one record after another.
struct RecordLayout {
  std::vector<RecordField> fields;  ///< Padding is left out.
  std::size_t size = 0;             ///< Bytes per record.
  bool big_endian = false;

  /// Adds a field at the end of the record. One named "_", or with no values, is only padding.
  void add(std::string_view name, Scalar type, std::size_t count = 1);
};

/// A cloud of no points, with the fields of `layout`. Throws InputError unless the layout has x, y
/// and z and all its fields lie within the record.
[[nodiscard]] PointCloud cloud_with_layout(const RecordLayout& layout);

/// Adds the whole records in `records` to a cloud that came from `cloud_with_layout(layout)`.
/// Throws InputError past kMaxPoints.
void append_records(PointCloud& cloud, const RecordLayout& layout, std::string_view records);

}  // namespace overtake
