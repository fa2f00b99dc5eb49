#pragma once

#include <string>
#include <string_view>

namespace overtake::cli {

/// The standard output, for "-", or a file that appears whole or not at all: it is written beside
/// its place and renamed by `commit`. An error, Ctrl-C or a kill leaves what was there before.
/// Nothing is buffered. Failures throw FatalError.
class Output {
 public:
  explicit Output(const std::string& path);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view bytes);
  void commit();

  [[nodiscard]] bool is_terminal() const;
  /// Whether nothing shows until `commit`.
  [[nodiscard]] bool is_held_back() const { return !target_.empty(); }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  void open_beside(const std::string& path);
  [[noreturn]] void fail() const;

  std::string name_;
  std::string target_;
  std::string temporary_;  ///< Empty while the file has no name at all.
  int descriptor_ = -1;
};

}  // namespace overtake::cli
