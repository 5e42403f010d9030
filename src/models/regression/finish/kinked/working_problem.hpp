#pragma once

#include <vector>

#include "linalg/normal_solver.hpp"
#include "operators/design.hpp"
#include "parallel/communicator.hpp"

namespace cleave::regression {

/// A regression on some rows and columns, divided by rows. With r = target - design y:
///
///     minimise sum_i max(lowest_i r_i, highest_i r_i) - bt_lambda.y
///              + sum_j l1_j |y_j| + l2_j y_j^2 / 2.
///
/// What concerns columns is the same on every rank, but for the levels that a rank owns, which come
/// last.
struct WorkingProblem {
  operators::Design design;
  ConstSpan whole_target;  ///< The engine's, if the problem has all of its rows.
  Array<double> target;    ///< Otherwise.
  Array<double> lowest;
  Array<double> highest;
  double total_weight = 0;  ///< Of this rank's rows.
  bool leaves_rows_out = false;
  std::vector<double> bt_lambda;  ///< B' lambda over the rows that were left out.
  std::vector<double> l1;
  std::vector<double> l2;
  /// The diagonal of the whole data's Gram matrix; 0 for a redundant column, which stays at 0.
  std::vector<double> squares;
  std::vector<double> sizes;  ///< The root mean square of each column, over all the data.
  double spread = 1;          ///< A typical size of the target.

  std::optional<linalg::Whitener> whitener;  ///< If the columns are ill-conditioned.
};

}  // namespace cleave::regression
