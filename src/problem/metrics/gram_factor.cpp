#include "problem/metrics/gram_factor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/spans.hpp"

namespace cleave {
namespace {

/// A pivot below this share of its diagonal entry has too few digits left.
constexpr double trusted_pivot = 1e-7;
/// A combination of columns below this share of its terms is rounding, as of data with 15 digits.
constexpr double rounding_level = 2e-14;
/// A centred column below this share of the given one has under three digits left, which is too few
/// for its entries in the Gram matrix to be trusted.
constexpr double least_centred_share = 1e3 * rounding_level;
/// What is left of a column is orthogonal enough once this share of it lies along the others. Its
/// length is then right to ten digits.
constexpr double largest_overlap = 1e-5;
/// With an exact factor twice is enough. A nearly singular one gains only some digits in a round.
constexpr int orthogonalisation_rounds = 8;
/// As a share of the diagonal: far above the rounding of a Gram matrix, and too small to spoil it
/// as a metric.
constexpr double definite_ridge = 1e-9;

/// Gram-Schmidt on the columns of W^1/2 B, against those that a factor holds.
class Orthogonaliser {
 public:
  Orthogonaliser(Coupling& b, ConstSpan weights, std::vector<double> squares)
      : b_(b), weights_(weights), squares_(std::move(squares)) {}

  /// Collective. Appends the column to the factor, unless it is redundant.
  void offer(Index column, kernels::Cholesky& factor) {
    const Communicator& communicator = b_.space(Side::rows).communicator();
    // B z is what is left of the column.
    std::vector<double> z(squares_.size(), 0.0);
    std::vector<double> correction(squares_.size());
    z[column] = 1;
    for (int rounds_left = orthogonalisation_rounds; rounds_left >= 0; --rounds_left) {
      const auto [length, gradient] = measure(z);
      if (communicator.any(length <= rounding_level * size_of_terms(z))) return;
      std::vector<double> overlap = factor.forward(gradient);
      if (communicator.any(dot(overlap, overlap) <= square(largest_overlap * length)) ||
          rounds_left == 0) {
        std::vector<double> coordinates = factor.coordinates(z);
        std::ranges::transform(overlap, coordinates, coordinates.begin(), std::minus{});
        factor.append(column, coordinates, length);
        return;
      }
      factor.backward(std::move(overlap), correction);
      add_scaled(-1, correction, z);
    }
  }

 private:
  /// Collective. |W^1/2 B z| and B' W B z
  std::pair<double, std::vector<double>> measure(ConstSpan z) {
    const Space& space = b_.space(Side::columns);
    Array<double> local(space.size());
    Array<double> gradient(space.size());
    space.select(z, local);
    double squared_length = 0;
    const auto weigh = [&](Index first, Span panel) {
      for (Index i = 0; i < std::ssize(panel); ++i) {
        squared_length += weights_[first + i] * square(panel[i]);
        panel[i] *= weights_[first + i];
      }
    };
    b_.sweep(local, weigh, gradient);
    return {std::sqrt(space.communicator().sum(squared_length)), space.gather(gradient)};
  }

  [[nodiscard]] double size_of_terms(ConstSpan z) const {
    return std::sqrt(
        sum_over({0, std::ssize(z)}, [&](Index j) { return square(z[j]) * squares_[j]; }));
  }

  Coupling& b_;
  ConstSpan weights_;
  std::vector<double> squares_;
};

}  // namespace

kernels::Cholesky factor_on_root(const Communicator& communicator, DenseMatrix gram,
                                 double tolerance) {
  kernels::Cholesky factor = communicator.is_root()
                                 ? kernels::Cholesky::pivoted(std::move(gram), tolerance)
                                 : kernels::Cholesky{std::move(gram), {}};
  communicator.broadcast_sequence(factor.lower.values);
  communicator.broadcast_sequence(factor.kept);
  return factor;
}

kernels::Cholesky factor_columns(Coupling& b, DenseMatrix gram, ConstSpan weights,
                                 ConstSpan squares) {
  const Space& space = b.space(Side::columns);
  std::vector<double> all_squares = space.gather(squares);
  std::vector<bool> settled(gram.rows);
  for (Index j = 0; j < gram.rows; ++j) {
    double& diagonal = gram.row(j)[j];
    all_squares[j] = std::max(all_squares[j], diagonal);
    settled[j] = all_squares[j] == 0;
    if (diagonal <= square(least_centred_share) * all_squares[j]) diagonal = 0;
  }
  kernels::Cholesky factor = factor_on_root(space.communicator(), std::move(gram), trusted_pivot);
  for (const Index column : factor.kept) settled[column] = true;

  Orthogonaliser orthogonaliser(b, weights, std::move(all_squares));
  const Index rows = b.space(Side::rows).global_size();
  for (Index j = 0; j < std::ssize(settled) && std::ssize(factor.kept) < rows; ++j) {
    if (!settled[j]) orthogonaliser.offer(j, factor);
  }
  return factor;
}

kernels::Cholesky factor_with_ridge(const Communicator& communicator, DenseMatrix gram) {
  for (Index i = 0; i < gram.rows; ++i) {
    double& diagonal = gram.row(i)[i];
    diagonal = diagonal > 0 ? diagonal * (1 + definite_ridge) : 1;
  }
  return factor_on_root(communicator, std::move(gram), 0);
}

}  // namespace cleave
