#include "support/files.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "overtake/core/error.hpp"

namespace overtake::test {

std::string source_path(std::string_view relative) {
  return std::string(OVERTAKE_SOURCE_DIR "/").append(relative);
}

std::string real_data_path(std::string_view relative) {
  const char* root = std::getenv("OVERTAKE_REAL_DATA");
  if (root == nullptr || *root == '\0') return {};
  return std::string(root).append("/").append(relative);
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

TempDir::TempDir() : root_(std::filesystem::temp_directory_path() / "overtake-test-XXXXXX") {
  ensure(mkdtemp(root_.data()) != nullptr, "a temporary folder can be made");
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string TempDir::path(std::string_view name) const { return (root_ + "/").append(name); }

void TempDir::write(std::string_view name, std::string_view content) const {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
}

}  // namespace overtake::test
