#include "models/table.hpp"

namespace cleave {
namespace {

void expect_identical_fits(const Fit& fit, const Fit& expected) {
  EXPECT_EQ(fit.summary.iterations, expected.summary.iterations);
  EXPECT_EQ(fit.summary.quality.objective, expected.summary.quality.objective);
  EXPECT_EQ(fit.summary.quality.gap, expected.summary.quality.gap);
  EXPECT_EQ(fit.coefficients, expected.coefficients);
  EXPECT_EQ(fit.intercept, expected.intercept);
  EXPECT_EQ(fit.multiplier, expected.multiplier);
}

TEST(Regression, AFitDependsOnItsArgumentsAlone) {
  for (const Loss loss : {Loss::logistic, Loss::huber, Loss::lad}) {
    for (const Split split : {Split::rows, Split::columns}) {
      SCOPED_TRACE(testing::Message() << to_string(loss) << " " << to_string(split));
      const Regression regression(Table::random(51, 120, 6).suited_to(loss).share(split));
      const Model first{.loss = loss, .l1 = 4};
      const Model next{.loss = loss, .l1 = 3};
      const Fit start = regression.fit(first);
      const Fit expected = regression.fit(next, {}, start);
      EXPECT_EQ(expected.summary.status, Status::optimal);

      // Fits that would leave another Hessian behind, or change that of the start.
      const std::vector<std::function<Fit()>> others = {
          [&] { return regression.fit({.loss = loss, .l2 = 50}); },
          [&] { return regression.fit({.loss = loss, .l1 = 0.01}, {}, start); },
          [&] { return regression.fit({.loss = Loss::squared}, {}, start); },
          [&] { return regression.fit(first, {.max_iterations = 2}, expected); }};
      for (const auto& fit_another : others) {
        fit_another();
        expect_identical_fits(regression.fit(next, {}, start), expected);
      }
      expect_identical_fits(regression.fit(first), start);
    }
  }
}

}  // namespace
}  // namespace cleave
