#include "models/certify.hpp"

namespace cleave {
namespace {

constexpr double loose = 1e-5;

/// The iteration alone, crossed with every layout of the data.
class FirstOrder : public testing::TestWithParam<std::tuple<Method, Split, Storage>> {
 protected:
  static Fit solve(const Table& table, const Model& model, double slack = 0) {
    const auto [method, split, storage] = GetParam();
    const Options options{
        .tolerance = loose, .max_iterations = 60'000, .method = method, .polish = false};
    Fit fit = Regression(table.share(split, storage)).fit(model, options);
    certify::expect_optimal(table, model, fit, loose, slack);
    return fit;
  }
};

TEST_P(FirstOrder, Lad) { solve(Table::random(1, 60, 4, 0.7), {}); }

TEST_P(FirstOrder, WeightedQuantileThroughTheOrigin) {
  Table table = Table::random(2, 60, 4, 0.7);
  table.weights = Random(2).positives(60);
  table.weights[0] = table.weights[17] = 0;
  solve(table, {.loss = Loss::quantile, .tau = 0.2, .intercept = false});
}

TEST_P(FirstOrder, ElasticNet) { solve(Table::random(3, 60, 6), {.l1 = 2, .l2 = 0.5}); }

TEST_P(FirstOrder, LeastSquaresAndTheLasso) {
  solve(Table::random(3, 60, 6), {.loss = Loss::squared});
  solve(Table::random(3, 60, 6), {.loss = Loss::squared, .l1 = 40, .l2 = 1});
}

TEST_P(FirstOrder, AStrongL1PenaltyLeavesExactZeros) {
  Table table = Table::random(4, 41, 3);
  // |b_j.u| <= 41 * 1e-3 for any multiplier u, which is below the penalty.
  table.add_column([](std::size_t i) { return 1e-3 * std::sin(i); });
  EXPECT_EQ(solve(table, {.l1 = 1}).coefficients[3], 0);
}

TEST_P(FirstOrder, MoreColumnsThanRows) { solve(Table::random(5, 12, 40, 0.5), {.l1 = 1}); }

TEST_P(FirstOrder, MoreColumnsThanRowsAndNoPenalty) {
  EXPECT_LT(solve(Table::random(6, 8, 30), {}, 1e-10).summary.quality.objective, 1e-10);
}

TEST_P(FirstOrder, NamesRedundantColumns) {
  Table table = Table::random(7, 50, 2);
  table.add_column([&](std::size_t i) { return table.rows[i][0]; });
  table.add_column([](std::size_t /*i*/) { return 0.1; });
  table.add_column([](std::size_t /*i*/) { return 0.0; });
  const Fit fit = solve(table, {});
  EXPECT_THAT(fit.redundant_columns, testing::ElementsAre(2, 3, 4));
  EXPECT_EQ(fit.coefficients[2], 0);
}

INSTANTIATE_TEST_SUITE_P(All, FirstOrder,
                         testing::Combine(testing::Values(Method::halpern, Method::parpd,
                                                          Method::padmm, Method::scvx_padmm),
                                          testing::Values(Split::rows, Split::columns),
                                          testing::Values(Storage::dense, Storage::sparse)));

TEST(FirstOrderScale, UnitsDoNotChangeWhenAFitStops) {
  Table table = Table::random(8, 200, 5);
  const Fit plain = Regression(table.share()).fit({}, {.polish = false});
  for (Numbers& row : table.rows) row[1] *= 1e9;
  for (double& value : table.target) value *= 1e-9;
  const Fit scaled = Regression(table.share()).fit({}, {.polish = false});
  EXPECT_EQ(scaled.summary.iterations, plain.summary.iterations);
  EXPECT_NEAR(scaled.coefficients[1] * 1e18 / plain.coefficients[1], 1, 1e-6);
}

TEST(FirstOrderScale, AColumnThatIsNearlyRedundantStillCounts) {
  // The target is 1e9 times the difference of the two columns, and noise.
  Table table = Table::random(9, 80, 1);
  Random random(9);
  const Numbers hidden = random.normals(80);
  table.add_column([&](std::size_t i) { return table.rows[i][0] + 1e-9 * hidden[i]; });
  table.target = reference::plus(hidden, random.normals(80), 0.1);
  const Fit fit = Regression(table.share()).fit({}, {.tolerance = 1e-4});
  EXPECT_EQ(fit.summary.status, Status::optimal);
  EXPECT_THAT(fit.redundant_columns, testing::IsEmpty());
  EXPECT_NEAR(fit.coefficients[1], 1e9, 1e8);
}

TEST(FirstOrderScale, FallsBackOnADiagonalMetricForManySparseColumns) {
  // Each column has its own three rows, so the optimum is the sum of max - min over the triples.
  constexpr int columns = 3100;
  const Range own = Partition::even(Index{3} * columns, world().size()).part(world().rank());
  SparseMatrix matrix{own.size(), columns};
  Dataset data{MPI_COMM_WORLD};
  for (Index i = own.begin; i < own.end; ++i) {
    matrix.indices.push_back(static_cast<int>(i / 3));
    matrix.values.push_back(1 + i / 3 % 5);
    matrix.starts.push_back(i + 1 - own.begin);
    data.target.push_back(i % 3 == 0 ? 7 : i % 3);
  }
  data.features = matrix;
  const Fit fit = Regression(data).fit({.intercept = false}, {.max_iterations = 5000});
  EXPECT_EQ(fit.summary.status, Status::optimal);
  EXPECT_NEAR(fit.summary.quality.objective, 6 * columns, 6e-6 * columns);
}

}  // namespace
}  // namespace cleave
