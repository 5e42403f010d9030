// Splits a matrix into one of low rank and a few gross errors:
// minimise |L|_* + |S|_1 / sqrt(n) subject to L + S = M. The two blocks may be on different ranks.

#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>

int main() {
  const cleave::Environment environment;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  constexpr cleave::Index n = 60;
  std::vector<double> low_rank;
  std::vector<double> observed;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      low_rank.push_back(std::cos(i + 2.0 * j));
      observed.push_back(low_rank.back() + ((7 * i + j * j) % 31 == 0 ? 10 : 0));
    }
  }

  cleave::Problem problem(MPI_COMM_WORLD, n * n);
  if (rank == 0) {
    problem.add_block("L", cleave::functions::nuclear_norm(n), cleave::operators::identity(n * n));
    problem.set_rhs(observed);
  }
  if (rank == ranks - 1) {
    problem.add_block("S", cleave::functions::l1(1 / std::sqrt(n)),
                      cleave::operators::identity(n * n));
  }
  const cleave::Result result = cleave::solve(problem, {.tolerance = 1e-8});

  double error = 0;
  if (rank == 0) {
    for (int k = 0; k < n * n; ++k)
      error = std::max(error, std::abs(result.blocks.at("L")[k] - low_rank[k]));
    std::cout << "the matrix of rank 2 is recovered to " << error << '\n';
  }
  return result.summary.status == cleave::Status::optimal && error < 1e-5 ? 0 : 1;
}
