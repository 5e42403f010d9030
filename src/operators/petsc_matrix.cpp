#include <petscmat.h>

#include "cleave/operators.hpp"
#include "parallel/communicator.hpp"
#include "parallel/petsc.hpp"

namespace cleave::operators {
namespace {

/// Multiplies by MatMult or MatMultTranspose, through PETSc vectors laid over the spans.
Product petsc_product(Mat matrix, PetscErrorCode (*multiply)(Mat, Vec, Vec)) {
  return [matrix, multiply](ConstSpan in, Span result) {
    check_petsc(multiply(matrix, sequential_view(in).get(), sequential_view(result).get()));
  };
}

/// Collective. The rows of the transpose that this rank owns.
SparseMatrix own_columns(Mat matrix, Index rows) {
  PetscHandle<Mat, MatDestroy> transpose;
  check_petsc(MatTranspose(matrix, MAT_INITIAL_MATRIX, transpose.out()));
  PetscInt begin = 0;
  PetscInt end = 0;
  check_petsc(MatGetOwnershipRange(transpose.get(), &begin, &end));
  SparseMatrix columns{end - begin, rows};
  for (PetscInt column = begin; column < end; ++column) {
    PetscInt count = 0;
    const PetscInt* indices = nullptr;
    const PetscScalar* values = nullptr;
    check_petsc(MatGetRow(transpose.get(), column, &count, &indices, &values));
    columns.indices.insert(columns.indices.end(), indices, indices + count);
    columns.values.insert(columns.values.end(), values, values + count);
    columns.starts.push_back(std::ssize(columns.values));
    check_petsc(MatRestoreRow(transpose.get(), column, &count, &indices, &values));
  }
  return columns;
}

}  // namespace

OperatorPtr from_petsc(Mat matrix) {
  const PetscScope petsc;
  PetscInt rows = 0;
  PetscInt columns = 0;
  check_petsc(MatGetSize(matrix, &rows, &columns));
  if (Communicator(PetscObjectComm(reinterpret_cast<PetscObject>(matrix))).size() > 1) {
    return transposed(own_columns(matrix, rows));
  }
  return callback(rows, columns, petsc_product(matrix, MatMult),
                  petsc_product(matrix, MatMultTranspose));
}

}  // namespace cleave::operators
