#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace overtake::cli {

/// An open file or pipe. Failures throw FatalError, with its name.
class Descriptor {
 public:
  /// Takes what a system call returned, and throws if that is -1.
  Descriptor(int number, std::string name);
  Descriptor(Descriptor&& other) noexcept
      : number_(std::exchange(other.number_, -1)), name_(std::move(other.name_)) {}
  ~Descriptor() { close(); }

  /// A file with no name in $TMPDIR.
  [[nodiscard]] static Descriptor temporary();

  [[nodiscard]] int number() const { return number_; }
  void write(std::string_view bytes) const;
  /// Appends what one read gives to `text`; false at the end.
  bool read_some(std::string& text) const;
  void close();
  [[noreturn]] void fail() const;

 private:
  int number_;
  std::string name_;
};

/// Neither end passes to a program that is started.
struct Pipe {
  [[nodiscard]] static Pipe open();

  Descriptor reader;
  Descriptor writer;
};

/// "exited with 3" or "died of signal 11 (Segmentation fault)", from what waitpid gives.
[[nodiscard]] std::string describe_status(int status);

}  // namespace overtake::cli
