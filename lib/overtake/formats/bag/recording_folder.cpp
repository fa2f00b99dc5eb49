#include "overtake/formats/bag/recording_folder.hpp"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <filesystem>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake::bag {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxMetadataBytes = std::size_t{4} << 20;

/// Only the last part of each name counts: early versions put the folder's name in front, and no
/// name may lead out of the folder.
std::vector<std::string> files_listed_in(const fs::path& metadata) {
  ByteStream bytes = ByteStream::open(metadata);
  std::vector<std::string> files;
  try {
    const YAML::Node root =
        YAML::Load(at_place(bytes.name(), [&] { return bytes.read_all(kMaxMetadataBytes); }));
    if (root.IsNull()) return {};
    for (const YAML::Node& name : root["rosbag2_bagfile_information"]["relative_file_paths"]) {
      files.push_back(metadata.parent_path() / fs::path(name.as<std::string>()).filename());
    }
  } catch (const YAML::Exception& error) {
    throw InputError(bytes.name(),
                     "is not the metadata of a recording: " + printable(error.what()));
  }
  return files;
}

std::vector<std::string> recordings_in(const fs::path& folder) {
  std::vector<std::string> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    for (const char* ending : {".bag", ".bag.active", ".db3", ".db3.zstd", ".mcap", ".mcap.zstd"}) {
      if (entry.path().string().ends_with(ending)) files.push_back(entry.path());
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

std::vector<std::string> files_of_recording(const std::string& path) {
  std::error_code ignored;
  const bool is_folder = fs::is_directory(path, ignored);
  if (!is_folder && !path.ends_with(".yaml")) return {path};
  const fs::path metadata = is_folder ? fs::path(path) / "metadata.yaml" : fs::path(path);
  std::vector<std::string> files;
  if (!is_folder || fs::exists(metadata, ignored)) files = files_listed_in(metadata);
  if (files.empty() && is_folder) files = recordings_in(path);
  if (files.empty()) throw InputError(printable(path), "has no .bag, .db3 or .mcap file");
  return files;
}

}  // namespace overtake::bag
