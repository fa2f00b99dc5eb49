#include "compare/workers.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <vector>

#include "cli/session.hpp"

namespace overtake::cli {
namespace {

void end_own_group(int /*signal*/) { ::kill(-::getpid(), SIGKILL); }

[[noreturn]] void work(pid_t parent, const Descriptor& pipe,
                       const std::function<std::string()>& job) {
  ::setpgid(0, 0);
  std::signal(SIGTERM, end_own_group);
  ::prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (::getppid() != parent) ::_exit(kExitBug);
  try {
    pipe.write(job());
  } catch (...) {
    ::_exit(kExitBug);
  }
  ::_exit(0);
}

}  // namespace

Workers::~Workers() {
  while (!running_.empty()) static_cast<void>(reap(running_.begin()));
}

void Workers::start(std::uint64_t id, const std::function<std::string()>& job) {
  // Inherited as ignored, this signal would take the exit statuses with it.
  std::signal(SIGCHLD, SIG_DFL);
  Pipe pipe = Pipe::open();
  const pid_t parent = ::getpid();
  const pid_t process = ::fork();
  if (process < 0) throw FatalError("cannot start a process", std::strerror(errno));
  if (process == 0) work(parent, pipe.writer, job);
  ::setpgid(process, process);
  running_.push_back({id, process, std::move(pipe.reader), Clock::now(), {}});
}

double Workers::time_left(const Worker& worker) const {
  return timeout_ - std::chrono::duration<double>(Clock::now() - worker.start).count();
}

Finished Workers::reap(std::list<Worker>::iterator worker) {
  ::kill(-worker->process, SIGKILL);
  int status = 0;
  while (::waitpid(worker->process, &status, 0) < 0 && errno == EINTR) {
  }
  Finished finished{worker->id, std::move(worker->output)};
  if (status != 0) finished = {worker->id, "", "crash", "the case " + describe_status(status)};
  running_.erase(worker);
  return finished;
}

Finished Workers::wait() {
  for (;;) {
    std::vector<pollfd> pipes;
    for (const Worker& worker : running_) pipes.push_back({worker.pipe.number(), POLLIN, 0});
    const double patience = std::clamp(time_left(running_.front()), 0.0, 60.0);
    if (::poll(pipes.data(), pipes.size(), static_cast<int>(1e3 * patience) + 1) < 0) continue;
    auto worker = running_.begin();
    for (const pollfd& pipe : pipes) {
      if (pipe.revents != 0 && !worker->pipe.read_some(worker->output)) return reap(worker);
      if (pipe.revents == 0 && time_left(*worker) <= 0)
        return {reap(worker).id, "", "timeout", fmt::format("the case took over {:g} s", timeout_)};
      ++worker;
    }
  }
}

}  // namespace overtake::cli
