// Seeded damage to the samples of every parser: the part of fuzzing that is quick enough to always
// run.

#include <gtest/gtest.h>

#include "fuzz/parsers.hpp"
#include "overtake/core/error.hpp"
#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "support/shell.hpp"

namespace overtake::test {
namespace {

constexpr std::uint64_t kMutantsPerSample = 60;

std::string mutant_of(std::string bytes, std::uint64_t seed) {
  static const std::vector<std::string> hostile{"1e308",
                                                "-1",
                                                "0",
                                                "nan",
                                                "4294967295",
                                                "99999999999999999999",
                                                "1e-320",
                                                "\n",
                                                "\"",
                                                "\xff\xff\xff\xff",
                                                "\xff\xff\xff\x7f",
                                                std::string(4, '\0')};
  Random random(seed);
  const std::size_t at = random.index(bytes.size());
  const std::string& word = hostile[random.index(hostile.size())];
  switch (seed % 5) {
    case 0:
      return bytes.substr(0, at);
    case 1:
      return bytes.erase(at, 1 + random.index(40));
    case 2:
      return bytes.insert(at, bytes.substr(random.index(bytes.size()), 1 + random.index(200)));
    case 3:
      return bytes.replace(at, word.size(), word);
    default: {
      const std::size_t number = std::min(bytes.find_first_of("0123456789", at), bytes.size());
      return bytes.replace(number, bytes.find_first_not_of("0123456789.", number) - number, word);
    }
  }
}

/// Whether it was read. A refusal must be an InputError of one line.
bool reads(const Parser& parser, const std::string& bytes) {
  try {
    parser.read(bytes);
    return true;
  } catch (const InputError& error) {
    EXPECT_EQ(std::string_view(error.what()).find('\n'), std::string_view::npos) << error.what();
  } catch (const std::exception& error) {
    ADD_FAILURE() << error.what();
  }
  return false;
}

TEST(Parsers, ReadTheirSamplesAndReadOrRefuseDamagedOnes) {
  const TempDir folder;
  const Outcome written = shell(folder, "'" + source_path("tests/fuzz/write_samples.sh") + "' .");
  ASSERT_EQ(written.exit_code, 0) << written.err;
  for (const Parser& parser : parsers()) {
    const Outcome listed = shell(folder, "ls " + parser.name + "/*");
    ASSERT_EQ(listed.exit_code, 0) << listed.err;
    int refused = 0;
    for (const std::string_view name : split(trim(listed.out), '\n')) {
      SCOPED_TRACE(name);
      const std::string sample = folder.read(name);
      EXPECT_NO_THROW(parser.read(sample));
      for (std::uint64_t seed = 0; seed < kMutantsPerSample; ++seed) {
        SCOPED_TRACE(seed);
        refused += reads(parser, mutant_of(sample, seed)) ? 0 : 1;
      }
    }
    EXPECT_GT(refused, 0) << parser.name;
  }
}

}  // namespace
}  // namespace overtake::test
