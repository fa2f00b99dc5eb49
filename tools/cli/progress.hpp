#pragma once

#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>

namespace overtake::cli {

/// A line on stderr that tells how far long work has come. It shows only on a terminal, only after
/// half a second, and is wiped at the end.
class Progress {
 public:
  /// `unit` is what is counted, such as "scenes". A `total` of 0 is unknown.
  explicit Progress(std::string unit, std::size_t total = 0);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// From one thread at a time.
  void update(std::size_t done, std::string_view remark = {});

 private:
  using Clock = std::chrono::steady_clock;

  std::string unit_;
  std::size_t total_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_ = start_ + std::chrono::milliseconds(500);
  bool shown_ = false;
};

}  // namespace overtake::cli
