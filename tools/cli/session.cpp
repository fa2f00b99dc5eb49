#include "cli/session.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include "overtake/core/text.hpp"

namespace overtake::cli {

void Session::begin(std::vector<std::string> operands, const std::string& output) {
  operands_ = std::move(operands);
  output_.emplace(output);
}

int Session::finish() {
  if (!has_errors() && output_) output_->commit();
  return exit_code_;
}

bool Session::attempt(std::string_view place, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const FatalError&) {
    throw;
  } catch (const InputError& error) {
    report(place.empty() ? error : InputError(place, error.what()));
    return false;
  }
}

void Session::read_input(const std::string& path, const std::function<void(ByteStream&)>& read) {
  std::optional<ByteStream> bytes;
  if (!attempt("", [&] { bytes = ByteStream::open(path); })) return;
  attempt(std::string(bytes->name()), [&] {
    if (bytes->at_end()) {
      throw InputError(path == "-" ? "the input is empty; the stage before may have failed"
                                   : "the file is empty");
    }
    read(*bytes);
  });
}

void Session::for_each_input(const std::function<void(ByteStream&)>& read) {
  if (operands_.empty()) {
    if (::isatty(STDIN_FILENO) != 0) throw InputError("name a file or pipe one in; see --help");
    read_input("-", read);
  }
  for (const std::string& path : operands_) read_input(path, read);
}

void Session::note(std::string_view message) const {
  // On a terminal, the line replaces any progress that is showing.
  const char* clear = ::isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "";
  std::fputs(fmt::format("{}{}: {}\n", clear, tool_, printable(message)).c_str(), stderr);
}

void Session::warn(std::string_view message) const { note(fmt::format("warning: {}", message)); }

void Session::give_up(std::string_view reason) {
  note(reason);
  negative_verdict();
  output_.reset();
}

void Session::report(const InputError& error) {
  note(error.what());
  exit_code_ = kExitBadInput;
}

}  // namespace overtake::cli
