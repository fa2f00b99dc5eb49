#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/session.hpp"
#include "overtake/core/range.hpp"

namespace overtake::cli {

/// One declaration feeds the parser, --help, the man page and the shell completion.
struct Option {
  std::string name;   ///< "--speed".
  std::string value;  ///< "FILE"; empty for a flag that takes none.
  std::string help;
  /// Called for each use, in order. It may throw InputError; the option's name is put in front.
  std::function<void(const std::string&)> apply;
  std::vector<std::string> choices;
  std::string section;
};

struct About {
  std::string name;
  std::string summary;  ///< One line, in lower case, with no full stop.
  std::string operands = "[FILE...]";
  std::string description;  ///< A short paragraph or two.
  std::string example;      ///< One command on each line.
};

/// A tool's command line. Every tool has -o, --help and --version. The variables that options are
/// bound to must last until `run` returns.
class Command {
 public:
  explicit Command(About about) : about_(std::move(about)) {}

  /// The heading for the options that follow.
  void section(std::string title) { section_ = std::move(title); }

  void option(std::string name, std::string value, std::string help,
              std::function<void(const std::string&)> apply, std::vector<std::string> choices = {});
  void flag(std::string name, std::string help, bool& target);
  void text(std::string name, std::string value, std::string help, std::string& target);
  /// May be given many times.
  void texts(std::string name, std::string value, std::string help,
             std::vector<std::string>& target);
  /// The help gets the choices, and the target's present value as the default unless it is empty.
  void choice(std::string name, const std::string& help, const std::vector<std::string>& choices,
              std::string& target);
  /// Choices with commas between them. They replace the target's present value.
  void choices(std::string name, const std::string& help, const std::vector<std::string>& choices,
               std::vector<std::string>& target);
  /// A number in the SI `unit`, or with a unit of its own. A plain target shows as the default.
  void quantity(std::string name, const std::string& unit, Range range, const std::string& help,
                double& target);
  void quantity(std::string name, const std::string& unit, Range range, std::string help,
                std::optional<double>& target);
  void count(std::string name, Range range, const std::string& help, std::uint64_t& target);
  void seed(std::uint64_t& target);
  /// --threads, where 0 means all cores.
  void threads(std::uint64_t& target);

  /// Parses the command line, calls `work`, and returns the exit code. This is the one place where
  /// exceptions become messages.
  [[nodiscard]] int run(int argc, char** argv, const std::function<void(Session&)>& work);

 private:
  About about_;
  std::string section_ = "Options";
  std::vector<Option> options_;
};

}  // namespace overtake::cli
