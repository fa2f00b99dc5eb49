#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"
#include "cli/param_flags.hpp"
#include "overtake/study/ranking.hpp"
#include "overtake/study/study.hpp"

namespace overtake::cli {

/// The command line of compare-planners.
class CompareOptions {
 public:
  /// Declares the options.
  explicit CompareOptions(Command& command);

  /// If --list was given, writes the parameters of every method and returns true.
  bool list(Session& session) const;
  /// Throws InputError.
  [[nodiscard]] Study study() const;
  /// Whether an option was given that means nothing for saved results.
  [[nodiscard]] bool asks_to_run() const;

  std::string format = "table";
  Grouping grouping;
  std::string report;
  std::string baseline;
  double tolerance = 0.1;
  std::uint64_t pick = 0;

  std::string results;
  Shard shard;
  std::uint64_t threads = 0;
  std::optional<double> timeout;
  bool replays = false;

 private:
  void declare_lineup(Command& command);
  void declare_running(Command& command);
  void declare_output(Command& command);

  Lineup lineup_;
  Study study_;
  std::string perception_;
  std::optional<ParamFlags> params_;
};

}  // namespace overtake::cli
