#include <fmt/core.h>
#include <lzf.h>

#include <array>
#include <charconv>

#include "overtake/core/error.hpp"
#include "overtake/formats/pcd.hpp"

namespace overtake {
namespace {

/// x, y and z as fields.
std::array<Field, 3> position_fields(const PointCloud& cloud) {
  const auto field = [&](std::string_view name, double Vec3::*axis) {
    const Scalar type = cloud.info.double_precision ? Scalar::kFloat64 : Scalar::kFloat32;
    Field result{std::string(name), type, 1, std::vector<char>(cloud.size() * size_of(type))};
    with_scalar_type(type, [&](auto value) {
      for (std::size_t i = 0; i < cloud.size(); ++i) {
        value = static_cast<decltype(value)>(cloud.points[i].*axis);
        std::memcpy(&result.bytes[i * sizeof value], &value, sizeof value);
      }
    });
    return result;
  };
  return {field("x", &Vec3::x), field("y", &Vec3::y), field("z", &Vec3::z)};
}

using Columns = std::vector<const Field*>;

/// As in PCL, a packed colour is written to text as an integer: as a float it may be a NaN.
Scalar written_type(const Field& field, PcdEncoding encoding) {
  const bool packed = field.name == "rgb" && field.type == Scalar::kFloat32;
  return packed && encoding == PcdEncoding::kAscii ? Scalar::kUint32 : field.type;
}

char type_letter(Scalar type) {
  return with_scalar_type(type, []<class T>(T) {
    return std::is_floating_point_v<T> ? 'F' : (std::is_signed_v<T> ? 'I' : 'U');
  });
}

std::string as_one_word(std::string name) {
  for (char& letter : name) {
    if (static_cast<unsigned char>(letter) <= ' ') letter = '_';
  }
  return name.empty() ? "unnamed" : name;
}

std::string comments(const FrameInfo& info) {
  std::string text = "# .PCD v0.7 - Point Cloud Data file format\n";
  if (info.time) text += fmt::format("# time {}\n", *info.time);
  if (info.map_from_cloud) {
    const Vec3& at = info.map_from_cloud->translation;
    const Quaternion q = quaternion_of(*info.map_from_cloud);
    text += fmt::format("# pose {} {} {} {:.12g} {:.12g} {:.12g} {:.12g}\n", at.x, at.y, at.z, q.x,
                        q.y, q.z, q.w);
  }
  if (info.ground_points > 0) text += fmt::format("# ground_points {}\n", info.ground_points);
  return text;
}

std::string header(const PointCloud& cloud, const Columns& columns, PcdEncoding encoding) {
  std::string names;
  std::string sizes;
  std::string types;
  std::string counts;
  for (const Field* field : columns) {
    names += fmt::format(" {}", as_one_word(field->name));
    sizes += fmt::format(" {}", size_of(field->type));
    types += fmt::format(" {}", type_letter(written_type(*field, encoding)));
    counts += fmt::format(" {}", field->count);
  }
  const Vec3& at = cloud.info.cloud_from_sensor.translation;
  const Quaternion q = quaternion_of(cloud.info.cloud_from_sensor);
  constexpr std::array kEncodings{"ascii", "binary", "binary_compressed"};
  return comments(cloud.info) +
         fmt::format(
             "VERSION 0.7\nFIELDS{}\nSIZE{}\nTYPE{}\nCOUNT{}\nWIDTH {}\nHEIGHT {}\n"
             "VIEWPOINT {} {} {} {:.9g} {:.9g} {:.9g} {:.9g}\nPOINTS {}\nDATA {}\n",
             names, sizes, types, counts, cloud.size() / cloud.rows, cloud.rows, at.x, at.y, at.z,
             q.w, q.x, q.y, q.z, cloud.size(), kEncodings[static_cast<std::size_t>(encoding)]);
}

/// The shortest text that reads back as the same value.
void append_value(std::string& out, Scalar type, const char* bytes) {
  with_scalar_type(type, [&](auto value) {
    std::memcpy(&value, bytes, sizeof value);
    if (std::isnan(static_cast<double>(value))) {
      out += "nan";
    } else {
      std::array<char, 32> text{};
      out.append(text.data(), std::to_chars(text.begin(), text.end(), value).ptr);
    }
  });
}

void append_ascii(std::string& out, const Columns& columns, std::size_t points) {
  for (std::size_t i = 0; i < points; ++i) {
    for (const Field* field : columns) {
      for (std::size_t k = 0; k < field->count; ++k) {
        append_value(out, written_type(*field, PcdEncoding::kAscii),
                     &field->bytes[(i * field->count + k) * size_of(field->type)]);
        out += ' ';
      }
    }
    out.back() = '\n';
  }
}

void append_binary(std::string& out, const Columns& columns, std::size_t points) {
  std::size_t record = 0;
  for (const Field* field : columns) record += field->stride();
  std::size_t offset = out.size();
  out.resize(offset + points * record);
  for (const Field* field : columns) {
    const std::size_t stride = field->stride();
    for (std::size_t i = 0; i < points; ++i) {
      std::memcpy(&out[offset + i * record], &field->bytes[i * stride], stride);
    }
    offset += stride;
  }
}

void append_compressed(std::string& out, const Columns& columns) {
  std::string plain;
  for (const Field* field : columns) plain.append(field->bytes.begin(), field->bytes.end());
  if (plain.size() > kMaxFrameBytes) {
    throw InputError(fmt::format("a compressed frame may hold at most {} bytes", kMaxFrameBytes));
  }
  // LZF adds at most one byte to every 32.
  std::string packed(plain.size() + plain.size() / 16 + 64, '\0');
  const auto plain_size = static_cast<std::uint32_t>(plain.size());
  const std::array<std::uint32_t, 2> sizes{
      lzf_compress(plain.data(), plain_size, packed.data(), static_cast<unsigned>(packed.size())),
      plain_size};
  ensure(sizes[0] > 0 || plain.empty(), "the compressed points fit their buffer");
  out.append(reinterpret_cast<const char*>(sizes.data()), sizeof sizes);
  out.append(packed, 0, sizes[0]);
}

}  // namespace

std::string write_pcd(const PointCloud& cloud, PcdEncoding encoding) {
  const std::array<Field, 3> position = position_fields(cloud);
  Columns columns;
  for (const Field& field : position) columns.push_back(&field);
  for (const Field& field : cloud.fields) columns.push_back(&field);
  std::string out = header(cloud, columns, encoding);
  if (encoding == PcdEncoding::kAscii) append_ascii(out, columns, cloud.size());
  if (encoding == PcdEncoding::kBinary) append_binary(out, columns, cloud.size());
  if (encoding == PcdEncoding::kBinaryCompressed) append_compressed(out, columns);
  return out;
}

}  // namespace overtake
