#include "operators/stored.hpp"

#include <utility>

#include "cleave/operators.hpp"
#include "kernels/entries.hpp"
#include "kernels/gram.hpp"
#include "kernels/matrix_checks.hpp"
#include "kernels/products.hpp"
#include "parallel/local_transpose.hpp"

namespace cleave::operators {

namespace {

Matrix transposed_copy(const Matrix& matrix) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&matrix)) return cleave::transposed(*sparse);
  const auto& dense = std::get<DenseMatrix>(matrix);
  DenseMatrix copy{dense.columns, dense.rows, Array<double>(dense.values.size())};
  copy_transposed(dense.values.data(), dense.rows, dense.columns, copy.values.data(), dense.rows);
  return copy;
}

}  // namespace

Stored::Stored(std::shared_ptr<const Matrix> lines, Side side)
    : Operator(side == Side::rows ? row_count(*lines) : column_count(*lines),
               side == Side::rows ? column_count(*lines) : row_count(*lines)),
      lines_(std::move(lines)),
      side_(side) {}

void Stored::check() const { check_matrix(side_ == Side::rows ? "A" : "A'", *lines_); }

void Stored::product(Side result, ConstSpan in, Span out) const {
  if (result == side_) {
    kernels::multiply(*lines_, in, out);
  } else {
    kernels::multiply_transposed(*lines_, in, out);
  }
}

void Stored::sweep(ConstSpan in, const PanelStep& step, Span out) const {
  kernels::sweep(*lines_, in, step, out);
}

bool Stored::multiply_squares(Side result, ConstSpan in, Span out) const {
  if (result == side_) {
    kernels::for_each_entry(*lines_, [=](Index i, Index j, double a) { out[i] += a * a * in[j]; });
  } else {
    kernels::for_each_entry(*lines_, [=](Index i, Index j, double a) { out[j] += a * a * in[i]; });
  }
  return true;
}

std::optional<DenseMatrix> Stored::gram(Side summed, ConstSpan weights) const {
  if (summed != side_) return kernels::gram(transposed_copy(*lines_), weights, row_count(*lines_));
  return kernels::gram(*lines_, weights, column_count(*lines_));
}

std::optional<std::vector<Triplet>> Stored::sparse_entries() const {
  // A small dense matrix too costs less as part of a large sparse one than with calls of its own.
  if (std::holds_alternative<DenseMatrix>(*lines_) && entry_count(*lines_) > 256) return {};
  std::vector<Triplet> entries;
  entries.reserve(entry_count(*lines_));
  kernels::for_each_entry(*lines_, [&](Index line, Index position, double value) {
    if (value == 0) return;
    entries.push_back(side_ == Side::rows ? Triplet{line, position, value}
                                          : Triplet{position, line, value});
  });
  return entries;
}

OperatorPtr matrix(Matrix entries) {
  return std::make_shared<Stored>(std::make_shared<Matrix>(std::move(entries)), Side::rows);
}

OperatorPtr transposed(Matrix entries) {
  return std::make_shared<Stored>(std::make_shared<Matrix>(std::move(entries)), Side::columns);
}

}  // namespace cleave::operators
