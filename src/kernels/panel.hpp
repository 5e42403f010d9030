#pragma once

#include "cleave/matrix.hpp"

namespace cleave::kernels {

/// Two products over different rows of one matrix, done together so that the first, which waits for
/// memory, hides the second, whose rows are in cache. Either range may be empty.
struct PanelWork {
  Range dot_rows;  ///< dots[i - begin] += row_i . x
  const double* x = nullptr;
  double* dots = nullptr;
  Range add_rows;  ///< sum += factors[i - begin] row_i
  const double* factors = nullptr;
  double* sum = nullptr;
};

void run_panel(const DenseMatrix& matrix, const PanelWork& work);
void run_panel(const SparseMatrix& matrix, const PanelWork& work);

}  // namespace cleave::kernels
