#include "overtake/geometry/box.hpp"

#include <gtest/gtest.h>

#include <set>

#include "overtake/core/random.hpp"
#include "overtake/geometry/box_index.hpp"

namespace overtake {
namespace {

Box random_box(Random& random, double spread) {
  return box_at({random.uniform(0, spread), random.uniform(0, spread), random.uniform(-kPi, kPi)},
                random.uniform(0.1, 6), random.uniform(0.1, 3));
}

TEST(Box, DistancesWorkedOnPaper) {
  const Box unit = box_at({}, 2, 2);
  EXPECT_DOUBLE_EQ(distance(unit, box_at({5, 6, 0}, 2, 2)), 5);
  EXPECT_NEAR(distance(unit, box_at({4, 0, kPi / 4}, 2, 2)), 3 - std::sqrt(2), 1e-12);
}

TEST(Box, CrossedAndNestedBoxesTouch) {
  EXPECT_EQ(distance(box_at({}, 10, 1), box_at({0, 0, kPi / 2}, 10, 1)), 0);
  EXPECT_EQ(distance(box_at({}, 10, 3), box_at({}, 0.05, 0.05)), 0);
}

TEST(Box, SeparationBoundsTheGapFromBelow) {
  Random random(3);
  for (int i = 0; i < 2000; ++i) {
    const Box a = random_box(random, 12);
    const Box b = random_box(random, 12);
    const Gap gap = gap_between(a, b);
    ASSERT_LE(separation(a, b), gap.distance + 1e-12);
    ASSERT_NEAR(norm(gap.to - gap.from), distance(b, a), 1e-9);
  }
}

TEST(BoxIndex, FindsWhatALoopFinds) {
  Random random(4);
  std::vector<Bounds> all(300);
  for (Bounds& bounds : all) bounds = bounds_of(random_box(random, 100));
  const BoxIndex index(all);
  for (int query = 0; query < 100; ++query) {
    const Bounds area = bounds_of(random_box(random, 100)).grown(3);
    std::set<std::size_t> expected;
    std::set<std::size_t> found;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (all[i].overlaps(area)) expected.insert(i);
    }
    index.for_each_in(area, [&](std::size_t i) { found.insert(i); });
    ASSERT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace overtake
