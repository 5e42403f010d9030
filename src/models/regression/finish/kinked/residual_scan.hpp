#pragma once

#include <optional>
#include <vector>

#include "models/regression/view.hpp"

namespace cleave::regression {

/// What one pass over the data says about a point y. `take` is collective.
class ResidualScan {
 public:
  explicit ResidualScan(const RegressionView& view);

  void take(Array<double> y);

  // What later scans read. All but the first need data that is split by rows.
  void read_all();
  /// One panel of rows in every `stride`, from which all but the residuals is estimated.
  void read_sample(Index stride);
  /// About so many of the rows now nearest the fit. The others are taken to keep their signs, and
  /// their residuals are not updated.
  void read_nearest(Index rows);
  [[nodiscard]] bool reads_nearest() const { return nearest_.has_value(); }
  [[nodiscard]] Index stride() const { return stride_; }

  [[nodiscard]] const Array<double>& y() const { return y_; }
  [[nodiscard]] ConstSpan residuals() const { return residuals_; }
  [[nodiscard]] double objective() const { return objective_; }
  /// B' lambda, where lambda is the slope of each row's loss at its residual.
  [[nodiscard]] ConstSpan bt_lambda() const { return bt_lambda_; }
  /// Minus the objective's shortest subgradient, with that lambda.
  [[nodiscard]] const Array<double>& descent() const { return descent_; }
  /// About the share of the rows whose residual changes sign between y and the solution. It is the
  /// whitened length of the descent, over what it would be if all changed.
  [[nodiscard]] double doubt() const { return doubt_; }

  /// The `rows` residuals nearest 0, and a few more, are below `width`.
  struct Band {
    double width = 0;
    Index rows = 0;
  };
  [[nodiscard]] Band band(Index rows) const;

 private:
  // Collective. Both set the residuals, B' lambda and this rank's histogram, and return its share
  // of the loss.
  double sweep_rows();
  double update_nearest(ConstSpan old_y);

  const RegressionView& view_;
  Index stride_ = 1;
  std::optional<std::vector<Index>> nearest_;
  double loss_ = 0;  ///< This rank's share.
  Array<double> y_;
  Array<double> residuals_;
  Array<double> bt_lambda_;
  Array<double> descent_;
  std::vector<Index> histogram_;  ///< Of |residual|, with eight bins to a power of two.
  double objective_ = infinity;
  double doubt_ = 1;
};

}  // namespace cleave::regression
