#include "parallel/partition.hpp"

#include <gmock/gmock.h>

namespace cleave {
namespace {

using testing::ElementsAre;

TEST(Partition, EvenPartsDifferByOneAtMost) {
  EXPECT_THAT(Partition::even(7, 3).sizes(), ElementsAre(3, 2, 2));
  EXPECT_THAT(Partition::even(2, 4).sizes(), ElementsAre(1, 1, 0, 0));
}

TEST(Partition, BalancesWorkAndKeepsPositionsWithNone) {
  const std::vector<Index> cumulative_work = {0, 6, 8, 10, 12, 12};
  EXPECT_THAT(Partition::balanced(cumulative_work, 2).sizes(), ElementsAre(1, 4));
}

TEST(Partition, AnEmptyPartOwnsNothing) {
  const std::vector<Index> cumulative_work = {0, 8, 9};
  const Partition partition = Partition::balanced(cumulative_work, 3);
  ASSERT_THAT(partition.sizes(), ElementsAre(1, 0, 1));
  EXPECT_EQ(partition.owner(0), 0);
  EXPECT_EQ(partition.owner(1), 2);
}

}  // namespace
}  // namespace cleave
