#include "problem/metrics/gram_matrix.hpp"

#include <algorithm>
#include <optional>

#include "kernels/spans.hpp"

namespace cleave {
namespace {

DenseMatrix zero_matrix(Index order) { return {order, order, Array<double>(order * order, 0.0)}; }

/// Collective. The global index of each line of the local operator on one side.
Array<double> global_indices(Coupling& b, Side side) {
  const Space& space = b.space(side);
  Array<double> indices(space.size());
  for (Index i = 0; i < space.size(); ++i) indices[i] = static_cast<double>(space.global_index(i));
  return side == Side::rows ? b.reached_values(indices) : indices;
}

/// Adds a piece's own matrix, whose line i is line indices[i] of `total`.
void add_in_place(DenseMatrix part, ConstSpan indices, Index order, DenseMatrix& total) {
  if (total.values.empty() && part.rows == order && std::ranges::is_sorted(indices)) {
    total = std::move(part);
    return;
  }
  if (total.values.empty()) total = zero_matrix(order);
  for (Index i = 0; i < part.rows; ++i) {
    for (Index j = i; j < part.rows; ++j) {
      const auto [low, high] = std::minmax(indices[i], indices[j]);
      total.row(static_cast<Index>(low))[static_cast<Index>(high)] += part.row(i)[j];
    }
  }
}

/// This rank's share, as the sum of its pieces' own matrices. Empty if a piece has none.
std::optional<DenseMatrix> sum_of_pieces(const LocalOperator& local, Side summed, ConstSpan weights,
                                         ConstSpan indices, Index order) {
  DenseMatrix total;
  std::vector<double> diagonal(order, 0.0);
  for (const LocalOperator::Piece& piece : local.pieces()) {
    const ConstSpan own_weights = slice(weights, piece.place[summed]);
    const ConstSpan own_indices = slice(indices, piece.place[opposite(summed)]);
    if (const std::optional<double> scale = piece.op->identity_scale()) {
      for (std::size_t i = 0; i < own_indices.size(); ++i) {
        diagonal[static_cast<Index>(own_indices[i])] += square(*scale) * own_weights[i];
      }
    } else if (std::optional<DenseMatrix> part = piece.op->gram(summed, own_weights)) {
      add_in_place(std::move(*part), own_indices, order, total);
    } else {
      return {};
    }
  }
  if (total.values.empty()) total = zero_matrix(order);
  for (Index i = 0; i < order; ++i) total.row(i)[i] += diagonal[i];
  return total;
}

/// Collective. This rank's share, by a pair of products for each unit vector.
DenseMatrix probe(Coupling& b, Side summed, ConstSpan weights) {
  const Space& space = b.space(opposite(summed));
  DenseMatrix total = zero_matrix(space.global_size());
  Array<double> line(space.size());
  Array<double> image(b.space(summed).size());
  for (Index j = 0; j < space.global_size(); ++j) {
    for (Index i = 0; i < space.size(); ++i) line[i] = space.global_index(i) == j ? 1 : 0;
    b.multiply(summed, line, image);
    std::ranges::transform(image, weights, image.begin(), std::multiplies{});
    b.multiply(opposite(summed), image, line);
    for (Index i = space.counted().begin; i < space.size(); ++i) {
      total.row(j)[space.global_index(i)] = line[i];
    }
  }
  return total;
}

}  // namespace

DenseMatrix gram_matrix(Coupling& b, Side summed, ConstSpan weights) {
  const Space& space = b.space(opposite(summed));
  const Communicator& communicator = space.communicator();
  // The pieces' matrices add up to the whole only if each summed line lies in one piece.
  const bool spans_ranks = summed == Side::rows
                               ? b.exchanges_rows()
                               : b.space(summed).shared() > 0 && communicator.size() > 1;
  std::optional<DenseMatrix> total;
  if (communicator.all(!spans_ranks && b.local().is_disjoint(summed))) {
    const Array<double> indices = global_indices(b, opposite(summed));
    total = agree(communicator, [&] {
      return sum_of_pieces(b.local(), summed, weights, indices, space.global_size());
    });
  }
  if (!communicator.all(total.has_value())) total.reset();
  DenseMatrix result = total ? std::move(*total) : probe(b, summed, weights);
  communicator.sum_each(result.values);
  return result;
}

}  // namespace cleave
