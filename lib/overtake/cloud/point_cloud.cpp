#include "overtake/cloud/point_cloud.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "overtake/core/error.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

static_assert(std::endian::native == std::endian::little);

/// No vehicle's lidar has half of its returns farther away than this.
constexpr double kLongestRange = 300;

/// Copies `count` values of `size` bytes from `source(i)`; the two may overlap.
template <class Source>
void gather(char* target, std::size_t size, std::size_t count, Source source) {
  const auto copy = [&](auto bytes) {
    for (std::size_t i = 0; i < count; ++i) std::memmove(target + i * bytes, source(i), bytes);
  };
  // The usual size as a constant, which makes each copy one instruction.
  if (size == 4) {
    copy(std::integral_constant<std::size_t, 4>{});
  } else {
    copy(size);
  }
}

void gather_field(const Field& from, const Indices& chosen, Field& to) {
  const std::size_t stride = from.stride();
  const char* bytes = from.bytes.data();
  gather(to.bytes.data(), stride, chosen.size(),
         [&](std::size_t i) { return bytes + chosen[i] * stride; });
}

bool is_valid(const Vec3& p) { return std::isfinite(p.x + p.y + p.z) && p != Vec3{}; }

void require_room(std::size_t points) {
  if (points > kMaxPoints) {
    throw InputError(fmt::format("a frame may hold at most {} points", kMaxPoints));
  }
}

/// `field` as `count` 8-byte floats per point.
Field widened(const Field& field, std::size_t count) {
  const std::size_t points = field.bytes.size() / field.stride();
  std::vector<double> values(points * count);
  for (std::size_t i = 0; i < points; ++i) {
    for (std::size_t k = 0; k < field.count; ++k) {
      values[i * count + k] =
          load_scalar(field.type, &field.bytes[(i * field.count + k) * size_of(field.type)]);
    }
  }
  Field wide = make_field(field.name, Scalar::kFloat64, values);
  wide.count = count;
  return wide;
}

void append_field(Field& field, const Field& more) {
  if (field.type == more.type && field.count == more.count) {
    field.bytes.insert(field.bytes.end(), more.bytes.begin(), more.bytes.end());
    return;
  }
  field = widened(field, std::max(field.count, more.count));
  append_field(field, widened(more, field.count));
}

/// The member of a point that a field of this name fills, if any.
double Vec3::*axis_named(std::string_view name) {
  if (name == "x" || name == "X") return &Vec3::x;
  if (name == "y" || name == "Y") return &Vec3::y;
  if (name == "z" || name == "Z") return &Vec3::z;
  return nullptr;
}

std::string byte_swapped(const RecordLayout& layout, std::string_view records) {
  std::string swapped(records);
  for (std::size_t start = 0; start + layout.size <= swapped.size(); start += layout.size) {
    for (const RecordField& field : layout.fields) {
      const std::size_t size = size_of(field.type);
      char* value = &swapped[start + field.offset];
      for (std::size_t k = 0; k < field.count; ++k, value += size)
        std::reverse(value, value + size);
    }
  }
  return swapped;
}

}  // namespace

const Field* PointCloud::field(std::string_view name) const {
  const auto found = std::ranges::find(fields, name, &Field::name);
  return found == fields.end() ? nullptr : &*found;
}

void PointCloud::set_field(Field added) {
  ensure(added.bytes.size() == size() * added.stride(), "a field has a value for every point");
  std::erase_if(fields, [&](const Field& old) { return old.name == added.name; });
  fields.push_back(std::move(added));
}

void keep_points(PointCloud& cloud, const Indices& kept) {
  if (kept.size() == cloud.size()) return;
  for (std::size_t i = 0; i < kept.size(); ++i) cloud.points[i] = cloud.points[kept[i]];
  cloud.points.resize(kept.size());
  for (Field& field : cloud.fields) {
    gather_field(field, kept, field);
    field.bytes.resize(kept.size() * field.stride());
  }
  cloud.rows = 1;
}

std::size_t drop_invalid_points(PointCloud& cloud) {
  if (std::ranges::all_of(cloud.points, is_valid)) return 0;
  const std::size_t before = cloud.size();
  keep_points_if(cloud, [&](std::size_t i) { return is_valid(cloud.points[i]); });
  return before - cloud.size();
}

bool is_map_coordinate(const Vec3& point) {
  return is_valid(point) && std::max(std::abs(point.x), std::abs(point.y)) > 8192;
}

