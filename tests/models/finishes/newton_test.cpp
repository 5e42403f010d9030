#include <bit>

#include "models/finishes/fixture.hpp"

namespace cleave::regression {
namespace {

struct Finished {
  Numbers y;  ///< The coefficients, and then the intercept.
  bool is_optimal = false;
  int steps = 0;
};

/// Collective. Offers the origin to the finisher, with no step of a scheme, and confirms what it
/// finds as the engine would.
Finished finish_from_origin(const Table& table, const Model& model, Split split, int step_limit) {
  const Assembled parts(table.share(split), model, {.tolerance = 1e-9});
  Finisher& finisher = *parts.setup.finisher;
  EXPECT_TRUE(finisher.starts_cold());
  Finished finished;
  const Budget budget = [&](std::string_view phase) {
    EXPECT_EQ(phase, "newton");
    if (finished.steps == step_limit) return false;
    ++finished.steps;
    return true;
  };
  const Point origin = Point::zero(parts.view.form.layout, true);
  for (bool goes_on = true; goes_on;) {
    const Finisher::Outcome outcome = finisher.attempt({origin, 0, false}, budget);
    if (outcome.candidate == nullptr) break;
    const Coefficients y = parts.given.from_engine(outcome.candidate->y.read(), {});
    finished.y.clear();
    for (Index j = 0; j < table.columns(); ++j) finished.y.push_back(y[j].high);
    finished.y.push_back(parts.given.intercept_of(y));
    finished.is_optimal = finisher.confirm(finished.steps).verdict == Status::optimal;
    goes_on = !finished.is_optimal && outcome.can_refine && finished.steps < step_limit;
  }
  return finished;
}

/// Gauss-Jordan elimination on a definite matrix, whose last column is the right side.
Numbers eliminate(Rows system) {
  for (std::size_t k = 0; k < system.size(); ++k) {
    for (std::size_t i = 0; i < system.size(); ++i) {
      if (i != k) system[i] = reference::plus(system[i], system[k], -system[i][k] / system[k][k]);
    }
  }
  Numbers x(system.size());
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = system[k].back() / system[k][k];
  return x;
}

/// Of the rows with x = 0, 3 in 4 have the label 1. Of those with x = 1, 2 in 7.
Table two_proportions() {
  Table table{Rows(4, {0}), {1, 1, 1, -1, 1, 1, -1, -1, -1, -1, -1}};
  table.rows.resize(11, {1});
  return table;
}

class NewtonFinishTest : public testing::TestWithParam<Split> {};

// The first step expands at the origin, the second lands on the minimum of a quadratic, and one
// more may mend its rounding.
constexpr int quadratic_ceiling = 3;

TEST_P(NewtonFinishTest, SolvesRidgeRegressionAtOnce) {
  constexpr Index features = 4;
  constexpr double l2 = 2.5;
  Table table = Table::random(4, 30, features);
  table.weights = Random(5).positives(30);

  // (B' W B + l2 I) y = B' W c, with no penalty on the ones.
  Table joined = table;
  joined.add_column([](std::size_t /*row*/) { return 1.0; });
  joined.add_column([&](std::size_t row) { return table.target[row]; });
  Rows system(features + 1);
  for (Index j = 0; j <= features; ++j) {
    for (Index k = 0; k < joined.columns(); ++k)
      system[j].push_back(reference::gram(joined.rows, table.weights, j, k));
    if (j < features) system[j][j] += l2;
  }

  const Finished finished =
      finish_from_origin(table, {.loss = Loss::squared, .l2 = l2}, GetParam(), quadratic_ceiling);
  EXPECT_TRUE(finished.is_optimal);
  EXPECT_THAT(finished.y, reference::near(eliminate(system)));
}

TEST_P(NewtonFinishTest, TheLassoOnOrthogonalColumnsIsASoftThreshold) {
  // Columns of Hadamard's matrix of order 8, so B' B = 8 I and each coefficient shrinks by l1 / 8.
  Table table{Rows(8)};
  for (const std::size_t column : {1, 2, 4, 7}) {
    table.add_column(
        [=](std::size_t row) { return std::popcount(row & column) % 2 == 0 ? 1 : -1; });
  }
  table.target =
      reference::plus(Numbers(8, 5.0), reference::times(table.rows, Numbers{3, -2, 0.25, -0.4}));

  const Finished finished =
      finish_from_origin(table, {.loss = Loss::squared, .l1 = 4}, GetParam(), quadratic_ceiling);
  EXPECT_TRUE(finished.is_optimal);
  ASSERT_THAT(finished.y, reference::near({2.5, -1.5, 0, 0, 5}));
  EXPECT_EQ(finished.y[2], 0);
  EXPECT_EQ(finished.y[3], 0);
}

TEST_P(NewtonFinishTest, LogisticRegressionFindsTheLogOdds) {
  // The digits double in each step, so five or six reach all of them.
  const Finished finished =
      finish_from_origin(two_proportions(), {.loss = Loss::logistic}, GetParam(), 10);
  EXPECT_TRUE(finished.is_optimal);
  EXPECT_THAT(finished.y,
              reference::near({std::log(2.0 / 5) - std::log(3.0), std::log(3.0)}, 1e-9));
}

TEST_P(NewtonFinishTest, APointThatTheBudgetCutShortIsNotOptimal) {
  for (const int allowed : {0, 1, 2}) {
    const Finished finished =
        finish_from_origin(two_proportions(), {.loss = Loss::logistic}, GetParam(), allowed);
    EXPECT_FALSE(finished.is_optimal);
    EXPECT_EQ(finished.steps, allowed);
  }
}

INSTANTIATE_TEST_SUITE_P(Splits, NewtonFinishTest, testing::Values(Split::rows, Split::columns));

}  // namespace
}  // namespace cleave::regression
