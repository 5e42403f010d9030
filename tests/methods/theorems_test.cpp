#include "methods/known_problem.hpp"

namespace cleave {
namespace {

/// Which way PADMM's x-subproblem goes.
enum class FirstBlock { identity, orthogonal, quadratic, general };

/// min f(x) + g(y) with A x + B y = c, run as published from 0.
class Theorems : public testing::TestWithParam<FirstBlock> {
 protected:
  static constexpr Index rows = 8;

  void build(double mu_f, double mu_g) {
    Random random(7);
    lambda = random.normals(rows);
    Rows a = random.rows(rows, 4);
    if (GetParam() == FirstBlock::identity || GetParam() == FirstBlock::orthogonal) {
      const Index width = GetParam() == FirstBlock::identity ? rows : rows / 2;
      a.assign(rows, Numbers(width, 0.0));
      for (Index i = 0; i < rows; ++i) a[i][i % width] = -1.5;
    }
    blocks = {KnownBlock(a, lambda, GetParam() == FirstBlock::quadratic ? 0 : 1, mu_f, random),
              KnownBlock(random.rows(rows, 6), lambda, 0.5, mu_g, random)};
  }

  /// Checks |F - F*| <= bound(k) and |A x + B y - c| <= bound(k) / |lambda*| at every iteration.
  void expect_bound(Options options, const std::function<double(double)>& bound) {
    const auto& [x, y] = std::tie(blocks[0], blocks[1]);
    const Numbers c = reference::plus(reference::times(x.a, x.z), reference::times(y.a, y.z));
    Problem problem(MPI_COMM_WORLD, rows);
    if (is_mine(0)) {
      problem.add_block("x", x.function(),
                        GetParam() == FirstBlock::identity ? operators::identity(rows, -1.5)
                                                           : operators::dense(x.a));
    }
    if (is_mine(1)) problem.add_block("y", y.function(), operators::dense(y.a));
    problem.set_rhs(c);

    Index checked = 0;
    options.tolerance = 1e-15;
    options.max_iterations = 200;
    options.as_published = true;
    options.on_iteration = [&](const Iterate& iterate) {
      const Numbers x_k = whole(is_mine(0) ? iterate.block("x") : Array<double>());
      const Numbers y_k = whole(is_mine(1) ? iterate.block("y") : Array<double>());
      const Numbers residual = reference::plus(
          reference::plus(reference::times(x.a, x_k), reference::times(y.a, y_k)), c, -1);
      const double limit = bound(static_cast<double>(++checked));
      EXPECT_LE(std::abs(x.value(x_k) + y.value(y_k) - x.value(x.z) - y.value(y.z)), limit)
          << checked;
      EXPECT_LE(std::sqrt(squared_length(residual) * squared_length(lambda)), limit) << checked;
      return Decision::go_on;
    };
    EXPECT_EQ(solve(problem, options).summary.iterations, 200);
    EXPECT_EQ(checked, 200);
  }

  [[nodiscard]] double dual_distance() const { return 4 * squared_length(lambda); }

  Numbers lambda;
  std::vector<KnownBlock> blocks;
};

TEST_P(Theorems, Theorem31BoundsPadmm) {
  build(0, 0);
  for (const double rho0 : {0.05, 1.0}) {
    const double r0 = rho0 * blocks[1].distance() + dual_distance() / rho0;
    expect_bound({.method = Method::padmm, .rho0 = rho0}, [&](double k) { return r0 / k; });
  }
}

TEST_P(Theorems, Corollary32BoundsParPd) {
  build(0, 0);
  for (const double rho0 : {0.05, 1.0}) {
    const double r0 = rho0 * (blocks[0].distance() + blocks[1].distance()) + dual_distance() / rho0;
    expect_bound({.method = Method::parpd, .rho0 = rho0}, [&](double k) { return r0 / k; });
  }
}

// The proofs bound iterate k + 1 by 2 R0^2 / (k + 2)^2. The run chooses the largest rho0 allowed.
TEST_P(Theorems, Theorem41BoundsScvxPadmm) {
  build(0, 30);
  const double rho0 = 30 / (4 * squared_spectral_norm(blocks[1].a));
  const double r0 = 2 * dual_distance() / rho0 + 2 * rho0 * blocks[1].distance();
  for (const FinalStep step : {FinalStep::proximal, FinalStep::averaging}) {
    expect_bound({.method = Method::scvx_padmm, .final_step = step},
                 [&](double k) { return 2 * r0 / ((k + 1) * (k + 1)); });
  }
}

TEST_P(Theorems, Corollary42BoundsScvxParPd) {
  build(20, 30);
  const double rho0 =
      std::min(20 / squared_spectral_norm(blocks[0].a), 30 / squared_spectral_norm(blocks[1].a)) /
      4;
  const double r0 =
      2 * dual_distance() / rho0 + 2 * rho0 * (blocks[0].distance() + blocks[1].distance());
  for (const FinalStep step : {FinalStep::proximal, FinalStep::averaging}) {
    expect_bound({.method = Method::scvx_parpd, .final_step = step},
                 [&](double k) { return 2 * r0 / ((k + 1) * (k + 1)); });
  }
}

INSTANTIATE_TEST_SUITE_P(All, Theorems,
                         testing::Values(FirstBlock::identity, FirstBlock::orthogonal,
                                         FirstBlock::quadratic, FirstBlock::general));

TEST(ParPd, ConvergesAsPublishedWithFortyIdenticalBlocks) {
  // Steps from each block's own norm would diverge here. |A|^2 = 40, z* = 2 and lambda* = 1.
  Problem problem(MPI_COMM_WORLD, 1);
  for (int i = 0; i < 40; ++i) {
    if (is_mine(i)) problem.add_block(std::to_string(i), functions::l1(), operators::dense({{1}}));
  }
  problem.set_rhs({80.0});
  const Result result =
      solve(problem,
            {.max_iterations = 2000, .method = Method::parpd, .as_published = true, .rho0 = 0.025});
  const double r0 = 0.025 * 40 * (40 * 4) + 4 / 0.025;
  EXPECT_NEAR(result.summary.quality.objective, 80, r0 / 2000);
  EXPECT_THAT(block_values(result, "39"), reference::near({2}, r0 / 2000 / 40));
}

}  // namespace
}  // namespace cleave
