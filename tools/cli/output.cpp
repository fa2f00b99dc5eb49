#include "cli/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "cli/session.hpp"
#include "overtake/core/text.hpp"

namespace overtake::cli {
namespace {

/// The file to remove if a signal ends the process. Only a signal handler could not be given it.
std::array<char, PATH_MAX> unfinished_file{};

void remove_and_die(int signal) {
  ::unlink(unfinished_file.data());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void remove_on_signal(const std::string& path) {
  unfinished_file[path.copy(unfinished_file.data(), unfinished_file.size() - 1)] = '\0';
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    const auto before = std::signal(signal, remove_and_die);
    if (before != SIG_DFL) std::signal(signal, before);
  }
}

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

std::string temporary_name(const std::string& target, int descriptor) {
  return fmt::format("{}.overtake-{}-{}.tmp", folder_of(target), ::getpid(), descriptor);
}

}  // namespace

Output::Output(const std::string& path) : name_(path == "-" ? "stdout" : printable(path)) {
  struct stat status {};
  const bool exists = ::stat(path.c_str(), &status) == 0;
  if (path == "-" || path == "/dev/stdout") {
    descriptor_ = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || ::access(path.c_str(), W_OK) == 0) {
    std::array<char, PATH_MAX> real{};
    open_beside(::realpath(path.c_str(), real.data()) != nullptr ? real.data() : path);
    if (exists && descriptor_ >= 0) ::fchmod(descriptor_, status.st_mode & 0777);
  }
  if (descriptor_ < 0) fail();
}

void Output::open_beside(const std::string& path) {
  target_ = path;
  // A file with no name vanishes however the process ends, but not every file system has them.
  if (::access("/proc/self/fd", F_OK) == 0) {
    descriptor_ = ::open(folder_of(path).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  }
  if (descriptor_ >= 0) return;
  for (int attempt = 0; attempt < 100; ++attempt) {
    temporary_ = temporary_name(path, -attempt);
    descriptor_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor_ >= 0 || errno != EEXIST) break;
  }
  if (descriptor_ >= 0) remove_on_signal(temporary_);
}

Output::~Output() {
  ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void Output::fail() const { throw FatalError("cannot write " + name_, std::strerror(errno)); }

void Output::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void Output::commit() {
  if (!is_held_back()) return;
  if (::fdatasync(descriptor_) != 0 && errno != EINVAL) fail();
  if (temporary_.empty()) {
    temporary_ = temporary_name(target_, descriptor_);
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail();
  }
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
  target_.clear();
}

bool Output::is_terminal() const { return ::isatty(descriptor_) != 0; }

}  // namespace overtake::cli
