#include "cleave/checkpoint.hpp"
#include "io/scratch_folder.hpp"
#include "models/certify.hpp"
#include "support/facts.hpp"
#include "support/named_solver.hpp"

// Fits in which the largest factor is eliminated. Each is judged by its own duality gap, which the
// test works out from the table in the user's order of rows and columns.

namespace cleave {
namespace {

enum class Layout { crossed, nested, disconnected, lone_rows };

constexpr Index unit_count = 110;
constexpr Index rows_per_unit = 5;
const Options exact{.tolerance = 1e-8};

/// Two features, a factor of 70 firms, and one of units. The rows are in no order.
Table panel(Layout layout, bool absorbs = false) {
  Table table = Table::random(5, unit_count * rows_per_unit, 2);
  Random random(6);
  std::vector<Index> units;
  std::vector<Index> firms;
  for (Index i = 0; i < std::ssize(table.rows); ++i) {
    const bool is_lone = layout == Layout::lone_rows && i % 20 == 0;
    const Index unit = is_lone ? unit_count + i / 20 : 37 * i % unit_count;
    const auto any = static_cast<Index>(random.uniform(0, 35));
    units.push_back(unit);
    firms.push_back(layout == Layout::nested
                        ? unit % 70
                        : 2 * any + (layout == Layout::disconnected ? unit : i / 3) % 2);
    table.target[i] += std::sin(unit) + std::cos(firms.back());
  }
  table.add_factor(firms);
  table.add_column([&](std::size_t /*row*/) { return random.normal(); });
  const Range indicators = table.add_factor(units);
  if (absorbs) table.absorbed = indicators;
  return table;
}

Regression regression_of(const Table& table) {
  return Regression(table.share(Split::rows, Storage::sparse));
}

Fit expect_solved(const Table& table, const Model& model) {
  SCOPED_TRACE(to_string(model.loss));
  Fit fit = regression_of(table).fit(model, exact);
  certify::expect_optimal(table, model, fit, exact.tolerance);
  return fit;
}

class EveryLayout : public testing::TestWithParam<Layout> {};

TEST_P(EveryLayout, IsSolvedWithNoFirstOrderStep) {
  const Table table = panel(GetParam());
  for (const Loss loss : {Loss::lad, Loss::quantile, Loss::squared, Loss::huber}) {
    const Fit fit = expect_solved(table, {.loss = loss, .tau = 0.1});
    EXPECT_EQ(fit.summary.iterations, fit.summary.polish_steps);
  }
}

INSTANTIATE_TEST_SUITE_P(Factors, EveryLayout,
                         testing::Values(Layout::crossed, Layout::nested, Layout::disconnected,
                                         Layout::lone_rows));

TEST(Factors, TrafficDoesNotGrowWithTheLevels) {
  const auto bytes_of_a_call = [](Index levels) {
    Table table = Table::random(5, 2400, 2);
    std::vector<Index> units(table.rows.size());
    for (Index i = 0; i < std::ssize(units); ++i) units[i] = i % levels;
    table.absorbed = table.add_factor(units);
    const Traffic traffic = regression_of(table).fit({}, exact).summary.collectives;
    return traffic.bytes / traffic.calls;
  };
  EXPECT_LT(bytes_of_a_call(800), 1.2 * bytes_of_a_call(100));
}

TEST(Factors, AMissingValueCodeIsFittedAsGiven) {
  Table table = panel(Layout::crossed, true);
  table.rows[40][0] = 999'999'999;
  for (const Loss loss : {Loss::lad, Loss::squared, Loss::huber}) {
    for (const double l2 : {0.0, 1.0}) {
      const Model model{.loss = loss, .l2 = l2};
      const Fit fit = regression_of(table).fit(model);
      EXPECT_EQ(to_string(fit.summary.status), "optimal") << to_string(loss) << " " << l2;
      // Its own coefficient can take that row off the fit at almost no cost to the others.
      Table without = table;
      for (Numbers& row : without.rows) row[0] = 0;
      without.weights.assign(table.rows.size(), 1.0);
      without.weights[40] = 0;
      EXPECT_LE(certify::objective(table, model, fit),
                (1 + 1e-5) * expect_solved(without, model).summary.quality.objective);
    }
  }
}

TEST(Factors, HeavyTiesAndWeightsAreSolved) {
  Table table = panel(Layout::crossed);
  for (double& value : table.target) value = std::clamp(std::round(value), 1.0, 5.0);
  expect_solved(table, {});
  table.weights = Random(1).positives(std::ssize(table.rows));
  table.weights[17] = 0;
  expect_solved(table, {});
  expect_solved(table, {.loss = Loss::huber});
}

TEST(Factors, EveryLossIsSolvedUnderEveryPenalty) {
  for (const Loss loss : all_losses()) {
    const Table table = panel(Layout::crossed).suited_to(loss);
    expect_solved(table, {.loss = loss, .l1 = 0.7});
    expect_solved(table, {.loss = loss, .l2 = 2});
  }
}

TEST(Factors, AnAbsorbedOneIsNotPenalised) {
  // Under such a penalty only the units' effects are left, and those are their rows' medians.
  const Table table = panel(Layout::crossed, true);
  const Fit fit = expect_solved(table, {.l1 = 1e4});
  for (Index j = table.absorbed.begin; j < table.absorbed.end; ++j) {
    Numbers targets;
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
      if (table.rows[i][j] == 1) targets.push_back(table.target[i]);
    }
    std::ranges::sort(targets);
    EXPECT_NEAR(fit.intercept + fit.coefficients[j], targets[rows_per_unit / 2], 1e-5);
  }
  EXPECT_EQ(fit.coefficients[0], 0);
  expect_solved(table, {.loss = Loss::squared, .l1 = 3, .l2 = 1});
}

TEST(Factors, EveryBackEndReachesTheSameOptimum) {
  const Table table = panel(Layout::disconnected);
  for (const char* name : {"dense-cholesky", "distributed-cholesky", "approximate-cholesky",
                           "sparse-cholesky", "multigrid"}) {
    SCOPED_TRACE(name);
    const NamedSolver solver(name);
    expect_solved(table, {});
    expect_solved(table, {.loss = Loss::huber});
  }
}

TEST(Factors, ThePapersSchemeStillRuns) {
  const Table table = panel(Layout::crossed);
  const Model model{.loss = Loss::squared};
  const Fit fit = regression_of(table).fit(
      model, {.tolerance = 1e-4, .method = Method::parpd, .polish = false});
  EXPECT_EQ(to_string(fit.summary.status), "optimal");
  const double least = expect_solved(table, model).summary.quality.objective;
  EXPECT_NEAR(certify::objective(table, model, fit), least, 1e-4 * least);
}

TEST(Factors, AWarmStartIsMatchedToTheLevels) {
  const Table table = panel(Layout::lone_rows, true);
  const Model model{.loss = Loss::huber};
  const Fit cold = expect_solved(table, model);
  const Table sorted = table.sorted_by_target();
  const Fit warm = regression_of(sorted).fit(model, exact, cold);
  certify::expect_optimal(sorted, model, warm, exact.tolerance);
  EXPECT_LE(warm.summary.iterations, 2);
  EXPECT_GT(cold.summary.iterations, 4);
}

TEST(Factors, AnInterruptedFinishGoesOnFromItsStep) {
  const Regression regression = regression_of(panel(Layout::crossed));
  for (const Model& model : {Model{}, Model{.l1 = 0.7}}) {
    const ScratchFolder folder;
    const auto run = [&](int steps) {
      Options options = exact;
      options.checkpoint =
          checkpoint_file(MPI_COMM_WORLD, {.path = folder.path("state.h5"), .resume = true}, exact);
      options.is_interrupted = [steps]() mutable { return --steps == 0; };
      return regression.fit(model, options);
    };
    const Fit expected = regression.fit(model, exact);
    ASSERT_GT(expected.summary.iterations, 10);
    EXPECT_EQ(run(5).summary.status, Status::interrupted);
    EXPECT_EQ(run(5).summary.status, Status::interrupted);
    const Fit fit = run(-1);
    EXPECT_EQ(fit.summary.iterations, expected.summary.iterations);
    EXPECT_EQ(fit.coefficients, expected.coefficients);
  }
}

TEST(Factors, AFinishShowsItsProgressAndObeysALimit) {
  Options options{.tolerance = 1e-8, .max_iterations = 6};
  std::vector<double> gaps;
  options.on_progress = [&](const Progress& progress) { gaps.push_back(progress.quality.gap); };
  const Fit fit = regression_of(panel(Layout::crossed)).fit({}, options);
  EXPECT_EQ(fit.summary.status, Status::iteration_limit);
  EXPECT_EQ(fit.summary.iterations, 6);
  if (world().is_root()) {
    EXPECT_GE(gaps.size(), 2);
  }
}

TEST(Factors, ALogisticLevelWithOneOutcomeIsNamed) {
  Table table = Table::random(8, 400, 1);
  std::vector<Index> units;
  for (Index i = 0; i < std::ssize(table.rows); ++i) {
    units.push_back(i % 10);
    table.target[i] = units.back() == 4 || i / 10 % 3 == 0 ? 1 : -1;
  }
  table.absorbed = table.add_factor(units);
  std::string warnings;
  Options options;
  options.on_message = [&](Severity severity, std::string_view text) {
    if (severity == Severity::warning) warnings += text;
  };
  const Fit fit = regression_of(table).fit({.loss = Loss::logistic}, options);
  EXPECT_EQ(to_string(fit.summary.status), "optimal");
  if (!world().is_root()) return;
  EXPECT_THAT(warnings, mentions({"separat", "unit=4"}));
  EXPECT_THAT(warnings, testing::Not(mentions("unit=5")));
}

}  // namespace
}  // namespace cleave
