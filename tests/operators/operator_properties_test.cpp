#include "cleave/cleave.hpp"
#include "operators/design.hpp"
#include "parallel/petsc.hpp"
#include "problem/metrics/equilibration.hpp"
#include "problem/metrics/scaling.hpp"
#include "support/reference.hpp"

namespace cleave {
namespace {

using reference::near;

/// An operator, and the matrix that it should be.
struct OperatorCase {
  std::string name;
  OperatorPtr op;
  Rows rows;
};

void PrintTo(const OperatorCase& tried, std::ostream* out) { *out << tried.name; }  // NOLINT

OperatorCase design_case(const std::string& name, const Rows& rows, Storage storage, Side side,
                         bool has_ones) {
  const Numbers means = {0.5, -2, 0, 1, 3};
  Rows expected;
  for (const Numbers& row : rows) {
    expected.push_back(reference::plus(row, means, -1));
    if (has_ones) expected.back().push_back(1);
  }
  const auto lines = std::make_shared<Matrix>(
      side == Side::rows ? store(rows, 5, storage)
                         : store(transposed(rows, 5), std::ssize(rows), storage));
  return {name,
          std::make_shared<operators::Design>(operators::Stored(lines, side), means, has_ones),
          expected};
}

std::vector<OperatorCase> operator_cases() {
  const Rows rows = Random(3).rows(300, 5, 0.6);
  std::vector<OperatorCase> cases = {
      {"identity", operators::identity(2, -3), {{-3, 0}, {0, -3}}},
      {"diagonal", operators::diagonal({2, -1}), {{2, 0}, {0, -1}}},
      {"triplets",
       operators::sparse(3, 2, {{2, 1, 1}, {0, 0, 4}, {2, 1, 2}}),
       {{4, 0}, {0, 0}, {0, 3}}},
      {"vertical",
       operators::vertical_stack({operators::dense({{1, 2}}), operators::identity(2, 3)}),
       {{1, 2}, {3, 0}, {0, 3}}},
      {"horizontal",
       operators::horizontal_stack({operators::identity(1, 3), operators::dense({{1, 2}})}),
       {{3, 1, 2}}},
      {"callback",
       operators::callback(
           1, 2, [](ConstSpan x, Span y) { y[0] = x[0] - x[1]; },
           [](ConstSpan u, Span x) {
             x[0] = u[0];
             x[1] = -u[0];
           }),
       {{1, -1}}},
  };
  for (const Storage storage : {Storage::dense, Storage::sparse}) {
    const std::string name = storage == Storage::dense ? "dense" : "sparse";
    cases.push_back({name, operators::matrix(store(rows, 5, storage)), rows});
    cases.push_back({name + "_transposed", operators::transposed(store(rows, 5, storage)),
                     transposed(rows, 5)});
    cases.push_back(design_case(name + "_design_by_rows", rows, storage, Side::rows, true));
    cases.push_back(design_case(name + "_design_by_columns", rows, storage, Side::columns, true));
    cases.push_back(
        design_case(name + "_design_without_ones", rows, storage, Side::columns, false));
  }
  return cases;
}

class OperatorProperties : public testing::TestWithParam<OperatorCase> {
 protected:
  /// The lines whose dot products make a result on this side.
  static Rows lines(Side side) {
    return side == Side::rows ? GetParam().rows : transposed(GetParam().rows, op().columns());
  }
  static const Operator& op() { return *GetParam().op; }

  Random random{4};
};

TEST_P(OperatorProperties, ProductAndAdjointAddThoseOfTheMatrix) {
  for (const Side side : {Side::rows, Side::columns}) {
    const Numbers in = random.normals(op().size(opposite(side)));
    const Numbers before = random.normals(op().size(side));
    Numbers out = before;
    op().multiply(side, in, out);
    EXPECT_THAT(out, near(reference::plus(before, reference::times(lines(side), in))));
  }
}

TEST_P(OperatorProperties, PassesItsChecks) {
  EXPECT_NO_THROW(op().check());
  EXPECT_LT(operators::adjoint_error(op()), 1e-14);
}

TEST_P(OperatorProperties, ItsNormIsFoundAndNeverExceeded) {
  const PetscScope petsc;
  Problem problem(MPI_COMM_WORLD, op().rows());
  problem.add_operator(problem.add_shared_block("x", functions::zero(), op().columns()),
                       GetParam().op);
  StandardForm form(problem, false);
  const double expected = std::sqrt(reference::squared_spectral_norm(GetParam().rows));
  EXPECT_NEAR(scale_as_published(form).norm(), expected, 1e-10 * expected);

  const Array<double> row_steps = equilibrated_row_steps(form);
  ScaledProblem scaled =
      scale_diagonally(form, row_steps, unit_steps(form, Side::columns, row_steps));
  complete_norms(scaled);
  Rows in_metric = GetParam().rows;
  for (Index i = 0; i < op().rows(); ++i) {
    for (Index j = 0; j < op().columns(); ++j)
      in_metric[i][j] *= std::sqrt(scaled.rows.steps()[i] * scaled.columns.steps()[j]);
  }
  EXPECT_GE(scaled.norm(), std::sqrt(reference::squared_spectral_norm(in_metric)));
}

TEST_P(OperatorProperties, ASweepIsTwoProductsWithAStepBetween) {
  const Side side = op().panel_side();
  const Numbers in = random.normals(op().size(opposite(side)));
  const auto step = [](Index first, Span panel) {
    for (double& value : panel) value = std::cos(value) + static_cast<double>(first++ % 7);
  };
  Numbers out = in;
  op().sweep(in, step, out);
  Numbers between = reference::times(lines(side), in);
  step(0, between);
  EXPECT_THAT(out,
              near(reference::plus(in, reference::times(lines(opposite(side)), between)), 1e-9));
}

TEST_P(OperatorProperties, SquaresAndGramMatricesAreRightWhereOffered) {
  for (const Side side : {Side::rows, Side::columns}) {
    const Numbers weights = random.positives(op().size(side));
    Numbers squares(op().size(opposite(side)), 0.0);
    if (op().multiply_squares(opposite(side), weights, squares)) {
      EXPECT_THAT(squares,
                  near(reference::times(reference::squared(lines(opposite(side))), weights), 1e-9));
    }
    const std::optional<DenseMatrix> gram = op().gram(side, weights);
    if (!gram) continue;
    const Rows summed = lines(side);
    for (Index j = 0; j < op().size(opposite(side)); j += j / 4 + 1) {
      for (Index k = j; k < op().size(opposite(side)); ++k) {
        ASSERT_NEAR(gram->row(j)[k], reference::gram(summed, weights, j, k), 1e-9);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, OperatorProperties, testing::ValuesIn(operator_cases()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace cleave
