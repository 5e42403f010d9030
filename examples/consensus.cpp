// Each rank has two shards of counts, which never leave it. Together they fit one Poisson
// regression with an l1 penalty. A shard gives only the value and the gradient of its loss.

#include <array>
#include <cleave/cleave.hpp>
#include <cmath>
#include <iostream>

namespace {

constexpr int rows_in_shard = 200;
constexpr std::array<double, 4> truth = {1, 0.5, 0, -0.8};

/// Shards differ: each has its own range of the second feature.
std::array<double, 4> features_of(int shard, int row) {
  return {1, 0.3 * (shard % 5) + std::sin(row), std::cos(2.0 * row), std::sin(3.0 * row + shard)};
}

double rate_at(const std::array<double, 4>& features, cleave::ConstSpan y) {
  double exponent = 0;
  for (std::size_t j = 0; j < y.size(); ++j) exponent += features[j] * y[j];
  return std::exp(exponent);
}

/// sum_i rate_i - count_i log rate_i. The counts here are their own expected values.
cleave::FunctionPtr poisson_loss(int shard) {
  const auto value = [shard](cleave::ConstSpan y) {
    double total = 0;
    for (int row = 0; row < rows_in_shard; ++row) {
      const auto features = features_of(shard, row);
      total += rate_at(features, y) - rate_at(features, truth) * std::log(rate_at(features, y));
    }
    return total;
  };
  const auto gradient = [shard](cleave::ConstSpan y, cleave::Span result) {
    std::fill(result.begin(), result.end(), 0);
    for (int row = 0; row < rows_in_shard; ++row) {
      const auto features = features_of(shard, row);
      const double excess = rate_at(features, y) - rate_at(features, truth);
      for (std::size_t j = 0; j < y.size(); ++j) result[j] += excess * features[j];
    }
  };
  return cleave::functions::differentiable(value, gradient);
}

}  // namespace

int main() {
  const cleave::Environment environment;
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  const cleave::Consensus consensus{.communicator = MPI_COMM_WORLD,
                                    .size = truth.size(),
                                    .local = {poisson_loss(2 * rank), poisson_loss(2 * rank + 1)},
                                    .regulariser = cleave::functions::l1(1.0)};
  const cleave::Result result = cleave::solve(consensus, {.tolerance = 1e-8});

  // The penalty shrinks the coefficients a little, and makes the third exactly 0.
  const cleave::ConstSpan y = result.blocks.at("y");
  bool right = result.summary.status == cleave::Status::optimal && y[2] == 0;
  for (std::size_t j = 0; j < y.size(); ++j) {
    if (rank == 0) std::cout << "coefficient " << j << " is " << y[j] << '\n';
    right = right && std::abs(y[j] - truth[j]) < 0.01;
  }
  return right ? 0 : 1;
}
