#include "overtake/formats/point_records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <numeric>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/number_table.hpp"

namespace overtake {
namespace {

/// Records are unpacked in batches that stay in the cache.
constexpr std::size_t kBatchBytes = std::size_t{1} << 15;

/// False if `word` is no value of that type.
template <class T>
bool parse_value(std::string_view word, T& value) {
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error == std::errc{} && stop == end) return true;
  const std::optional<double> number = parse_number(word);  // "+1", or "7.0" for an integer.
  if (!number) return false;
  if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    const double whole = std::isnan(*number) ? 0 : std::trunc(*number);
    if (whole < static_cast<double>(Limits::min()) || whole >= std::ldexp(1.0, Limits::digits)) {
      return false;
    }
    value = static_cast<T>(whole);
  } else {
    value = static_cast<T>(*number);
  }
  return true;
}

void pack_field(const RecordField& field, const std::string_view* words, char* record) {
  with_scalar_type(field.type, [&](auto value) {
    for (std::size_t k = 0; k < field.count; ++k) {
      if (!parse_value(words[k], value)) {
        throw InputError(fmt::format("{} is not a number that the field {} can hold",
                                     in_quotes(words[k]), in_quotes(field.name)));
      }
      std::memcpy(record + field.offset + k * sizeof value, &value, sizeof value);
    }
  });
}

void pack_record(const std::vector<std::string_view>& words, const RecordLayout& layout,
                 const std::vector<std::size_t>& padding_before, char* record) {
  std::size_t values = 0;
  for (const RecordField& field : layout.fields) values += field.count;
  const std::size_t padded = std::accumulate(padding_before.begin(), padding_before.end(), values);
  if (words.size() != values && words.size() != padded) {
    throw InputError(fmt::format("expected {} values, found {}", padded, words.size()));
  }
  std::size_t word = 0;
  for (std::size_t i = 0; i < layout.fields.size(); ++i) {
    if (words.size() != values) word += padding_before[i];
    pack_field(layout.fields[i], &words[word], record);
    word += layout.fields[i].count;
  }
}

void reserve(PointCloud& cloud, std::size_t points) {
  cloud.points.reserve(points);
  for (Field& field : cloud.fields) field.bytes.reserve(points * field.stride());
}

}  // namespace

void require_frame_within_limits(std::size_t points, const RecordLayout& layout) {
  if (points > kMaxPoints) {
    throw InputError(fmt::format("{} points are more than the limit of {}", points, kMaxPoints));
  }
  if (points > 0 && layout.size > kMaxFrameBytes / points) {
    throw InputError(fmt::format("{} points of {} bytes are more than the limit of {} bytes",
                                 points, layout.size, kMaxFrameBytes));
  }
}

void throw_cut_short(std::size_t expected, std::size_t found, std::string_view unit) {
  throw InputError(
      fmt::format("cut short: the header promises {} {}, but {} follow", expected, unit, found));
}

PointCloud read_binary_records(ByteStream& stream, const RecordLayout& layout, std::size_t points) {
  PointCloud cloud = cloud_with_layout(layout);
  require_frame_within_limits(points, layout);
  const std::size_t total = points * layout.size;
  if (const auto left = stream.remaining()) {
    if (*left < total) throw_cut_short(total, *left, "bytes of points");
    reserve(cloud, points);
  }
  const std::size_t batch = (kBatchBytes / layout.size + 1) * layout.size;
  for (std::size_t done = 0; done < total;) {
    const std::size_t wanted = std::min(batch, total - done);
    const std::string_view bytes = stream.peek(wanted);
    if (bytes.size() < wanted) throw_cut_short(total, done + bytes.size(), "bytes of points");
    // A pipe is trusted for a few times what it has delivered.
    if (cloud.points.capacity() < cloud.size() + wanted / layout.size) {
      reserve(cloud, std::min(points, 8 * (done + wanted) / layout.size));
    }
    append_records(cloud, layout, bytes);
    done += stream.skip(wanted);
  }
  return cloud;
}

PointCloud read_text_records(ByteStream& stream, const RecordLayout& layout, std::size_t points,
                             const std::vector<std::size_t>& padding_before) {
  PointCloud cloud = cloud_with_layout(layout);
  require_frame_within_limits(points, layout);
  std::string line;
  std::vector<std::string_view> words;
  std::string records;
  for (std::size_t point = 0; point < points;) {
    if (stream.available().starts_with('#') || !stream.read_line(line)) {
      throw_cut_short(points, point, "points");
    }
    split_words(line, words);
    if (words.empty()) continue;
    records.resize(records.size() + layout.size);
    try {
      pack_record(words, layout, padding_before, &records[records.size() - layout.size]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("point {} of {}", point + 1, points), error.what());
    }
    if (++point == points || records.size() > kBatchBytes) {
      append_records(cloud, layout, records);
      records.clear();
    }
  }
  return cloud;
}

}  // namespace overtake
