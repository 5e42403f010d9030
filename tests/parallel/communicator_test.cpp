#include <gmock/gmock.h>

#include "support/world.hpp"

namespace cleave {
namespace {

TEST(Communicator, Reduces) {
  const Index ranks = world().size();
  const Index rank = world().rank();
  EXPECT_EQ(world().sum(rank + 1), ranks * (ranks + 1) / 2);
  EXPECT_EQ(world().max(rank), ranks - 1);
  EXPECT_EQ(world().min(static_cast<double>(rank)), 0);
  EXPECT_TRUE(world().any(rank == ranks - 1));
  EXPECT_FALSE(world().all(rank != 0));
}

TEST(Communicator, ConcatenatesSharesOfAnyLength) {
  const std::vector<int> mine(world().rank(), world().rank());
  std::vector<int> expected;
  for (int rank = 0; rank < world().size(); ++rank) expected.insert(expected.end(), rank, rank);
  EXPECT_EQ(world().concatenate<int>(mine), expected);
}

TEST(Communicator, ExchangeDeliversInTheSendersOrder) {
  std::vector<int> outgoing;
  std::vector<Index> counts;
  std::vector<int> expected;
  for (int peer = 0; peer < world().size(); ++peer) {
    counts.push_back(peer);
    outgoing.insert(outgoing.end(), peer, world().rank());
    expected.insert(expected.end(), world().rank(), peer);
  }
  EXPECT_THAT(world().exchange<int>(outgoing, counts), testing::ElementsAreArray(expected));
}

TEST(Communicator, CountsCallsAndBytes) {
  std::vector<double> values(5, 1.0);
  const Traffic before = traffic_so_far();
  world().sum_each(values);
  EXPECT_EQ(traffic_so_far().calls - before.calls, 1);
  EXPECT_EQ(traffic_so_far().bytes - before.bytes, 40);
}

}  // namespace
}  // namespace cleave
