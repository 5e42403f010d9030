#include "linalg/conjugate_gradients.hpp"

#include "parallel/partition.hpp"
#include "support/reference.hpp"

namespace cleave::linalg {
namespace {

struct Iterated {
  ConjugateGradients::Outcome outcome;
  Numbers x;
  Numbers residual;
};

/// Collective. Solves H x = r from 0, with the rows dealt out to the ranks, and a diagonal M.
Iterated iterate_on(const Rows& h, const Numbers& r, const ConjugateGradients::Goal& goal,
                    Numbers m = {}) {
  m.resize(r.size(), 1.0);
  const Range own = Partition::even(std::ssize(r), world().size()).part(world().rank());
  const Rows own_rows(h.begin() + own.begin, h.begin() + own.end);
  Numbers residual(r.begin() + own.begin, r.begin() + own.end);
  Numbers x(own.size(), 0.0);
  const ConjugateGradients method{
      .multiply =
          [&](ConstSpan direction, Span image) {
            std::ranges::copy(reference::times(own_rows, whole(direction)), image.begin());
            return world().sum(reference::dot(direction, image));
          },
      .precondition =
          [&](ConstSpan given, Span z) {
            for (Index i = 0; i < own.size(); ++i) z[i] = given[i] / m[own.begin + i];
            return world().sum(reference::dot(given, z));
          },
      .advance = [&](double length,
                     ConstSpan direction) { x = reference::plus(x, direction, length); }};
  const ConjugateGradients::Outcome outcome = method.run(residual, goal);
  return {outcome, whole(x), whole(residual)};
}

Rows diagonal_matrix(const Numbers& diagonal) {
  Rows h(diagonal.size(), Numbers(diagonal.size(), 0.0));
  for (std::size_t i = 0; i < h.size(); ++i) h[i][i] = diagonal[i];
  return h;
}

/// 2 on the diagonal and -1 beside it.
Rows second_differences(Index order) {
  Rows h = diagonal_matrix(Numbers(order, 2.0));
  for (Index i = 1; i < order; ++i) h[i][i - 1] = h[i - 1][i] = -1;
  return h;
}

constexpr ConjugateGradients::Goal all_digits = {.reduction = 1e-26, .step_limit = 100};

TEST(ConjugateGradients, SolvesPoissonsEquationInAsManyStepsAsUnknowns) {
  // Under a load on the first point, the solution falls in a straight line.
  const Iterated result = iterate_on(second_differences(7), {8, 0, 0, 0, 0, 0, 0}, all_digits);
  EXPECT_THAT(result.x, reference::near({7, 6, 5, 4, 3, 2, 1}));
  EXPECT_EQ(result.outcome.steps, 7);
  EXPECT_EQ(result.outcome.first_size, 64);
}

TEST(ConjugateGradients, TakesOneStepForEachDistinctEigenvalue) {
  const Iterated result =
      iterate_on(diagonal_matrix({1, 2, 4, 1, 2, 4}), Numbers(6, 4), all_digits);
  EXPECT_THAT(result.x, reference::near({4, 2, 1, 4, 2, 1}));
  EXPECT_EQ(result.outcome.steps, 3);
}

TEST(ConjugateGradients, AnExactPreconditionerNeedsOneStep) {
  const Numbers diagonal = {1e-6, 1e6};
  const Iterated result = iterate_on(diagonal_matrix(diagonal), {3e-6, 5e6}, all_digits, diagonal);
  EXPECT_THAT(result.x, reference::near({3, 5}));
  EXPECT_EQ(result.outcome.steps, 1);
}

TEST(ConjugateGradients, EachGoalEndsItWithATrueResidual) {
  // After k steps the first k unknowns are solved for, and the residual's length is 1 / (k + 1) of
  // the first.
  const Rows h = second_differences(7);
  const Numbers r = {8, 0, 0, 0, 0, 0, 0};
  using Goal = ConjugateGradients::Goal;
  for (const Goal& goal : {Goal{.step_limit = 3}, Goal{.size = 5, .step_limit = 100},
                           Goal{.reduction = 0.1, .step_limit = 100}}) {
    const Iterated result = iterate_on(h, r, goal);
    EXPECT_EQ(result.outcome.steps, 3);
    EXPECT_NEAR(result.outcome.last_size, 4, 1e-12);
    EXPECT_THAT(result.residual,
                reference::near(reference::plus(r, reference::times(h, result.x), -1)));
  }
}

TEST(ConjugateGradients, ASingularSystemGetsItsShortestSolution) {
  EXPECT_THAT(iterate_on({{1, -1}, {-1, 1}}, {2, -2}, all_digits).x, reference::near({1, -1}));
}

TEST(ConjugateGradients, TakesNoStepWithNoResidualOrNoCurvature) {
  for (const Numbers& r : {Numbers{0, 0}, Numbers{1, 1}}) {
    const Iterated result = iterate_on({{1, -1}, {-1, 1}}, r, all_digits);
    EXPECT_EQ(result.outcome.steps, 0);
    EXPECT_EQ(result.x, Numbers(2, 0.0));
    EXPECT_EQ(result.residual, r);
  }
}

}  // namespace
}  // namespace cleave::linalg
