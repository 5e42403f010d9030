// Many agents share a few resources. Agent i gets x_ir of resource r, and values it at
// w_ir log x_ir. The multipliers of "all of each resource is given out" are market prices.

#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>

int main() {
  const cleave::Environment environment;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  constexpr int agents = 1000;
  const std::vector<double> supply = {100, 250, 40};
  const auto interest = [](int agent, int resource) { return 1.0 + (agent + resource) % 5; };

  cleave::Problem problem(MPI_COMM_WORLD, 3);
  for (int i = rank; i < agents; i += ranks) {
    problem.add_block(
        "agent " + std::to_string(i),
        cleave::functions::negative_log({interest(i, 0), interest(i, 1), interest(i, 2)}),
        cleave::operators::identity(3));
  }
  problem.set_rhs(supply);
  const cleave::Result result = cleave::solve(problem, {.tolerance = 1e-8});

  // Each agent's share is in proportion to its interest, and those add up to 3 for each agent.
  bool right = result.summary.status == cleave::Status::optimal;
  if (rank == 0) {
    for (int r = 0; r < 3; ++r) {
      const double share = result.blocks.at("agent 0")[r];
      std::cout << "agent 0 gets " << share << " of resource " << r << '\n';
      right = right && std::abs(share / (supply[r] * interest(0, r) / (3 * agents)) - 1) < 1e-5;
    }
  }
  return right ? 0 : 1;
}
