#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/output.hpp"
#include "overtake/core/error.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake::cli {

inline constexpr int kExitNegative = 1;
inline constexpr int kExitBadInput = 2;
inline constexpr int kExitBug = 3;

/// An error after which no other document can go on, such as a full disk.
class FatalError : public InputError {
 public:
  using InputError::InputError;
};

/// One run of a tool: its operands, its output, its messages and its exit code.
class Session {
 public:
  explicit Session(std::string tool) : tool_(std::move(tool)) {}

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// Opens each file named, or else the standard input, and hands it to `read`. A file that is
  /// missing, empty or bad is reported under its name, and the others go on.
  void for_each_input(const std::function<void(ByteStream&)>& read);
  /// The same for one path.
  void read_input(const std::string& path, const std::function<void(ByteStream&)>& read);
  /// Calls `work`. If it throws InputError, reports that after `place` and returns false.
  bool attempt(std::string_view place, const std::function<void()>& work);

  void write(std::string_view bytes) { output_->write(bytes); }
  [[nodiscard]] bool writes_to_terminal() const { return output_->is_terminal(); }
  /// As given with -o, or "stdout".
  [[nodiscard]] const std::string& output_name() const { return output_->name(); }

  /// One line on stderr, after the tool's name.
  void note(std::string_view message) const;
  void warn(std::string_view message) const;
  /// Prints the error and makes the exit code 2; a file named with -o is then not written.
  void report(const InputError& error);
  [[nodiscard]] bool has_errors() const { return exit_code_ == kExitBadInput; }
  /// Makes the exit code 1.
  void negative_verdict() { exit_code_ = std::max(exit_code_, kExitNegative); }

  /// The same, with a note of why there is no result. A file named with -o is left as it was,
  /// and nothing more may be written.
  void give_up(std::string_view reason);

 private:
  friend class Command;
  void begin(std::vector<std::string> operands, const std::string& output);
  [[nodiscard]] int finish();

  std::string tool_;
  std::vector<std::string> operands_;
  std::optional<Output> output_;
  int exit_code_ = 0;
};

}  // namespace overtake::cli
