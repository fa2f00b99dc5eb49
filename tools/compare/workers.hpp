#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <list>
#include <string>

#include "compare/descriptor.hpp"

namespace overtake::cli {

struct Finished {
  std::uint64_t id = 0;
  std::string output;
  std::string cause;  ///< "crash" or "timeout"; empty if it went well.
  std::string reason;
};

/// Runs each job in a process of its own, so that one which crashes or hangs harms no other. What
/// a job starts ends with it, and all end with this process, however that ends. The caller must
/// have no other threads.
class Workers {
 public:
  /// `timeout` is in seconds, for each job.
  explicit Workers(double timeout) : timeout_(timeout) {}
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  [[nodiscard]] std::size_t busy() const { return running_.size(); }
  void start(std::uint64_t id, const std::function<std::string()>& job);
  /// Waits for the next job to end. At least one is busy.
  [[nodiscard]] Finished wait();

 private:
  using Clock = std::chrono::steady_clock;
  struct Worker {
    std::uint64_t id;
    pid_t process;
    Descriptor pipe;
    Clock::time_point start;
    std::string output;
  };

  [[nodiscard]] double time_left(const Worker& worker) const;
  [[nodiscard]] Finished reap(std::list<Worker>::iterator worker);

  double timeout_;
  std::list<Worker> running_;  ///< The oldest first.
};

}  // namespace overtake::cli
