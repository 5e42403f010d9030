#include "cli/log.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "support/world.hpp"

namespace cleave::cli {
namespace {

/// What a log prints for a warning, a note, and a record each 10 ms for 100 s.
std::string log_of_a_run(bool quiet) {
  testing::internal::CaptureStderr();
  Log log(world(), quiet);
  log.message(Severity::warning, "two rows\nleft out");
  log.message(Severity::note, "scaled");
  for (Index k = 0; k <= 10'000; ++k) log.progress({.iteration = k, .seconds = k * 0.01});
  log.finish();
  return testing::internal::GetCapturedStderr();
}

TEST(Log, ThinsProgressButKeepsTheFirstAndTheLastRecord) {
  const std::string text = log_of_a_run(false);
  EXPECT_THAT(std::ranges::count(text, '\n'), testing::AllOf(testing::Gt(10), testing::Lt(50)));
  EXPECT_THAT(text, testing::ContainsRegex("\n +0 +0.00 .*\n +10000 +100.00 "));
}

TEST(Log, PrintsOnlyWarningsWhenQuiet) {
  EXPECT_EQ(log_of_a_run(true), "cleave: warning: two rows\\x0aleft out\n");
}

}  // namespace
}  // namespace cleave::cli
