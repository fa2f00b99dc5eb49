#include "overtake/formats/cloud_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>

#include "overtake/core/error.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/bare_points.hpp"
#include "overtake/formats/pcd.hpp"
#include "overtake/formats/ply.hpp"

namespace overtake {
namespace {

/// PCL fills a file up to a whole page.
constexpr std::size_t kMostPadding = 4096;
constexpr std::size_t kSniffedBytes = 64;

bool starts_pcd_header(std::string_view text) {
  return text.starts_with("# .PCD") || text.starts_with("VERSION ") ||
         text.starts_with("FIELDS ") || text.starts_with("COLUMNS ");
}

/// Whether the first line that is no comment belongs to a PCD header.
bool is_pcd_next(ByteStream& stream) {
  for (std::size_t start = 0; start < 16 * kMostPadding;) {
    const std::string_view ahead = stream.peek(start + 8).substr(start);
    if (starts_pcd_header(ahead)) return true;
    if (ahead.empty() || (ahead[0] != '#' && ahead[0] != '\r' && ahead[0] != '\n')) return false;
    do {
      ++start;
    } while (stream.peek(start + 1).size() > start && stream.peek(start).back() != '\n' &&
             start < 16 * kMostPadding);
    if (stream.peek(start).size() < start) return false;
  }
  return false;
}

bool is_text(std::string_view start) {
  const auto is_control = [](unsigned char byte) {
    return byte < '\t' || (byte > '\r' && byte < 26);
  };
  const auto is_ascii = [](unsigned char byte) { return byte > 0 && byte < 128; };
  return std::ranges::none_of(start, is_control) &&
         std::ranges::count_if(start, is_ascii) * 4 >= std::ssize(start) * 3;
}

bool is_utf16(std::string_view start) {
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) start.remove_prefix(2);
  std::array<std::string, 2> halves;
  for (std::size_t i = 0; i < start.size(); ++i) halves[i % 2] += start[i];
  const auto is_blank = [](const std::string& half) {
    return std::ranges::count(half, '\0') * 4 >= std::ssize(half) * 3;
  };
  return start.size() >= 8 && ((is_text(halves[0]) && is_blank(halves[1])) ||
                               (is_text(halves[1]) && is_blank(halves[0])));
}

void refuse_other_formats(std::string_view start) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kOthers{{
      {"{\"", "is JSON, not a point cloud; sim-lidar makes a scan of a scene"},
      {"#ROSBAG", "is a ROS recording; read it with bag-to-pcd"},
      {"\x89MCAP", "is a ROS recording; read it with bag-to-pcd"},
      {"SQLite format", "is a ROS recording; read it with bag-to-pcd"},
      {"LASF", "is a LAS file; convert it to PCD, PLY or text first"},
      {"\x1F\x8B\x08", "is compressed with gzip; pipe it through zcat"},
      {"PK\x03\x04", "is a zip archive; unpack it first"},
      {"\x93NUMPY", "is a NumPy array; save it with tofile() as 4-byte floats, or as text"},
  }};
  const bool is_json = is_text(start) && trim(start).starts_with('{');
  for (const auto& [magic, problem] : kOthers) {
    if (is_json || start.starts_with(magic)) throw InputError(std::string(problem));
  }
}

/// kAuto for bare floats whose number per point the name does not tell.
CloudFormat sniffed_format(ByteStream& stream) {
  const std::string name = lower_case(stream.name());
  if (is_utf16(stream.peek(kSniffedBytes)) || stream.peek(3) == "\xEF\xBB\xBF")
    stream.decode_text();
  if (is_pcd_next(stream)) return CloudFormat::kPcd;
  const std::string_view start = stream.peek(kSniffedBytes);
  if (start.starts_with("ply\n") || start.starts_with("ply\r\n")) return CloudFormat::kPly;
  if (name.ends_with(".pcd.bin")) return CloudFormat::kNuScenes;
  if (name.ends_with(".bin")) return CloudFormat::kAuto;
  refuse_other_formats(start);
  if (name.ends_with(".pcd")) return CloudFormat::kPcd;
  return is_text(start) ? CloudFormat::kText : CloudFormat::kAuto;
}

void warn_of_lost_precision(const PointCloud& cloud, std::vector<std::string>& warnings) {
  if (cloud.info.double_precision || !has_map_coordinates(cloud)) return;
  const auto first = std::ranges::find_if(cloud.points, is_map_coordinate);
  const auto largest = static_cast<float>(std::max(std::abs(first->x), std::abs(first->y)));
  warnings.push_back(
      fmt::format("coordinates near {:.0f} m come as 4-byte floats, which step by {:.2g} m there; "
                  "save them as 8-byte floats to keep their precision",
                  largest, std::nextafter(largest, 2 * largest) - largest));
}

}  // namespace

