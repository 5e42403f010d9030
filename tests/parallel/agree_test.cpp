#include "parallel/agree.hpp"

#include <gmock/gmock.h>

#include "support/world.hpp"

namespace cleave {
namespace {

using testing::HasSubstr;
using testing::StrEq;
using testing::ThrowsMessage;

TEST(Agree, ReturnsEachRanksOwnResult) {
  EXPECT_EQ(agree(world(), [] { return world().rank(); }), world().rank());
}

TEST(Agree, AnInputErrorOnTheLastRankReachesAll) {
  const auto fail_on_last = [] {
    if (world().rank() == world().size() - 1) throw InputError("line 7 is short");
  };
  EXPECT_THAT([&] { agree(world(), fail_on_last); },
              ThrowsMessage<InputError>(StrEq("line 7 is short")));
}

TEST(Agree, TheLowestFailingRankSpeaks) {
  const auto fail = [] { throw std::logic_error(std::to_string(world().rank())); };
  EXPECT_THAT([&] { agree(world(), fail); }, ThrowsMessage<Error>(StrEq("0")));
}

TEST(Agree, NamesExhaustedMemory) {
  EXPECT_THAT([] { agree(world(), [] { throw std::bad_alloc(); }); },
              ThrowsMessage<Error>(HasSubstr("out of memory")));
}

}  // namespace
}  // namespace cleave