bool has_map_coordinates(const PointCloud& cloud) {
  std::ptrdiff_t lead = 0;
  for (std::size_t i = 0; i < cloud.size(); i += cloud.size() / 1024 + 1) {
    if (is_valid(cloud.points[i])) lead += is_map_coordinate(cloud.points[i]) ? 1 : -1;
  }
  return lead > 0;
}

Vec3 middle_of(const std::vector<Vec3>& points) {
  Vec3 middle;
  if (points.empty()) return middle;
  for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
    std::vector<double> sample;
    for (std::size_t i = 0; i < points.size(); i += points.size() / 128 + 1) {
      sample.push_back(points[i].*axis);
    }
    const auto median = sample.begin() + std::ssize(sample) / 2;
    std::ranges::nth_element(sample, median);
    middle.*axis = *median;
  }
  return middle;
}

Vec3 sensor_position(const PointCloud& cloud) {
  const Vec3 stated = cloud.info.cloud_from_sensor.translation;
  const Vec3 middle = middle_of(cloud.points);
  return cloud.empty() || norm(middle - stated) < kLongestRange ? stated : middle;
}

void transform_cloud(PointCloud& cloud, const Transform& new_from_old) {
  for (Vec3& point : cloud.points) point = new_from_old.apply(point);
  FrameInfo& info = cloud.info;
  info.cloud_from_sensor = new_from_old * info.cloud_from_sensor;
  if (info.map_from_cloud) info.map_from_cloud = *info.map_from_cloud * inverse(new_from_old);
  if (is_map_coordinate(new_from_old.translation)) info.double_precision = true;
}

void append_cloud(PointCloud& cloud, const PointCloud& more) {
  require_room(cloud.size() + more.size());
  for (const Field& field : more.fields) {
    if (cloud.field(field.name) != nullptr) continue;
    cloud.fields.push_back(
        {field.name, field.type, field.count, std::vector<char>(cloud.size() * field.stride())});
  }
  cloud.points.insert(cloud.points.end(), more.points.begin(), more.points.end());
  for (Field& field : cloud.fields) {
    if (const Field* other = more.field(field.name)) append_field(field, *other);
    field.bytes.resize(cloud.size() * field.stride());
  }
  cloud.rows = 1;
  cloud.info.ground_points += more.info.ground_points;
  cloud.info.double_precision |= more.info.double_precision;
}

void RecordLayout::add(std::string_view name, Scalar type, std::size_t count) {
  if (name != "_" && count > 0) fields.push_back({std::string(name), type, count, size});
  size += count * size_of(type);
}

PointCloud cloud_with_layout(const RecordLayout& layout) {
  for (const char* axis : {"x", "y", "z"}) {
    const auto is_axis = [&](const RecordField& f) { return lower_case(f.name) == axis; };
    if (std::ranges::none_of(layout.fields, is_axis)) {
      throw InputError(fmt::format("no {} field among {}; a point needs x, y and z", axis,
                                   in_quotes(join(names_of(layout.fields), " "))));
    }
  }
  PointCloud cloud;
  for (const RecordField& field : layout.fields) {
    if (field.count == 0 || field.offset > layout.size ||
        field.count > (layout.size - field.offset) / size_of(field.type)) {
      throw InputError(fmt::format("the field {} does not lie within the {} bytes of a point",
                                   in_quotes(field.name), layout.size));
    }
    if (axis_named(field.name) == nullptr) {
      cloud.fields.push_back({field.name, field.type, field.count, {}});
    } else if (field.type != Scalar::kFloat32 && size_of(field.type) >= 4) {
      cloud.info.double_precision = true;
    }
  }
  return cloud;
}

void append_records(PointCloud& cloud, const RecordLayout& layout, std::string_view records) {
  const std::size_t first = cloud.size();
  const std::size_t count = records.size() / layout.size;
  require_room(first + count);
  const std::string swapped = layout.big_endian ? byte_swapped(layout, records) : std::string();
  if (layout.big_endian) records = swapped;
  cloud.points.resize(first + count);
  auto field = cloud.fields.begin();
  for (const RecordField& packed : layout.fields) {
    const auto source = [start = records.data() + packed.offset,
                         size = layout.size](std::size_t i) { return start + i * size; };
    if (const auto axis = axis_named(packed.name)) {
      with_scalar_type(packed.type, [&](auto value) {
        for (std::size_t i = 0; i < count; ++i) {
          std::memcpy(&value, source(i), sizeof value);
          cloud.points[first + i].*axis = static_cast<double>(value);
        }
      });
    } else {
      field->bytes.resize(cloud.size() * field->stride());
      gather(field->bytes.data() + first * field->stride(), field->stride(), count, source);
      ++field;
    }
  }
}

}  // namespace overtake
