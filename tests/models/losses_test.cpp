#include "models/certify.hpp"

namespace cleave {
namespace {

/// Weighted rows, some of weight 0, in columns of very different sizes and places.
Table awkward_table(Loss loss) {
  Table table = Table::random(11, 240, 5).suited_to(loss);
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    table.rows[i][0] *= 1e3;
    table.rows[i][1] *= 1e-2;
    table.rows[i][2] += 20;
    table.weights.push_back(0.5 * static_cast<double>(i % 4));
  }
  return table;
}

Options with_ceiling(double tolerance, Index iterations, bool polish = true) {
  return {.tolerance = tolerance, .max_iterations = iterations, .polish = polish};
}

class EveryLoss : public testing::TestWithParam<Loss> {
 protected:
  static std::vector<Model> models() {
    return {{.loss = GetParam(), .tau = 0.3},
            {.loss = GetParam(), .l1 = 4},
            {.loss = GetParam(), .l2 = 2, .intercept = false},
            {.loss = GetParam(), .delta = 0.1, .l1 = 1, .l2 = 0.5}};
  }
};

TEST_P(EveryLoss, IsPolishedInEverySplit) {
  const Table table = awkward_table(GetParam());
  for (const Split split : {Split::rows, Split::columns, Split::consensus}) {
    const Regression regression(
        table.share(split, split == Split::rows ? Storage::sparse : Storage::dense));
    for (const Model& model : models()) {
      const Fit fit = regression.fit(model, with_ceiling(1e-9, 400));
      certify::expect_optimal(table, model, fit, 1e-9);
      EXPECT_GT(fit.summary.polish_steps, 0);
      EXPECT_EQ(fit.split, split);
    }
  }
}

TEST_P(EveryLoss, NeedsNoPolish) {
  const Table table = awkward_table(GetParam());
  for (const Model& model : models()) {
    const Split split = model.l1 > 0 ? Split::columns : Split::rows;
    certify::expect_optimal(
        table, model, Regression(table.share(split)).fit(model, with_ceiling(1e-4, 20'000, false)),
        1e-4);
  }
}

TEST_P(EveryLoss, ReachesConsensusOnShardsThatDiffer) {
  Table table = awkward_table(GetParam()).sorted_by_target();
  table.add_column([](std::size_t i) { return i < 60 && i % 2 == 0 ? 1 : 0; });
  table.rows.back().back() = table.rows[table.rows.size() - 2].back() = 1;
  const Regression regression(table.share(Split::consensus, Storage::sparse));
  for (const Model& model : models()) {
    const Fit fit = regression.fit(model, with_ceiling(1e-4, 3000, false));
    certify::expect_optimal(table, model, fit, 1e-4);
    EXPECT_EQ(fit.summary.method, "admm");
  }
}

TEST_P(EveryLoss, FindsFewOfManyColumns) {
  const Table table = Table::random(12, 60, 400, 0.1).suited_to(GetParam());
  const Model model{.loss = GetParam(), .l1 = 1.5};
  for (const Split split : {Split::rows, Split::columns}) {
    const Fit fit =
        Regression(table.share(split, Storage::sparse)).fit(model, with_ceiling(1e-8, 5000));
    certify::expect_optimal(table, model, fit, 1e-8);
    EXPECT_GE(std::ranges::count(fit.coefficients, 0.0), 400 - 60);
  }
}

TEST_P(EveryLoss, StartsWarmAlongAPath) {
  const Table table = awkward_table(GetParam());
  for (const Split split : {Split::rows, Split::columns, Split::consensus}) {
    const Regression regression(table.share(split));
    Fit fit = regression.fit({.loss = GetParam(), .l1 = 30});
    for (const double l1 : {10.0, 3.0, 0.0}) {
      const Model model{.loss = GetParam(), .l1 = l1};
      fit = regression.fit(model, with_ceiling(1e-9, 400), fit);
      certify::expect_optimal(table, model, fit, 1e-9);
    }
    const Fit again = regression.fit({.loss = GetParam()}, with_ceiling(1e-6, 400, false), fit);
    EXPECT_EQ(again.summary.status, Status::optimal);
    EXPECT_EQ(again.summary.iterations, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Losses, EveryLoss,
                         testing::Values(Loss::quantile, Loss::squared, Loss::huber, Loss::logistic,
                                         Loss::hinge, Loss::squared_hinge));

TEST(Newton, SolvesThousandsOfColumnsByConjugateGradients) {
  for (const Model& model : {Model{.loss = Loss::logistic, .l2 = 1},
                             Model{.loss = Loss::squared, .l1 = 0.01, .l2 = 1}}) {
    const Table table = Table::random(13, 40, 3200, 0.1).suited_to(model.loss);
    for (const Split split : {Split::rows, Split::columns}) {
      certify::expect_optimal(
          table, model,
          Regression(table.share(split, Storage::sparse)).fit(model, with_ceiling(1e-9, 60)), 1e-9);
    }
  }
}

TEST(Newton, ASampledHessianMissesNoRareColumn) {
  Table table = Table::random(14, 40'000, 2).suited_to(Loss::logistic);
  table.add_column([](std::size_t i) { return i % 5000 == 7 ? 1 : 0; });
  const Model model{.loss = Loss::logistic, .l2 = 1e-3};
  certify::expect_optimal(table, model,
                          Regression(table.share()).fit(model, with_ceiling(1e-9, 60)), 1e-9);
}

TEST(Newton, ALassoOnOrthogonalColumnsIsTheSoftThreshold) {
  const Table table{{{1, 0, 0}, {0, 2, 0}, {0, 0, 1}}, {5, -3, 0.5}};
  const Fit fit =
      Regression(table.share()).fit({.loss = Loss::squared, .l1 = 1, .intercept = false});
  EXPECT_THAT(fit.coefficients, reference::near({4, -1.25, 0}));
  EXPECT_EQ(fit.coefficients[2], 0);
}

TEST(Newton, ARedundantColumnStaysAtZero) {
  Table table = Table::random(15, 200, 3).suited_to(Loss::logistic);
  table.add_column([&](std::size_t i) { return table.rows[i][1]; });
  for (const auto& [split, polish] :
       {std::pair{Split::rows, true}, std::pair{Split::consensus, false}}) {
    const Fit fit = Regression(table.share(split))
                        .fit({.loss = Loss::logistic}, with_ceiling(1e-7, 300, polish));
    certify::expect_optimal(table, {.loss = Loss::logistic}, fit, 1e-7);
    EXPECT_THAT(fit.redundant_columns, testing::ElementsAre(3));
    EXPECT_EQ(fit.coefficients[3], 0);
  }
}

TEST(WarmStart, MatchesColumnsByName) {
  const Table table{{{1, 0}, {0, 1}, {1, 1}}, {2, 3, 5}};
  const Regression regression(table.share());
  const Model model{.loss = Loss::squared, .intercept = false};
  const Fit start{.coefficients = {3, 7, 2}, .feature_names = {"2", "gone", "1"}};
  EXPECT_THAT(regression.fit(model, with_ceiling(1e-6, 0, false), start).coefficients,
              reference::near({2, 3}));
  EXPECT_THAT(
      [&] { static_cast<void>(regression.fit(model, {}, {.coefficients = {1}})); },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("1 coefficients for 2 columns")));
}

}  // namespace
}  // namespace cleave
