#include "models/certify.hpp"

namespace cleave {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Fit fit_of(const Table& table, const Model& model = {}, const Options& options = {}) {
  return Regression(table.share()).fit(model, options);
}

TEST(Regression, AnInterceptAloneIsTheQuantile) {
  const Table table{Rows(9), {5, 1, 9, 3, 7, 2, 8, 4, 6}};
  const Options tight{.tolerance = 1e-10};
  EXPECT_NEAR(fit_of(table, {}, tight).intercept, 5, 1e-8);
  EXPECT_NEAR(fit_of(table, {.loss = Loss::quantile, .tau = 0.25}, tight).intercept, 3, 1e-8);
}

TEST(Regression, AnExactFitIsOptimal) {
  Table table = Table::random(1, 50, 3);
  table.target = reference::plus(Numbers(50, 4.0), reference::times(table.rows, Numbers{1, -2, 3}));
  const Fit fit = fit_of(table);
  EXPECT_EQ(fit.summary.status, Status::optimal);
  EXPECT_THAT(fit.coefficients, reference::near({1, -2, 3}));
  EXPECT_NEAR(fit.intercept, 4, 1e-11);
}

TEST(Regression, OneRowOnAnyNumberOfRanks) {
  for (const Split split : {Split::rows, Split::columns}) {
    const Fit fit = Regression(Table{{{2}}, {6}}.share(split)).fit({.intercept = false});
    EXPECT_EQ(fit.summary.status, Status::optimal);
    EXPECT_NEAR(fit.coefficients[0], 3, 1e-12);
  }
}

TEST(Regression, AColumnFarFromZeroLosesNoDigits) {
  const Table plain = Table::random(2, 101, 1);
  Table distant = plain;
  distant.add_column([](std::size_t i) { return 1.7e12 + static_cast<double>(i); });
  Table near = plain;
  near.add_column([](std::size_t i) { return static_cast<double>(i); });
  const Options tight{.tolerance = 1e-9};
  const Fit expected = fit_of(near, {}, tight);
  certify::expect_optimal(near, {}, expected, 1e-9);
  for (const Storage storage : {Storage::dense, Storage::sparse}) {
    const Fit fit = Regression(distant.share(Split::rows, storage)).fit({}, tight);
    EXPECT_THAT(fit.coefficients, reference::near(expected.coefficients, 1e-6));
    EXPECT_NEAR(certify::objective(distant, {}, fit) / expected.summary.quality.objective, 1, 1e-6);
  }
}

TEST(Regression, ALimitStillReturnsThePointThatItReports) {
  const Table table = Table::random(3, 400, 10);
  for (const auto& [options, status] :
       {std::pair{Options{.max_iterations = 2}, Status::iteration_limit},
        std::pair{Options{.time_limit = 0}, Status::time_limit}}) {
    const Fit fit = fit_of(table, {}, options);
    EXPECT_EQ(fit.summary.status, status);
    EXPECT_NEAR(fit.summary.quality.objective / certify::objective(table, {}, fit), 1, 1e-12);
  }
}

TEST(Regression, TrafficFollowsTheShortSide) {
  const auto bytes = [](Index rows, Index columns, Split split) {
    const Table table = Table::random(4, rows, columns);
    const auto after = [&](Index iterations) {
      // A far smaller tolerance would add the traffic of a precise proof at the end.
      const Options options{.tolerance = 1e-7, .max_iterations = iterations, .polish = false};
      const Summary summary = Regression(table.share(split)).fit({.l1 = 0.1}, options).summary;
      EXPECT_EQ(summary.iterations, iterations);
      return summary.collectives.bytes;
    };
    return (after(60) - after(20)) / 40;
  };
  EXPECT_LT(bytes(3000, 10, Split::rows), 8 * 10 * 6);
  EXPECT_LT(bytes(10, 3000, Split::columns), 8 * 10 * 12);
}

TEST(Regression, RefusesBadDataOnEveryRank) {
  const auto expect_refusal = [](const auto& spoil, const char* message) {
    Table table = Table::random(5, 6, 2);
    spoil(table);
    EXPECT_THAT([&] { fit_of(table); }, ThrowsMessage<InputError>(HasSubstr(message)));
  };
  expect_refusal([](Table& table) { table.rows[5][1] = std::nan(""); }, "column '2'");
  expect_refusal([](Table& table) { table.rows[5][0] = 1e200; }, "column '1' is 1e+200");
  expect_refusal([](Table& table) { table.target[5] = infinity; }, "target of row 6");
  expect_refusal([](Table& table) { table.weights = {1, 1, 1, 1, 1, -1}; }, "weight of row 6");
  expect_refusal([](Table& table) { table.weights.assign(6, 0); }, "every weight is 0");
}

TEST(Regression, RefusesABadModelOrOption) {
  const Table table = Table::random(6, 6, 2);
  EXPECT_THAT([&] { fit_of(table, {.tau = 0}); }, ThrowsMessage<InputError>(HasSubstr("tau is 0")));
  EXPECT_THAT([&] { fit_of(table, {.l2 = -1}); }, ThrowsMessage<InputError>(HasSubstr("l2 is -1")));
  EXPECT_THAT([&] { fit_of(table, {.tau = 1}); }, ThrowsMessage<InputError>(HasSubstr("tau is 1")));
  EXPECT_THAT([&] { fit_of(table, {.l1 = -1}); }, ThrowsMessage<InputError>(HasSubstr("l1 is -1")));
  EXPECT_THAT([&] { fit_of(table, {}, {.tolerance = 0}); },
              ThrowsMessage<InputError>(HasSubstr("tolerance is 0")));
}

}  // namespace
}  // namespace cleave
