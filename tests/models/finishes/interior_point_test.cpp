#include "models/finishes/fixture.hpp"

namespace cleave::regression {
namespace {

/// Mehrotra's method gains about two digits in a step, once it is near.
constexpr int interior_point_ceiling = 30;

WorkingSolution solved(const WorkingProblem& problem) {
  int steps = 0;
  const std::optional<WorkingSolution> solution =
      run_interior_point(problem, [&] { return ++steps <= interior_point_ceiling; });
  if (!solution) throw std::runtime_error("the interior-point method took too many steps");
  EXPECT_TRUE(solution->converged);
  return *solution;
}

TEST(InteriorPoint, FindsAWeightedMedian) {
  // A weight of 3 lies below the third target and 4 above, which its own multiplier balances.
  const WorkingSolution solution =
      solved(working_problem({Rows(5), {1, 2, 3, 4, 10}, {1, 2, 4, 1, 3}}, {}));
  EXPECT_THAT(solution.y, reference::near({3}));
  EXPECT_THAT(whole(solution.lambda), reference::near({-1, -2, -1, 1, 3}));
}

TEST(InteriorPoint, FindsAQuantile) {
  // 2 rows below at -0.8 and 6 above at 0.2 leave 0.4, which is too much for the row at 3.
  // 1 below and 7 above leave -0.6 for the row at 2.
  const WorkingSolution solution = solved(working_problem({Rows(9), {5, 1, 9, 3, 7, 2, 8, 4, 6}},
                                                          {.loss = Loss::quantile, .tau = 0.2}));
  EXPECT_THAT(solution.y, reference::near({2}));
  EXPECT_THAT(whole(solution.lambda),
              reference::near({0.2, -0.8, 0.2, 0.2, 0.2, -0.6, 0.2, 0.2, 0.2}));
}

TEST(InteriorPoint, AnL1PenaltyShrinksOneCoefficientAndZeroesAnother) {
  // The first group's multipliers must sum to l1. The second's one row cannot reach it.
  const Table table{{{1, 0}, {1, 0}, {1, 0}, {1, 0}, {1, 0}, {0, 1}}, {1, 2, 3, 4, 5, 7}};
  const WorkingSolution solution = solved(working_problem(table, {.l1 = 2.5, .intercept = false}));
  EXPECT_NEAR(solution.y[0], 2, 1e-11);
  EXPECT_EQ(solution.y[1], 0);
  EXPECT_THAT(whole(solution.lambda), reference::near({-1, 0.5, 1, 1, 1, 1}));
  EXPECT_THAT(solution.subgradient, reference::near({2.5, 1}));
}

TEST(InteriorPoint, AnL2PenaltyEndsBetweenTwoKinks) {
  // Between 2 and 10 the multipliers sum to 1, which must equal l2 y.
  const Table table{Rows(5, {1}), {1, 2, 10, 11, 12}};
  const WorkingSolution solution = solved(working_problem(table, {.l2 = 0.25, .intercept = false}));
  EXPECT_THAT(solution.y, reference::near({4}));
  EXPECT_THAT(whole(solution.lambda), reference::near({-1, -1, 1, 1, 1}));
  EXPECT_THAT(solution.subgradient, reference::near({1}));
}

TEST(InteriorPoint, RowsThatWereLeftOutActThroughTheirMultipliers) {
  // With two more rows far above, the median of seven is the fourth of these.
  WorkingProblem problem = working_problem({Rows(5), {1, 2, 3, 4, 5}}, {});
  problem.leaves_rows_out = true;
  problem.bt_lambda = {2};
  EXPECT_THAT(solved(problem).y, reference::near({4}));
}

TEST(InteriorPoint, ARankMayHaveNoRows) {
  EXPECT_THAT(solved(working_problem({{{2}}, {6}}, {.intercept = false})).y, reference::near({3}));
}

/// Together these conditions prove a solution optimal.
void expect_feasible_and_complementary(Table table, const Model& model,
                                       const WorkingSolution& solution) {
  constexpr double accuracy = 1e-8;
  const Index features = table.columns();
  table.add_column([](std::size_t /*row*/) { return 1.0; });
  const Numbers lambda = whole(solution.lambda);
  const Numbers r = reference::plus(table.target, reference::times(table.rows, solution.y), -1);
  for (std::size_t i = 0; i < r.size(); ++i) {
    const double lowest = table.weight(i) * slopes_of(model).first;
    const double highest = table.weight(i) * slopes_of(model).second;
    EXPECT_THAT(lambda[i], testing::AllOf(testing::Ge(lowest), testing::Le(highest)));
    EXPECT_NEAR(lambda[i] * r[i], std::max(lowest * r[i], highest * r[i]), accuracy);
  }
  const Numbers s = reference::times(transposed(table.rows, features + 1), lambda);
  EXPECT_THAT(solution.subgradient, reference::near(s, accuracy));
  EXPECT_NEAR(s.back(), 0, accuracy);
  for (Index j = 0; j < features; ++j) {
    const double y = solution.y[j];
    const double of_l1 =
        y == 0 ? std::clamp(s[j], -model.l1, model.l1) : std::copysign(model.l1, y);
    EXPECT_NEAR(s[j], of_l1 + model.l2 * y, accuracy);
  }
}

TEST(InteriorPoint, MultipliersAreFeasibleAndComplementary) {
  Table table = Table::random(1, 60, 5, 0.7);
  table.weights = Random(2).positives(60);
  for (const Model& model : {Model{}, Model{.loss = Loss::quantile, .tau = 0.9}, Model{.l1 = 15},
                             Model{.l2 = 3}, Model{.loss = Loss::quantile, .l1 = 6, .l2 = 1}}) {
    for (const Storage storage : {Storage::dense, Storage::sparse}) {
      SCOPED_TRACE(testing::Message() << model.tau << " " << model.l1 << " " << model.l2);
      expect_feasible_and_complementary(table, model,
                                        solved(working_problem(table, model, storage)));
    }
  }
}

TEST(InteriorPoint, StopsAtTheFirstStepThatTheBudgetRefuses) {
  const WorkingProblem problem = working_problem(Table::random(3, 40, 3), {});
  for (const int allowed : {0, 3}) {
    int asked = 0;
    EXPECT_FALSE(run_interior_point(problem, [&] { return ++asked <= allowed; }).has_value());
    EXPECT_EQ(asked, allowed + 1);
  }
}

}  // namespace
}  // namespace cleave::regression
