#include "compare/descriptor.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "cli/session.hpp"
#include "overtake/core/temporary.hpp"

namespace overtake::cli {

Descriptor::Descriptor(int number, std::string name) : number_(number), name_(std::move(name)) {
  if (number_ < 0) fail();
}

Descriptor Descriptor::temporary() {
  const std::string folder = temporary_folder();
  std::string name = "a temporary file in " + folder;
  std::string path = folder + "/overtake-XXXXXX";
  Descriptor file(::mkostemp(path.data(), O_CLOEXEC), std::move(name));
  ::unlink(path.c_str());
  return file;
}

void Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(number_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

bool Descriptor::read_some(std::string& text) const {
  std::array<char, 1 << 16> buffer;
  const ssize_t count = ::read(number_, buffer.data(), buffer.size());
  if (count < 0 && errno != EINTR) fail();
  if (count > 0) text.append(buffer.data(), static_cast<std::size_t>(count));
  return count != 0;
}

void Descriptor::close() {
  if (number_ >= 0) ::close(std::exchange(number_, -1));
}

void Descriptor::fail() const {
  const char* problem = std::strerror(errno);
  throw FatalError("cannot use " + name_, problem);
}

Pipe Pipe::open() {
  std::array<int, 2> ends{-1, -1};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) ends = {-1, -1};
  return {{ends[0], "a pipe"}, {ends[1], "a pipe"}};
}

std::string describe_status(int status) {
  if (WIFSIGNALED(status))
    return fmt::format("died of signal {} ({})", WTERMSIG(status), ::strsignal(WTERMSIG(status)));
  return fmt::format("exited with {}", WEXITSTATUS(status));
}

}  // namespace overtake::cli
