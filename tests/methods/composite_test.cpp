#include "methods/known_problem.hpp"
#include "parallel/partition.hpp"

namespace cleave {
namespace {

/// min |B y - centre|_1 + g(y). With the signs s of B y* - centre, -B' s is a subgradient of g.
struct KnownComposite {
  static constexpr Index rows = 12;

  explicit KnownComposite(double mu)
      : signs({1, -1, 1, 1, -1, -1, 1, -1, 1, 1, 1, -1}),
        g(random.rows(rows, 5), reference::plus(Numbers(rows, 0.0), signs, -1), 0.5, mu, random),
        centre(reference::plus(reference::times(g.a, g.z), signs, -0.3)) {}

  [[nodiscard]] double value(ConstSpan y) const {
    double total = g.value(y);
    for (const double x : reference::plus(reference::times(g.a, y), centre, -1))
      total += std::abs(x);
    return total;
  }

  [[nodiscard]] Composite share() const {
    const Range own = Partition::even(rows, world().size()).part(world().rank());
    return {MPI_COMM_WORLD,
            functions::l1(1.0, Numbers(centre.begin() + own.begin, centre.begin() + own.end)),
            operators::matrix(store(g.a, own, 5, Storage::dense)), g.function()};
  }

  /// y-bar after each iteration.
  [[nodiscard]] Rows iterates(Options options) const {
    Rows seen;
    options.tolerance = 1e-15;
    options.max_iterations = 60;
    options.as_published = true;
    options.on_iteration = [&](const Iterate& iterate) {
      const Array<double> y = iterate.block("y");
      seen.emplace_back(y.begin(), y.end());
      return Decision::go_on;
    };
    const Result result = solve(share(), options);
    EXPECT_EQ(seen.size(), 60U);
    EXPECT_NEAR(result.summary.quality.objective, value(seen.back()), 1e-10);
    return seen;
  }

  /// The primal-dual forms (6.2) and (6.3), which know f only through the prox of its conjugate.
  [[nodiscard]] Rows primal_dual_iterates(double rho0, bool strongly_convex) const {
    using reference::plus;
    using reference::times;
    const auto prox_g = [&](Numbers v, double step) {
      for (std::size_t j = 0; j < v.size(); ++j) {
        v[j] -= step * g.q[j];
        v[j] = (v[j] - std::clamp(v[j], -step * g.l1, step * g.l1)) / (1 + step * g.mu);
      }
      return v;
    };
    const double squared_norm = squared_spectral_norm(g.a);
    Numbers bar(5, 0.0);
    Numbers tilde = bar;
    Numbers x_bar(rows, 0.0);
    Numbers lambda = x_bar;
    Rows seen;
    for (double tau = 1; seen.size() < 60;) {
      const double rho = strongly_convex ? rho0 / (tau * tau) : rho0 / tau;
      const double beta = 2 * rho * squared_norm;
      const Numbers hat = plus(bar, plus(tilde, bar, -1), tau);
      Numbers dual = plus(lambda, plus(times(g.a, hat), centre, -1), rho);
      for (double& u : dual) u = std::clamp(u, -1.0, 1.0);
      const Numbers gradient = times(transposed(g.a, 5), dual);
      if (strongly_convex) {
        tilde = prox_g(plus(tilde, gradient, -1 / (tau * beta)), 1 / (tau * beta));
        bar = plus(bar, plus(tilde, bar, -1), tau);
      } else {
        bar = prox_g(plus(hat, gradient, -1 / beta), 1 / beta);
        tilde = plus(tilde, plus(bar, hat, -1), 1 / tau);
      }
      const Numbers x_next = plus(times(g.a, hat), plus(lambda, dual, -1), 1 / rho);
      lambda = plus(plus(lambda, plus(x_next, x_bar, tau - 1), -rho / 2), times(g.a, tilde),
                    rho * tau / 2);
      x_bar = x_next;
      seen.push_back(bar);
      tau = strongly_convex ? tau / 2 * (std::sqrt(tau * tau + 4) - tau) : tau / (1 + tau);
    }
    return seen;
  }

  Random random{11};
  Numbers signs;
  KnownBlock g;
  Numbers centre;
};

// The Lipschitz constant of |.|_1 is the root of the number of rows.
TEST(Composite, PadmmIsScheme62AndMeetsTheorem61) {
  const KnownComposite known(0);
  constexpr double rho0 = 0.2;
  const Rows found = known.iterates({.method = Method::padmm, .rho0 = rho0});
  const Rows expected = known.primal_dual_iterates(rho0, false);
  for (std::size_t k = 1; k <= found.size(); ++k) {
    EXPECT_THAT(found[k - 1], reference::near(expected[k - 1], 1e-9));
    EXPECT_LE(known.value(found[k - 1]) - known.value(known.g.z),
              (2 * rho0 * rho0 * known.g.distance() + 2 * KnownComposite::rows) / (rho0 * k));
  }
}

TEST(Composite, ScvxPadmmIsScheme63AndMeetsTheorem61) {
  const KnownComposite known(10);
  const double rho0 = 10 / (4 * squared_spectral_norm(known.g.a));
  const Rows found =
      known.iterates({.method = Method::scvx_padmm, .final_step = FinalStep::averaging});
  const Rows expected = known.primal_dual_iterates(rho0, true);
  for (std::size_t k = 1; k <= found.size(); ++k) {
    EXPECT_THAT(found[k - 1], reference::near(expected[k - 1], 1e-9));
    EXPECT_LE(known.value(found[k - 1]) - known.value(known.g.z),
              (2 * KnownComposite::rows + 8 * rho0 * rho0 * known.g.distance()) /
                  (rho0 * (k + 2) * (k + 2)));
  }
}

TEST(Composite, ReachesTheSolutionWithNoOptions) {
  const KnownComposite known(1);
  const Result result = solve(known.share());
  EXPECT_EQ(result.summary.status, Status::optimal);
  EXPECT_THAT(result.blocks.at("y"), reference::near(known.g.z, 1e-4));
}

}  // namespace
}  // namespace cleave
