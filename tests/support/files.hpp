#pragma once

#include <string>
#include <string_view>

namespace overtake::test {

/// The absolute path of a file of the project.
[[nodiscard]] std::string source_path(std::string_view relative);

/// The path of a file below $OVERTAKE_REAL_DATA, the folder of recordings that the project may not
/// ship. Empty if the variable is unset.
[[nodiscard]] std::string real_data_path(std::string_view relative);

[[nodiscard]] std::string read_file(const std::string& path);

/// A new folder that is removed with all that is in it.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  [[nodiscard]] std::string path(std::string_view name = {}) const;
  void write(std::string_view name, std::string_view content) const;
  [[nodiscard]] std::string read(std::string_view name) const { return read_file(path(name)); }

 private:
  std::string root_;
};

}  // namespace overtake::test

#define SKIP_WITHOUT_REAL_DATA() \
  if (overtake::test::real_data_path("").empty()) GTEST_SKIP() << "OVERTAKE_REAL_DATA is not set"
