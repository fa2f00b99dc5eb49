// libFuzzer's entry: fuzz-parser --parser=NAME [libFuzzer's options] CORPUS...

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "fuzz/parsers.hpp"
#include "overtake/core/error.hpp"

namespace {
const overtake::test::Parser* chosen = nullptr;
}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  for (const overtake::test::Parser& parser : overtake::test::parsers()) {
    if (*argc > 1 && (*argv)[1] == "--parser=" + parser.name) chosen = &parser;
  }
  if (chosen != nullptr) return 0;
  std::fputs("The first argument must be --parser=NAME; see tests/fuzz/parsers.cpp.\n", stderr);
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    chosen->read({data, size});
  } catch (const overtake::InputError&) {
    // A refusal is a right answer. Any other exception ends the run.
  }
  return 0;
}
