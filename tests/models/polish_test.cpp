#include "models/certify.hpp"

namespace cleave {
namespace {

constexpr double exact = 1e-9;

struct Shape {
  Index rows;
  Split split;
  Storage storage;
};

/// Awkward data of each kind, with few rows (all are kept) and with many (most are screened out).
class Polished : public testing::TestWithParam<Shape> {
 protected:
  static Index count() { return GetParam().rows; }
  static Table plain(unsigned seed, Index columns = 4) {
    return Table::random(seed, count(), columns, GetParam().storage == Storage::dense ? 1 : 0.6);
  }

  static Fit solve(const Table& table, const Model& model = {}, double slack = 0) {
    const Options options{.tolerance = exact, .max_iterations = 600};
    Fit fit = Regression(table.share(GetParam().split, GetParam().storage)).fit(model, options);
    certify::expect_optimal(table, model, fit, exact, slack);
    return fit;
  }

  Random random{5};
};

TEST_P(Polished, PassesThroughAsManyRowsAsItHasCoefficients) {
  const Table table = plain(1);
  const Fit fit = solve(table);
  int on_the_fit = 0;
  for (Index i = 0; i < count(); ++i)
    on_the_fit += std::abs(certify::residual(table, fit, i)) < 1e-11 ? 1 : 0;
  EXPECT_EQ(on_the_fit, 5);
}

TEST_P(Polished, EveryQuantile) {
  for (const double tau : {0.001, 0.03, 0.7, 0.999})
    solve(plain(2), {.loss = Loss::quantile, .tau = tau});
}

TEST_P(Polished, Ties) {
  Table table = plain(3);
  for (Index i = 0; i < count(); ++i) {
    for (double& value : table.rows[i]) value = std::round(value);
    table.target[i] = std::max(0.0, std::round(table.rows[i][0] + random.normal()));
  }
  solve(table);
  solve(table, {.loss = Loss::quantile, .tau = 0.2, .l1 = 3});
}

TEST_P(Polished, AnExactFitOfAllRowsOrOfMost) {
  Table table = plain(4);
  table.target = reference::times(table.rows, Numbers{1, -2, 0.3, 4});
  EXPECT_THAT(solve(table, {}, 1e-13 * count()).coefficients, reference::near({1, -2, 0.3, 4}));
  for (Index i = 0; i < count(); i += 5) table.target[i] += 100 * random.normal();
  EXPECT_THAT(solve(table).coefficients, reference::near({1, -2, 0.3, 4}));
}

TEST_P(Polished, RankDeficiency) {
  Table table = plain(5, 3);
  table.add_column([&](std::size_t i) { return table.rows[i][1]; });
  table.add_column([](std::size_t /*i*/) { return 7.0; });
  EXPECT_THAT(solve(table).redundant_columns, testing::ElementsAre(3, 4));
  table.add_column([&](std::size_t i) { return table.rows[i][0] - 0.3 * table.rows[i][2]; });
  EXPECT_THAT(solve(table).redundant_columns, testing::SizeIs(3));
  solve(table, {.l1 = 2});
}

TEST_P(Polished, NearlyCollinearColumns) {
  Table table = plain(6, 1);
  for (int power = 1; power <= 7; ++power) {
    table.add_column(
        [&](std::size_t i) { return std::pow(1 + static_cast<double>(i) / count(), power); });
  }
  EXPECT_THAT(solve(table).redundant_columns, testing::IsEmpty());
}

TEST_P(Polished, RareIndicators) {
  Table table = plain(7);
  for (const std::size_t members : {1, 2, 5}) {
    table.add_column([&](std::size_t i) { return i / members == 7 ? 1.0 : 0.0; });
    for (std::size_t i = 7 * members; i < 8 * members; ++i)
      table.target[i] += 300 * random.normal();
  }
  solve(table);
  solve(table, {.loss = Loss::quantile, .tau = 0.9, .l1 = 0.05});
}

TEST_P(Polished, SortedRowsThatDriftAndSpread) {
  Table table = plain(8);
  table.add_column([](std::size_t i) { return static_cast<double>(i); });
  for (Index i = 0; i < count(); ++i) {
    const double time = static_cast<double>(i) / count();
    table.target[i] = 50 * time * time + std::exp(5 * time) * random.normal();
  }
  solve(table);
  std::ranges::sort(table.target);
  solve(table, {.loss = Loss::quantile, .tau = 0.1});
}

TEST_P(Polished, WeightsOfEverySizeAndZero) {
  Table table = plain(9);
  for (Index i = 0; i < count(); ++i)
    table.weights.push_back(i % 3 == 0 ? 0 : std::exp(3 * random.normal()));
  solve(table);
}

TEST_P(Polished, ColumnsWhoseScalesDifferBy1e18) {
  Table table = plain(10);
  const Fit unscaled = solve(table);
  for (Numbers& row : table.rows) {
    row[0] *= 1e9;
    row[1] *= 1e-9;
  }
  const Fit fit = solve(table);
  EXPECT_NEAR(fit.coefficients[0] * 1e9, unscaled.coefficients[0], 1e-9);
  EXPECT_NEAR(fit.coefficients[1] * 1e-9, unscaled.coefficients[1], 1e-9);
}

TEST_P(Polished, AnEnormousOutlierDoesNotMoveTheCoefficients) {
  Table table = plain(11);
  table.target[3] = 1e4;
  const Fit moderate = solve(table);
  table.target[3] = 1e17;
  EXPECT_THAT(solve(table).coefficients, reference::near(moderate.coefficients, 1e-9));
}

TEST_P(Polished, UnderL1ACoefficientIsExactlyZeroOrItsConstraintBinds) {
  Table table = plain(12, 5);
  for (int j = 0; j < 55; ++j) table.add_column([&](std::size_t /*i*/) { return random.normal(); });
  for (const double l2 : {0.0, 2.0}) {
    const Model model{.l1 = 1.5 * std::sqrt(count()), .l2 = l2};
    const Fit fit = solve(table, model);
    const Numbers s = reference::times(transposed(table.rows, 60), whole(fit.multiplier));
    for (Index j = 0; j < 60; ++j)
      EXPECT_EQ(fit.coefficients[j] == 0, std::abs(s[j]) < model.l1 * (1 - 1e-8)) << j;
    EXPECT_GT(std::ranges::count(fit.coefficients, 0.0), 30);
  }
}

INSTANTIATE_TEST_SUITE_P(All, Polished,
                         testing::Values(Shape{150, Split::rows, Storage::dense},
                                         Shape{150, Split::columns, Storage::sparse},
                                         Shape{6000, Split::rows, Storage::sparse},
                                         Shape{6000, Split::columns, Storage::dense}));

TEST(PolishedLarge, ManyRowsNeedOnlyASampleAndAFewPasses) {
  const Table table = Table::random(13, 50'000, 3);
  const Fit fit = Regression(table.share()).fit({}, {.tolerance = exact, .max_iterations = 40});
  certify::expect_optimal(table, {}, fit, exact);
  EXPECT_LT(fit.summary.collectives.bytes, 8 * 50'000 / 2);
}

TEST(PolishedLarge, ManyColumnsUnderL1) {
  const Table table = Table::random(14, 40, 3500, 0.2);
  for (const Split split : {Split::rows, Split::columns}) {
    const Fit fit = Regression(table.share(split, Storage::sparse))
                        .fit({.l1 = 2}, {.tolerance = exact, .max_iterations = 600});
    certify::expect_optimal(table, {.l1 = 2}, fit, exact);
    EXPECT_GE(std::ranges::count(fit.coefficients, 0.0), 3500 - 40);
  }
}

TEST(PolishedLarge, TheIterationCarriesOnWhereTheProblemIsTooLarge) {
  const Table table = Table::random(15, 10, 3500, 0.2);
  std::string log;
  const Options options{.on_message = [&](Severity, std::string_view text) { log += text; }};
  const Fit fit = Regression(table.share(Split::columns, Storage::sparse)).fit({.l2 = 50}, options);
  certify::expect_optimal(table, {.l2 = 50}, fit, 1e-6);
  EXPECT_THAT(log, testing::HasSubstr("too large"));
  EXPECT_EQ(fit.summary.polish_steps, 0);
}

TEST(PolishedLarge, ItsStepsCountTowardsTheIterationLimit) {
  const Table table = Table::random(16, 3000, 3);
  for (const Index limit : {0, 1, 3, 9}) {
    const Fit fit = Regression(table.share()).fit({}, {.max_iterations = limit});
    EXPECT_EQ(fit.summary.status, Status::iteration_limit);
    EXPECT_EQ(fit.summary.iterations, limit);
    EXPECT_NEAR(fit.summary.quality.objective / certify::objective(table, {}, fit), 1, 1e-12);
  }
  // By then the passes have come close, and that point is returned.
  const Fit solved = Regression(table.share()).fit({});
  const Fit early = Regression(table.share()).fit({}, {.max_iterations = 9});
  EXPECT_THAT(early.coefficients, reference::near(solved.coefficients, 0.05));
}

TEST(PolishedLarge, NoColumnAndNoIntercept) {
  const Fit fit = Regression(Table{Rows(3), {1, -2, 4}}.share()).fit({.intercept = false});
  EXPECT_EQ(fit.summary.status, Status::optimal);
  EXPECT_EQ(fit.summary.quality.objective, 7);
}

}  // namespace
}  // namespace cleave
