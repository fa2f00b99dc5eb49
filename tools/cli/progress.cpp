#include "cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

namespace overtake::cli {

Progress::Progress(std::string unit, std::size_t total) : unit_(std::move(unit)), total_(total) {
  if (::isatty(STDERR_FILENO) == 0) next_ = Clock::time_point::max();
}

Progress::~Progress() {
  if (shown_) std::fputs("\r\033[K", stderr);
}

void Progress::update(std::size_t done, std::string_view remark) {
  const Clock::time_point now = Clock::now();
  if (now < next_ || done == 0) return;
  next_ = now + std::chrono::milliseconds(100);
  std::string line = fmt::format("{} {}", done, unit_);
  if (total_ >= done) {
    const auto left =
        std::chrono::duration_cast<std::chrono::seconds>((now - start_) / done * (total_ - done));
    line = fmt::format("{} of {} {}, {}:{:02} left", done, total_, unit_, left.count() / 60,
                       left.count() % 60);
  }
  std::fputs(fmt::format("\r\033[K{}{}{}", line, remark.empty() ? "" : ", ", remark).c_str(),
             stderr);
  shown_ = true;
}

}  // namespace overtake::cli
