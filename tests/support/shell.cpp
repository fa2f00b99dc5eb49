#include "support/shell.hpp"

#include <sys/wait.h>

#include <cstdlib>

namespace overtake::test {
namespace {

#ifdef OVERTAKE_SANITIZED
// The sanitizers reserve terabytes of addresses, so a cap on those is left out.
constexpr const char* kPrelude = "ulimit() { [[ $1 == -v ]] || builtin ulimit \"$@\"; }; ";
#else
constexpr const char* kPrelude = "";
#endif

}  // namespace

Outcome shell(const TempDir& folder, std::string_view command, std::string_view input) {
  const TempDir streams;
  streams.write("in", input);
  streams.write("script", "set -o pipefail\nPATH='" OVERTAKE_BIN_DIR "':$PATH\ncd '" +
                              folder.path() + "'\n" + kPrelude + std::string(command) + "\n");
  const std::string line = "cd '" + streams.path() + "' && bash script <in >out 2>err";
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, streams.read("out"), streams.read("err")};
}

Outcome shell(std::string_view command, std::string_view input) {
  return shell(TempDir(), command, input);
}

}  // namespace overtake::test
