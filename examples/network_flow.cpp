// The cheapest way to send two units from one corner of a grid to the other, where an arc carries
// one unit at most. Each rank has a strip of the grid, and talks only to its neighbours.

#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>

int main() {
  const cleave::Environment environment;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  // A row for each node says that what leaves it, less what arrives, is its supply.
  constexpr cleave::Index side = 60;
  const cleave::Index first = side * rank / ranks * side;
  const cleave::Index last = side * (rank + 1) / ranks * side;
  std::vector<cleave::Triplet> incidence;
  std::vector<double> costs;
  const auto add_arc = [&](cleave::Index from, cleave::Index to, double cost) {
    incidence.push_back({from, std::ssize(costs), 1});
    incidence.push_back({to, std::ssize(costs), -1});
    costs.push_back(cost);
  };
  for (cleave::Index node = first; node < last; ++node) {
    const cleave::Index row = node / side;
    if (node % side < side - 1) add_arc(node, node + 1, 1 + static_cast<double>(row));
    if (row < side - 1) add_arc(node, node + side, 1);
  }

  cleave::Problem problem(MPI_COMM_WORLD, side * side);
  problem.add_block("flows", cleave::functions::add_linear(cleave::functions::box(0.0, 1.0), costs),
                    cleave::operators::sparse(side * side, std::ssize(costs), incidence));
  problem.set_rhs({2.0}, 0);
  problem.set_rhs({-2.0}, side * side - 1);
  const cleave::Summary summary = cleave::solve(problem).summary;

  // One unit crosses in the top row. The other crosses in the second, but must reach the last
  // node from the left, so it takes its last step across in the bottom row.
  const double expected = 2 * (side - 1) + (side - 1) + 2 * (side - 2) + side;
  if (rank == 0)
    std::cout << "cost " << summary.quality.objective << ", expected " << expected << '\n';
  return summary.status == cleave::Status::optimal &&
                 std::abs(summary.quality.objective / expected - 1) < 1e-4
             ? 0
             : 1;
}
