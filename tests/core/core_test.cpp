#include <gtest/gtest.h>

#include <cmath>

#include "overtake/core/median.hpp"
#include "overtake/core/parallel.hpp"
#include "overtake/core/params.hpp"
#include "overtake/core/random.hpp"
#include "overtake/core/text.hpp"
#include "overtake/core/units.hpp"
#include "support/errors.hpp"

namespace overtake {
namespace {

using test::error_of;

TEST(Units, ReadsWhatPeopleType) {
  EXPECT_DOUBLE_EQ(parse_quantity("36km/h", "m/s"), 10);
  EXPECT_DOUBLE_EQ(parse_quantity("0.1g", "m/s2"), 0.980665);
  EXPECT_DOUBLE_EQ(parse_quantity("2 m/s^2", "m/s2"), 2);
  EXPECT_DOUBLE_EQ(parse_quantity("-90deg", "rad"), -kPi / 2);
  EXPECT_DOUBLE_EQ(parse_quantity("50 cm", "m"), 0.5);
  EXPECT_DOUBLE_EQ(parse_quantity("2.5", "m"), 2.5);
}

TEST(Units, RefusesTheWrongKindAndNan) {
  EXPECT_CONTAINS(error_of([] { return parse_quantity("3km/h", "m"); }), "km/h");
  EXPECT_CONTAINS(error_of([] { return parse_quantity("nan", "m"); }), "nan");
}

TEST(Text, SuggestsTheNearestName) {
  EXPECT_EQ(unknown_name("key", "obstacels", {"road", "obstacles"}),
            "unknown key \"obstacels\"; did you mean \"obstacles\"?");
}

TEST(Text, KeepsControlCharactersOffTheTerminal) {
  EXPECT_EQ(printable("a\x1b[2Jb\n").find_first_of("\x1b\n"), std::string::npos);
  EXPECT_EQ(valid_utf8("a\xFF\xC3\xA9"), "a\xEF\xBF\xBD\xC3\xA9");
}

TEST(Params, FillsDefaultsAndChecksRanges) {
  const ParamSpecs specs{{"gain", "", {0, 10}, 2.0, ""},
                         {"steps", "", {1, 9}, 3.0, "", ParamKind::kInteger}};
  EXPECT_EQ(with_defaults(specs, {{"steps", 5}}), (Params{{"gain", 2}, {"steps", 5}}));
  EXPECT_CONTAINS(error_of([&] { return with_defaults(specs, {{"gain", NAN}}); }), "gain");
  EXPECT_CONTAINS(error_of([&] { return with_defaults(specs, {{"steps", 1.5}}); }), "whole");
  EXPECT_CONTAINS(error_of([&] { return with_defaults(specs, {{"gian", 1}}); }), "\"gain\"?");
}

TEST(Random, RepeatsForASeedAndDiffersByStream) {
  EXPECT_EQ(Random(7).bits(), Random(7).bits());
  EXPECT_NE(Random(7, 0).bits(), Random(7, 1).bits());
  Random random(1);
  double squares = 0;
  for (int i = 0; i < 20000; ++i) squares += std::pow(random.normal(2), 2);
  EXPECT_NEAR(std::sqrt(squares / 20000), 2, 0.05);
}

TEST(Parallel, DoesEachItemOnce) {
  std::vector<int> counts(1000);
  parallel_for(counts.size(), 4, [&](std::size_t i) { ++counts[i]; });
  EXPECT_EQ(counts, std::vector<int>(1000, 1));
}

TEST(Parallel, RethrowsTheErrorOfTheFirstItem) {
  const auto fail = [](std::size_t i) {
    if (i >= 10) throw InputError(std::to_string(i));
  };
  EXPECT_EQ(error_of([&] { parallel_for(100, 4, fail); }), "10");
}

TEST(Median, OfAnEvenCountIsTheMeanOfTheMiddleTwo) {
  EXPECT_EQ(median({9, 1, 4}), 4);
  EXPECT_EQ(median({9, 1, 4, 2}), 3);
  EXPECT_EQ(median({}), 0);
}

}  // namespace
}  // namespace overtake
