#pragma once

#include <functional>
#include <vector>

#include "cleave/operator.hpp"

struct _p_Mat;  // PETSc's Mat points to one.

/// The built-in operators. Their shapes and entries are checked when a problem is solved.
namespace cleave::operators {

/// A dense or sparse matrix, which the operator takes over.
OperatorPtr matrix(Matrix entries);

/// The transpose of `entries`: the faster way to hold a matrix with more columns than rows.
OperatorPtr transposed(Matrix entries);

/// A dense matrix, row by row.
OperatorPtr dense(const std::vector<std::vector<double>>& rows);

/// A sparse matrix from entries in any order. Entries in the same place add up.
OperatorPtr sparse(Index rows, Index columns, const std::vector<Triplet>& entries);

OperatorPtr identity(Index size, double scale = 1);

OperatorPtr diagonal(const std::vector<double>& entries);

/// Operators of equal width, one above the other.
OperatorPtr vertical_stack(std::vector<OperatorPtr> parts);

/// Operators of equal height, side by side.
OperatorPtr horizontal_stack(std::vector<OperatorPtr> parts);

/// Writes a product into `result`, which holds zeros at first.
using Product = std::function<void(ConstSpan in, Span result)>;

/// An operator known only by its products A x and A' u.
OperatorPtr callback(Index rows, Index columns, Product apply, Product adjoint);

/// A PETSc Mat. One that lives on a single rank may be of any type, and is used as it is; it must
/// outlive the operator. For an assembled Mat on several ranks the call is collective, and returns
/// a copy of the columns that this rank owns, with all their rows.
OperatorPtr from_petsc(_p_Mat* matrix);

/// The largest |u.(A x) - (A' u).x|, relative to |u| |A x|, over a few seeded vectors. It is near
/// 1e-16 if the adjoint is right.
[[nodiscard]] double adjoint_error(const Operator& op);

}  // namespace cleave::operators
