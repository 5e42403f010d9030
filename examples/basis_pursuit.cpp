// Recovers a sparse signal from few measurements: minimise |x|_1 subject to A x = b.
// Each rank holds some of the columns.

#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>
#include <random>

int main() {
  const cleave::Environment environment;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  constexpr int measurements = 80;
  constexpr int length = 400;
  const auto signal = [](int j) { return j % 50 == 0 ? 1 + j / 100.0 : 0.0; };

  const int first = length * rank / ranks;
  const int count = length * (rank + 1) / ranks - first;
  cleave::DenseMatrix columns{count, measurements, {}};
  std::vector<double> b(measurements, 0.0);
  for (int j = first; j < first + count; ++j) {
    std::mt19937 generator(j);
    std::normal_distribution<double> normal;
    for (double& measured : b)
      measured += columns.values.emplace_back(normal(generator)) * signal(j);
  }
  MPI_Allreduce(MPI_IN_PLACE, b.data(), measurements, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);

  cleave::Problem problem(MPI_COMM_WORLD, measurements);
  problem.add_block("x", cleave::functions::l1(),
                    cleave::operators::transposed(std::move(columns)));
  if (rank == 0) problem.set_rhs(b);
  const cleave::Result result = cleave::solve(problem, {.tolerance = 1e-9});

  double error = 0;
  for (int j = 0; j < count; ++j)
    error = std::max(error, std::abs(result.blocks.at("x")[j] - signal(first + j)));
  std::cout << "rank " << rank << " recovers its part to " << error << '\n';
  return result.summary.status == cleave::Status::optimal && error < 1e-6 ? 0 : 1;
}