CloudFormat cloud_format(std::string_view name) {
  struct Named {
    std::string_view name;
    CloudFormat format;
  };
  using enum CloudFormat;
  static constexpr std::array<Named, 6> kFormats{{{"auto", kAuto},
                                                  {"pcd", kPcd},
                                                  {"ply", kPly},
                                                  {"kitti", kKitti},
                                                  {"nuscenes", kNuScenes},
                                                  {"text", kText}}};
  return find_named(kFormats, name, "input format").format;
}

CloudReader::CloudReader(ByteStream stream, CloudFormat format)
    : stream_(std::move(stream)), format_(format) {}

std::string CloudReader::place() const {
  return frames_ > 1 ? fmt::format("{}, frame {}", stream_.name(), frames_) : stream_.name();
}

std::optional<PointCloud> CloudReader::next(std::vector<std::string>& warnings) {
  try {
    std::optional<PointCloud> cloud = frames_ == 0 ? read_first(warnings) : read_later(warnings);
    if (cloud) warn_of_lost_precision(*cloud, warnings);
    lost_ = false;
    return cloud;
  } catch (const InputError& error) {
    lost_ = true;
    throw InputError(place(), error.what());
  }
}

PointCloud CloudReader::read_first(std::vector<std::string>& warnings) {
  frames_ = 1;
  if (stream_.at_end()) throw InputError("is empty: expected a point cloud, found 0 bytes");
  if (format_ == CloudFormat::kAuto) format_ = sniffed_format(stream_);
  switch (format_) {
    case CloudFormat::kPcd:
      return read_pcd(stream_, warnings);
    case CloudFormat::kPly:
      return read_ply(stream_);
    case CloudFormat::kKitti:
      return read_float_points(stream_, 4);
    case CloudFormat::kNuScenes:
      return read_float_points(stream_, 5);
    case CloudFormat::kText:
      return read_text_points(stream_);
    case CloudFormat::kAuto:
      break;
  }
  return read_float_points(stream_);
}

std::optional<PointCloud> CloudReader::read_later(std::vector<std::string>& warnings) {
  if (format_ != CloudFormat::kPcd) return std::nullopt;
  std::size_t stray = 0;
  while (!stream_.at_end()) {
    const unsigned char byte = stream_.available().front();
    // After a bad frame, what is left of its own header must not pass for the next.
    const bool found = lost_ ? byte == '#' && starts_pcd_header(stream_.peek(8))
                             : byte > ' ' && is_pcd_next(stream_);
    if (found) break;
    stray += byte > ' ' ? 1 : 0;
    stream_.skip(1);
  }
  if (stray > 0 && !lost_) {
    const std::string problem =
        fmt::format("{} bytes follow the last point that the header promises", stray);
    if (stray > kMostPadding) throw InputError(problem);
    warnings.push_back(problem + ", and are ignored");
  }
  if (stream_.at_end()) return std::nullopt;
  ++frames_;
  return read_pcd(stream_, warnings);
}

PointCloud read_cloud_file(const std::string& path) {
  std::vector<std::string> warnings;
  PointCloud cloud = *CloudReader(ByteStream::open(path)).next(warnings);
  drop_invalid_points(cloud);
  return cloud;
}

std::vector<std::string> scan_files(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (path == "-" || !fs::is_directory(path, error)) return {path};
  // Text counts only where there is nothing else, since poses and times often lie beside scans.
  std::vector<std::string> scans;
  std::vector<std::string> tables;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    const std::string type = lower_case(entry.path().extension().string());
    if (entry.path().filename().string().starts_with('.')) continue;
    if (type == ".pcd" || type == ".bin" || type == ".ply" || type == ".xyz") {
      scans.push_back(entry.path().string());
    } else if (type == ".txt" || type == ".csv") {
      tables.push_back(entry.path().string());
    }
  }
  if (error) throw InputError(printable(path), error.message());
  if (scans.empty()) scans = std::move(tables);
  if (scans.empty()) {
    throw InputError(printable(path),
                     "the folder has no .pcd, .bin, .ply, .xyz, .txt or .csv file");
  }
  std::ranges::sort(scans, [](const std::string& a, const std::string& b) {
    return ::strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return scans;
}

}  // namespace overtake
