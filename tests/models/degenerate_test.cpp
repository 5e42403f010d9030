#include "models/certify.hpp"

// Data that has broken other solvers.

namespace cleave {
namespace {

class Degenerate : public testing::TestWithParam<Loss> {
 protected:
  static Fit fit_of(const Table& table, Split split = Split::rows) {
    Fit fit =
        Regression(table.share(split))
            .fit({.loss = GetParam(), .tau = 0.3}, {.tolerance = 1e-9, .max_iterations = 2000});
    EXPECT_EQ(fit.summary.status, Status::optimal);
    return fit;
  }

  static void expect_interpolation(const Table& table, const Fit& fit) {
    Numbers fits = reference::times(table.rows, fit.coefficients);
    for (double& value : fits) value += fit.intercept;
    EXPECT_THAT(fits, reference::near(table.target, 1e-9));
  }
};

TEST_P(Degenerate, AConstantTargetIsTheIntercept) {
  Table table = Table::random(51, 40, 3);
  table.target.assign(40, 2.5);
  const Fit fit = fit_of(table);
  EXPECT_NEAR(fit.intercept, 2.5, 1e-12);
  EXPECT_THAT(fit.coefficients, reference::near({0, 0, 0}, 1e-12));
}

TEST_P(Degenerate, AnExactFitIsFound) {
  Table table = Table::random(52, 40, 3);
  table.target = reference::times(table.rows, Numbers{1, -2, 3});
  EXPECT_THAT(fit_of(table).coefficients, reference::near({1, -2, 3}, 1e-9));
}

TEST_P(Degenerate, ConstantRepeatedAndZeroColumnsAreRedundant) {
  Table table = Table::random(53, 40, 2);
  table.target = reference::times(table.rows, Numbers{1, -2});
  table.add_column([](std::size_t) { return 7.0; });
  table.add_column([&](std::size_t i) { return table.rows[i][0]; });
  table.add_column([](std::size_t) { return 0.0; });
  const Fit fit = fit_of(table);
  EXPECT_THAT(fit.coefficients, reference::near({1, -2, 0, 0, 0}, 1e-9));
  EXPECT_THAT(fit.redundant_columns, testing::ElementsAre(2, 3, 4));
}

TEST_P(Degenerate, OneRowOrMoreColumnsThanRowsAreInterpolated) {
  for (const Index rows : {1, 6}) {
    const Table table = Table::random(54, rows, 15);
    for (const Split split : {Split::rows, Split::columns}) {
      expect_interpolation(table, fit_of(table, split));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, Degenerate,
                         testing::Values(Loss::lad, Loss::quantile, Loss::squared, Loss::huber));

}  // namespace
}  // namespace cleave
