#include "compare/journal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "overtake/core/error.hpp"

namespace overtake::cli {

Journal::Journal(const std::string& path)
    : path_(path),
      file_(::open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666), path) {
  struct stat status {};
  if (::fstat(file_.number(), &status) != 0 || !S_ISREG(status.st_mode))
    throw InputError(path, "--results needs a regular file; --format jsonl writes to a pipe");
  // Some cluster file systems have no locks, and then the study goes on without one.
  struct flock lock {};
  lock.l_type = F_WRLCK;
  if (::fcntl(file_.number(), F_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES))
    throw InputError(path, "another study is writing to this file");
}

void Journal::resume(const std::function<void(const CaseResult&)>& visit) const {
  std::string rest;
  std::size_t whole = 0;
  std::size_t line = 1;
  while (rest.size() <= kMaxJsonBytes && file_.read_some(rest)) {
    for (std::size_t end = 0; (end = rest.find('\n')) != std::string::npos; ++line) {
      at_place(fmt::format("{}:{}", path_, line), [&] {
        visit(case_result_from_json(parse_json(std::string_view(rest).substr(0, end), line)));
      });
      rest.erase(0, end + 1);
      whole += end + 1;
    }
  }
  const std::string opening = fmt::format(R"({{"format":"{}")", kResultFormat);
  if (rest.size() > kMaxJsonBytes || (!rest.starts_with(opening) && !opening.starts_with(rest)))
    throw InputError(fmt::format("{}:{}", path_, line), "this is not a result of compare-planners");
  if (::ftruncate(file_.number(), static_cast<off_t>(whole)) != 0) file_.fail();
}

}  // namespace overtake::cli
