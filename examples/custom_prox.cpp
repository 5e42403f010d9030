// A prox and an operator of your own: total-variation denoising of a signal,
// minimise |x - signal|^2 / 2 + kappa |d|_1 subject to D x - d = 0, with D never stored.

#include <algorithm>
#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>
#include <numeric>

using cleave::ConstSpan;
using cleave::Span;

int main() {
  const cleave::Environment environment;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  constexpr int n = 100;
  constexpr double kappa = 2;
  std::vector<double> signal(n, 0.0);
  std::fill(signal.begin() + n / 2, signal.end(), 1.0);

  const cleave::FunctionPtr total_variation = cleave::functions::custom(
      [](ConstSpan d) {
        return std::accumulate(d.begin(), d.end(), 0.0,
                               [](double sum, double x) { return sum + kappa * std::abs(x); });
      },
      [](Span v, double step) {
        for (double& x : v) x -= std::clamp(x, -kappa * step, kappa * step);
      });
  const cleave::OperatorPtr differences = cleave::operators::callback(
      n - 1, n,
      [](ConstSpan x, Span d) {
        for (int i = 0; i + 1 < n; ++i) d[i] = x[i + 1] - x[i];
      },
      [](ConstSpan d, Span x) {
        for (int i = 0; i + 1 < n; ++i) {
          x[i + 1] += d[i];
          x[i] -= d[i];
        }
      });
  bool right = cleave::operators::adjoint_error(*differences) < 1e-14;

  cleave::Problem problem(MPI_COMM_WORLD, n - 1);
  if (rank == ranks - 1)
    problem.add_block("d", total_variation, cleave::operators::identity(n - 1, -1));
  if (rank == 0) problem.add_block("x", cleave::functions::squared(1.0, signal), differences);
  const cleave::Result result = cleave::solve(problem, {.tolerance = 1e-9});

  // Each half of the step moves towards the other by kappa over its length.
  if (rank == 0) {
    const double low = result.blocks.at("x").front();
    std::cout << "the lower level is " << low << '\n';
    right = right && std::abs(low - 2 * kappa / n) < 1e-6;
  }
  return right && result.summary.status == cleave::Status::optimal ? 0 : 1;
}
