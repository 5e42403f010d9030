#include <gtest/gtest.h>

#include <cmath>

#include "engine/restarts.hpp"
#include "engine/termination.hpp"

namespace cleave {
namespace {

constexpr Index costly = 1'000'000'000;

TEST(Stopping, AProofComesBeforeAnyLimit) {
  const TerminationState state{
      .iterations = 9, .assessment = {.verdict = Status::optimal}, .out_of_time = true};
  EXPECT_EQ(reason_to_stop(state, {.max_iterations = 9}, costly), Status::optimal);
}

TEST(Stopping, EachLimitHasItsStatus) {
  EXPECT_EQ(reason_to_stop({.iterations = 8}, {.max_iterations = 9}, costly), std::nullopt);
  EXPECT_EQ(reason_to_stop({.iterations = 9}, {.max_iterations = 9}, costly),
            Status::iteration_limit);
  EXPECT_EQ(reason_to_stop({.out_of_time = true}, {}, costly), Status::time_limit);
  EXPECT_EQ(reason_to_stop({.assessment = {.error = std::nan("")}}, {}, costly),
            Status::numerical_error);
}

TEST(Stopping, GivesUpOnlyLongAfterTheLastImprovement) {
  TerminationState state{.iterations = 10'000};
  state.record({.error = 1});
  state.iterations = 30'000;
  state.record({.error = 0.99});
  EXPECT_EQ(reason_to_stop(state, {}, costly), std::nullopt);
  state.iterations = 50'000;
  EXPECT_EQ(reason_to_stop(state, {}, costly), Status::numerical_error);
  state.record({.error = 0.5});
  EXPECT_EQ(reason_to_stop(state, {}, costly), std::nullopt);
}

TEST(Stopping, TheLastCheckFallsOnTheIterationLimit) {
  EXPECT_EQ(next_check(0), 8);
  EXPECT_EQ(next_check(100), 140);
}

TEST(RestartRule, EndsARunThatIsLongOrHasConverged) {
  RestartRule rule(0.36);
  rule.observe(1, 1.0);
  rule.observe(2, 0.5);
  EXPECT_FALSE(rule.is_due(2, 1000));
  EXPECT_TRUE(rule.is_due(400, 1000));
  rule.observe(3, 0.6);
  EXPECT_TRUE(rule.is_due(3, 1000));
  rule.observe(4, 0.03);
  EXPECT_TRUE(rule.is_due(4, 1000));
}

}  // namespace
}  // namespace cleave
