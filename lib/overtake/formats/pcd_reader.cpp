#include <fmt/core.h>
#include <lzf.h>

#include <algorithm>
#include <array>
#include <map>

#include "overtake/core/error.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/number_table.hpp"
#include "overtake/formats/pcd.hpp"
#include "overtake/formats/point_records.hpp"

namespace overtake {
namespace {

constexpr std::size_t kMaxRecordBytes = std::size_t{1} << 20;
/// LZF's longest match takes 3 bytes and stands for 264.
constexpr std::size_t kBestCompression = 88;

using Words = std::vector<std::string>;
/// The words after each key. A comment's key is "#" and its first word.
using Header = std::map<std::string, Words, std::less<>>;

Header read_header(ByteStream& stream) {
  const Words keys{"VERSION", "FIELDS", "COLUMNS",   "SIZE",   "TYPE", "COUNT",
                   "WIDTH",   "HEIGHT", "VIEWPOINT", "POINTS", "DATA"};
  Header header;
  std::string line;
  std::vector<std::string_view> words;
  while (!header.contains("DATA")) {
    if (!stream.read_line(line)) throw InputError("cut short: the header ends before DATA");
    split_words(line, words);
    if (words.empty()) continue;
    if (words[0].starts_with('#')) {
      if (words.size() > 2 &&
          (words[1] == "time" || words[1] == "pose" || words[1] == "ground_points")) {
        header[fmt::format("#{}", words[1])] = Words(words.begin() + 2, words.end());
      }
    } else if (std::ranges::find(keys, words[0]) == keys.end()) {
      throw InputError(unknown_name("header key", words[0], keys));
    } else {
      header[std::string(words[0] == "COLUMNS" ? "FIELDS" : words[0])] =
          Words(words.begin() + 1, words.end());
    }
  }
  return header;
}

/// The `count` words of a key, or `fallback` for each if the key is absent.
Words words_of(const Header& header, std::string_view key, std::size_t count,
               const char* fallback) {
  const auto found = header.find(key);
  Words words = found == header.end() ? Words(count, fallback) : found->second;
  if (words.size() != count) {
    throw InputError(key, fmt::format("expected {} values, found {}", count, words.size()));
  }
  return words;
}

/// Empty unless the key has exactly `count` finite numbers.
std::vector<double> numbers_of(const Header& header, std::string_view key, std::size_t count) {
  const auto found = header.find(key);
  if (found == header.end() || found->second.size() != count) return {};
  std::vector<double> numbers;
  for (const std::string& word : found->second) {
    const std::optional<double> number = parse_number(word);
    if (!number || !std::isfinite(*number)) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

Scalar scalar_of(const std::string& type, const std::string& size) {
  using enum Scalar;
  constexpr std::array<std::pair<std::string_view, Scalar>, 10> kTypes{{{"i1", kInt8},
                                                                        {"u1", kUint8},
                                                                        {"i2", kInt16},
                                                                        {"u2", kUint16},
                                                                        {"i4", kInt32},
                                                                        {"u4", kUint32},
                                                                        {"i8", kInt64},
                                                                        {"u8", kUint64},
                                                                        {"f4", kFloat32},
                                                                        {"f8", kFloat64}}};
  for (const auto& [name, scalar] : kTypes) {
    if (name == lower_case(type) + size) return scalar;
  }
  throw InputError(
      fmt::format("TYPE {} with SIZE {}: must be I or U of 1, 2, 4 or 8 bytes, or F of 4 or 8",
                  in_quotes(type), in_quotes(size)));
}

struct Layout {
  RecordLayout record;
  std::vector<std::size_t> padding_before{0};  ///< In values; see read_text_records.
};

Layout layout_of(const Header& header) {
  if (!header.contains("FIELDS")) throw InputError("the header has no FIELDS");
  const Words& names = header.at("FIELDS");
  const Words sizes = words_of(header, "SIZE", names.size(), "4");
  const Words types = words_of(header, "TYPE", names.size(), "F");
  const Words counts = words_of(header, "COUNT", names.size(), "1");
  Layout layout;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::size_t count = parse_count(counts[i], "COUNT");
    layout.record.add(names[i], scalar_of(types[i], sizes[i]), count);
    if (layout.record.size > kMaxRecordBytes) {
      throw InputError("COUNT", fmt::format("a point may take at most {} bytes", kMaxRecordBytes));
    }
    if (names[i] == "_") layout.padding_before.back() += count;
    layout.padding_before.resize(layout.record.fields.size() + 1);
  }
  return layout;
}

struct Shape {
  std::size_t points = 0;
  std::size_t rows = 1;
};

Shape shape_of(const Header& header, std::vector<std::string>& warnings) {
  if (!header.contains("WIDTH") && !header.contains("POINTS")) {
    throw InputError("the header has neither POINTS nor WIDTH");
  }
  const auto count = [&](const char* key, const char* fallback) {
    return parse_count(words_of(header, key, 1, fallback)[0], key);
  };
  const std::size_t width = count("WIDTH", "0");
  const std::size_t rows = count("HEIGHT", "1");
  const std::size_t grid = std::min(width, kMaxFrameBytes) * std::min(rows, kMaxFrameBytes);
  const std::size_t points = header.contains("POINTS") ? count("POINTS", "0") : grid;
  if (points == grid) return {points, points > 0 ? rows : 1};
  if (header.contains("WIDTH")) {
    const std::string mismatch =
        fmt::format("WIDTH {} times HEIGHT {} is not POINTS {}", width, rows, points);
    if (grid != 0) throw InputError(mismatch);
    warnings.push_back(mismatch + "; going by POINTS");
  }
  return {points, 1};
}

void read_frame_info(const Header& header, FrameInfo& info) {
  if (header.contains("VIEWPOINT")) {
    const std::vector<double> v = numbers_of(header, "VIEWPOINT", 7);
    if (v.empty()) throw InputError("VIEWPOINT", "must be 7 finite numbers: x y z qw qx qy qz");
    // Some drivers leave the quaternion at zero.
    const bool blank = v[3] == 0 && v[4] == 0 && v[5] == 0 && v[6] == 0;
    info.cloud_from_sensor = at_place("VIEWPOINT", [&] {
      return transform_from_quaternion({v[0], v[1], v[2]}, {v[4], v[5], v[6], blank ? 1 : v[3]});
    });
  }
  // Anyone may write comments, so those of another form are not errors.
  if (const auto v = numbers_of(header, "#time", 1); !v.empty()) info.time = v[0];
  if (const auto v = numbers_of(header, "#pose", 7); !v.empty()) {
    info.map_from_cloud = at_place("# pose", [&] {
      return transform_from_quaternion({v[0], v[1], v[2]}, {v[3], v[4], v[5], v[6]});
    });
  }
  if (const auto v = numbers_of(header, "#ground_points", 1); !v.empty()) {
    info.ground_points = static_cast<std::size_t>(std::clamp<double>(v[0], 0, kMaxPoints));
  }
}

/// The body of a compressed frame: each field for all points, then the next field.
std::string decompressed(ByteStream& stream, std::size_t bare_size, std::size_t padded_size) {
  std::array<std::uint32_t, 2> sizes{};
  const std::size_t got = stream.read(reinterpret_cast<char*>(sizes.data()), sizeof sizes);
  if (got < sizeof sizes) throw_cut_short(sizeof sizes, got, "bytes of sizes");
  const auto [packed_size, plain_size] = sizes;
  if ((plain_size != bare_size && plain_size != padded_size) ||
      plain_size > kBestCompression * packed_size) {
    throw InputError(
        fmt::format("the header promises {} bytes of points, but the body has {}, packed into {}",
                    bare_size, plain_size, packed_size));
  }
  const std::size_t left =
      stream.remaining() ? *stream.remaining() : stream.peek(packed_size).size();
  if (left < packed_size) throw_cut_short(packed_size, left, "compressed bytes");
  std::string plain(plain_size, '\0');
  const std::string_view packed = stream.peek(packed_size);
  const unsigned unpacked =
      lzf_decompress(packed.data(), static_cast<unsigned>(packed.size()), plain.data(), plain_size);
  stream.skip(packed_size);
  if (unpacked != plain_size) throw InputError("the compressed points are damaged");
  return plain;
}

PointCloud read_compressed(ByteStream& stream, const RecordLayout& layout, std::size_t points) {
  PointCloud cloud = cloud_with_layout(layout);
  require_frame_within_limits(points, layout);
  if (points == 0) return cloud;
  RecordLayout bare;
  for (const RecordField& field : layout.fields) bare.add(field.name, field.type, field.count);
  const std::string plain = decompressed(stream, points * bare.size, points * layout.size);
  // PCL leaves the padding out, and other writers keep it.
  const RecordLayout& stored = plain.size() == points * bare.size ? bare : layout;
  std::string records(plain.size(), '\0');
  for (const RecordField& field : stored.fields) {
    const std::size_t stride = field.count * size_of(field.type);
    for (std::size_t i = 0; i < points; ++i) {
      std::memcpy(&records[i * stored.size + field.offset],
                  &plain[field.offset * points + i * stride], stride);
    }
  }
  append_records(cloud, stored, records);
  return cloud;
}

PointCloud read_body(ByteStream& stream, PcdEncoding encoding, const Layout& layout,
                     std::size_t points) {
  if (encoding == PcdEncoding::kAscii) {
    return read_text_records(stream, layout.record, points, layout.padding_before);
  }
  if (encoding == PcdEncoding::kBinary) return read_binary_records(stream, layout.record, points);
  return read_compressed(stream, layout.record, points);
}

}  // namespace

PcdEncoding pcd_encoding(std::string_view name) {
  struct Named {
    std::string_view name;
    PcdEncoding encoding;
  };
  static constexpr std::array<Named, 3> kEncodings{
      {{"ascii", PcdEncoding::kAscii},
       {"binary", PcdEncoding::kBinary},
       {"binary_compressed", PcdEncoding::kBinaryCompressed}}};
  return find_named(kEncodings, name, "encoding").encoding;
}

PointCloud read_pcd(ByteStream& stream, std::vector<std::string>& warnings) {
  const Header header = read_header(stream);
  const Layout layout = layout_of(header);
  const Shape shape = shape_of(header, warnings);
  const PcdEncoding encoding = pcd_encoding(lower_case(words_of(header, "DATA", 1, "")[0]));
  PointCloud cloud = read_body(stream, encoding, layout, shape.points);
  cloud.rows = shape.rows;
  read_frame_info(header, cloud.info);
  return cloud;
}

}  // namespace overtake
