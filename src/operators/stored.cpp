#include "operators/stored.hpp"

#include <utility>

#include "cleave/operators.hpp"
#include "kernels/entries.hpp"
#include "kernels/gram.hpp"
#include "kernels/products.hpp"

namespace cleave::operators {

Stored::Stored(std::shared_ptr<const Matrix> lines, Side side)
    : Operator(side == Side::rows ? row_count(*lines) : column_count(*lines),
               side == Side::rows ? column_count(*lines) : row_count(*lines)),
      lines_(std::move(lines)),
      side_(side) {}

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
  if (summed != side_) return {};
  return kernels::gram(*lines_, weights, column_count(*lines_));
}

OperatorPtr matrix(Matrix entries) {
  return std::make_shared<Stored>(std::make_shared<Matrix>(std::move(entries)), Side::rows);
}

OperatorPtr transposed(Matrix entries) {
  return std::make_shared<Stored>(std::make_shared<Matrix>(std::move(entries)), Side::columns);
}

}  // namespace cleave::operators
