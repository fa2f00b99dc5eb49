#include "compare/external_process.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "compare/descriptor.hpp"
#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json.hpp"

namespace overtake::cli {
namespace {

constexpr std::size_t kKeptComplaint = 300;

struct Said {
  std::string answer;
  std::string complaint;  ///< The end of its stderr.
};

Said listen(const Descriptor& out, const Descriptor& err) {
  Said said;
  std::array<pollfd, 2> pipes{{{out.number(), POLLIN, 0}, {err.number(), POLLIN, 0}}};
  while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
    if (::poll(pipes.data(), pipes.size(), -1) < 0) continue;
    if (pipes[0].revents != 0 && !out.read_some(said.answer)) pipes[0].fd = -1;
    if (pipes[1].revents != 0 && !err.read_some(said.complaint)) pipes[1].fd = -1;
    if (said.answer.size() > kMaxJsonBytes)
      throw InputError(fmt::format("the answer is over {} MB, the limit", kMaxJsonBytes >> 20));
    if (said.complaint.size() > kKeptComplaint)
      said.complaint.erase(0, said.complaint.size() - kKeptComplaint);
  }
  return said;
}

}  // namespace

std::string ask_external(const std::string& command, const std::string& scene, std::uint64_t seed) {
  const Descriptor input = Descriptor::temporary();
  input.write(scene);
  ::lseek(input.number(), 0, SEEK_SET);
  Pipe out = Pipe::open();
  Pipe err = Pipe::open();
  const pid_t process = ::fork();
  if (process < 0) throw InputError("cannot start a process for the planner");
  if (process == 0) {
    ::dup2(input.number(), STDIN_FILENO);
    ::dup2(out.writer.number(), STDOUT_FILENO);
    ::dup2(err.writer.number(), STDERR_FILENO);
    ::setenv("OVERTAKE_SEED", std::to_string(seed).c_str(), 1);
    ::execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
    ::_exit(127);
  }
  out.writer.close();
  err.writer.close();
  Said said = listen(out.reader, err.reader);
  int status = 0;
  ::waitpid(process, &status, 0);
  const bool negative =
      WIFEXITED(status) && WEXITSTATUS(status) == 1 && trim(said.answer).ends_with('}');
  if (status == 0 || negative) return std::move(said.answer);
  const std::string_view last_line = split(trim(said.complaint), '\n').back();
  throw InputError(fmt::format("the planner {}{}{}", describe_status(status),
                               last_line.empty() ? "" : ": ", last_line));
}

}  // namespace overtake::cli
