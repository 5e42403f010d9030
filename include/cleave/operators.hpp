#pragma once

#include "cleave/operator.hpp"

/// The built-in operators.
namespace cleave::operators {

/// A dense or sparse matrix, which the operator takes over.
OperatorPtr matrix(Matrix entries);

/// The transpose of `entries`: the faster way to hold a matrix with more columns than rows.
OperatorPtr transposed(Matrix entries);

OperatorPtr identity(Index size, double scale = 1);

}  // namespace cleave::operators
