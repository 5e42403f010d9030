#include "problem/metrics/norm.hpp"

#include <numbers>

#include "engine/problems.hpp"
#include "models/general/setup.hpp"
#include "parallel/petsc.hpp"
#include "problem/metrics/scaling.hpp"

namespace cleave {
namespace {

/// The norm that the engine finds for an operator, as published.
double published_norm(const OperatorPtr& op) {
  const PetscScope petsc;
  Problem problem(MPI_COMM_WORLD, op->rows());
  if (is_mine(1)) problem.add_block("x", functions::zero(), op);
  StandardForm form(problem, false);
  return scale_as_published(form).norm();
}

TEST(Norm, OfDifferencesWhoseSingularValuesCrowdTogether) {
  constexpr int n = 200;
  const OperatorPtr differences = operators::callback(
      n - 1, n,
      [](ConstSpan x, Span d) {
        for (int i = 0; i + 1 < n; ++i) d[i] = x[i + 1] - x[i];
      },
      [](ConstSpan d, Span x) {
        for (int i = 0; i < n; ++i) x[i] = (i > 0 ? d[i - 1] : 0) - (i + 1 < n ? d[i] : 0);
      });
  EXPECT_NEAR(published_norm(differences), 2 * std::cos(std::numbers::pi / (2 * n)), 1e-10);
}

TEST(Norm, InADiagonalMetricNoDirectionIsStretchedMore) {
  const PetscScope petsc;
  Random random(1);
  Problem problem(MPI_COMM_WORLD, 70);
  const Rows rows = random.rows(70, 50, 0.3);
  problem.add_operator(
      problem.add_shared_block("x", functions::l1(), 50),
      operators::matrix(store(rows, {0, is_mine(0) ? 70 : 0}, 50, Storage::sparse)));
  StandardForm form(problem, false);
  ScaledProblem scaled = scale_columns_alone(form);
  complete_norms(scaled);
  const double exact = estimate_norm(scaled, {}, 1e-13);
  EXPECT_THAT(scaled.norm(), testing::AllOf(testing::Ge(exact), testing::Le(1.02 * exact)));
  for (int trial = 0; trial < 5; ++trial) {
    EXPECT_LE(stretch(scaled, random.normals(50), Numbers(50, 0.0)), exact);
  }
}

}  // namespace
}  // namespace cleave
