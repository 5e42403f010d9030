#include "models/witness.hpp"
#include "support/facts.hpp"

// Data of extreme scales whose optimum follows from that of an ordinary table.

namespace cleave {
namespace {

constexpr std::array all_splits = {Split::rows, Split::columns, Split::consensus};

Table labelled(unsigned seed, Index rows) {
  Table table = Table::random(seed, rows, 3);
  Random random(seed + 1);
  for (Index i = 0; i < rows; ++i)
    table.target[i] = table.rows[i][0] + table.rows[i][1] + random.normal() > 0 ? 1 : -1;
  return table;
}

std::string warnings_of(const Table& table, Split split, Storage storage = Storage::dense) {
  std::string warnings;
  const auto listen = [&](Severity severity, std::string_view text) {
    if (severity == Severity::warning) warnings += text;
  };
  static_cast<void>(Regression(table.share(split, storage)).fit({}, {.on_message = listen}));
  return warnings;
}

class HugeCell : public testing::TestWithParam<std::tuple<Loss, double>> {};

// The first coefficient is positive, so the added row has no loss at the optimum of the others.
TEST_P(HugeCell, OnItsOwnSideChangesNothing) {
  const auto [loss, cell] = GetParam();
  const Table rest = labelled(31, 120);
  Table table = rest;
  table.rows.push_back({cell, 0.3, -1});
  table.target.push_back(1);
  for (const Model model : {Model{.loss = loss}, Model{.loss = loss, .l2 = 1}}) {
    const double optimum = witness::find(rest, model).objective;
    for (const Split split : all_splits) {
      const Fit fit = Regression(table.share(split)).fit(model);
      EXPECT_EQ(fit.summary.status, Status::optimal);
      EXPECT_NEAR(witness::measure(table, model, fit).objective / optimum, 1, 1e-6);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, HugeCell,
                         testing::Combine(testing::Values(Loss::logistic, Loss::hinge,
                                                          Loss::squared_hinge),
                                          testing::Values(999999999, 1e20, 1e37)));

TEST(Scales, LargeNearlyEqualColumnsUnderASlightPenaltyFinishAtOnce) {
  Table table = Table::random(32, 80, 3);
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    Numbers& row = table.rows[i];
    const double population = 1e7 * std::exp(row[0]);
    row = {population, 0.49 * population + 1e3 * row[1], 0.51 * population + 1e3 * row[2]};
    table.target[i] = 0.1 * row[1] + 1e3 * table.target[i];
  }
  for (const Model model :
       {Model{.loss = Loss::squared, .l1 = 1}, {.loss = Loss::squared, .l2 = 1}}) {
    const Fit fit = Regression(table.share()).fit(model, {.max_iterations = 100});
    EXPECT_EQ(fit.summary.status, Status::optimal);
    EXPECT_NEAR(fit.summary.quality.objective / witness::find(table, model).objective, 1, 1e-6);
  }
}

TEST(Scales, OneFilledRowDoesNotMakeTheColumnsRedundant) {
  Table table = labelled(33, 60);
  table.rows.push_back({1e20, 1e20, 1e20});
  table.target.push_back(1);
  const Model model{.loss = Loss::logistic};
  const Fit fit = Regression(table.share()).fit(model);
  EXPECT_THAT(fit.redundant_columns, testing::IsEmpty());
  EXPECT_NEAR(fit.summary.quality.objective / witness::find(table, model).objective, 1, 1e-6);
}

// That row needs y1 + y2 + y3 near 1e-20, which coefficients of 16 digits cannot give.
TEST(Scales, AFitThatDoublesCannotHoldEndsSoonAndSaysWhy) {
  Table table = Table::random(34, 40, 3);
  table.rows[7] = {1e20, 1e20, 1e20};
  std::string log;
  const Fit fit =
      Regression(table.share())
          .fit({}, {.max_iterations = 3000,
                    .on_message = [&](Severity, std::string_view text) { log += text; }});
  EXPECT_EQ(fit.summary.status, Status::numerical_error);
  EXPECT_THAT(log, mentions("16 digits"));
}

// They cancel in B' lambda, and leave the other rows below even the rounding of 32 digits.
TEST(Scales, TwoFilledRowsDoNotHideTheOthersFromTheProof) {
  for (const double fill : {1e12, 1e20, 1e28, 1e35}) {
    Table table = labelled(37, 40);
    table.rows[0] = {fill, fill, fill};
    table.rows[1] = {fill / 7, fill / 7, fill / 7};
    table.target[0] = -table.target[1];
    const Model model{.loss = Loss::squared_hinge, .l2 = 0.01};
    const Fit fit = Regression(table.share()).fit(model, {.max_iterations = 3000});
    const double claimed = fit.summary.quality.objective * (1 - fit.summary.quality.gap);
    EXPECT_LE(claimed, (1 + 1e-12) * witness::find(table, model).objective) << fill;
  }
}

TEST(DwarfingCells, AreNamedWithTheirPlace) {
  Table table = Table::random(35, 300, 3);
  for (double& value : table.target) value = std::clamp(value, -20.0, 20.0);
  table.weights.assign(300, 1.0);
  table.weights[4] = 0;
  EXPECT_EQ(warnings_of(table, Split::rows), "");
  table.rows[250][1] = table.rows[280][1] = -999999;
  table.target[140] = 1e20;
  for (const Split split : {Split::rows, Split::columns}) {
    for (const Storage storage : {Storage::dense, Storage::sparse}) {
      EXPECT_THAT(warnings_of(table, split, storage),
                  mentions({"row 251", "'2'", "-999999", "1 more", "row 141", "target", "1e+20"}));
    }
  }
}

TEST(DwarfingCells, AreNotSeenInALongTailOrARareIndicator) {
  Table table = Table::random(36, 2000, 2);
  for (double& value : table.target) value = std::clamp(value, -20.0, 20.0);
  for (Numbers& row : table.rows) row[0] = std::exp(3 * row[0]);
  table.add_column([](std::size_t i) { return i == 9 ? 1e6 : 0; });
  EXPECT_EQ(warnings_of(table, Split::rows), "");
}

}  // namespace
}  // namespace cleave
