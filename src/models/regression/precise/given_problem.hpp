#pragma once

#include <vector>

#include "kernels/precise_products.hpp"
#include "models/regression/view.hpp"

namespace cleave::regression {

/// Coefficients for the columns of a GivenProblem. All but a rank's own levels are the same on
/// every rank.
using Coefficients = std::vector<DoubleDouble>;

/// The x of each of this rank's rows, as LossFormulas defines it, at some coefficients.
struct Residuals {
  Array<double> x;      ///< Right to its last digit, however its terms cancel.
  Array<double> terms;  ///< The sum of their sizes.
};

struct Objective {
  double exact = infinity;
  /// Without the rows of a regression whose residual is within its own rounding error of 0.
  double forgiven = infinity;
};

/// A regression exactly as the user gave it: not centred, not scaled, and with products in
/// double-double arithmetic. Its columns are all the features, then any column of ones, and then
/// those of any factors.
///
/// Each rank holds its own rows, so data that is split by columns is transposed into a copy.
class GivenProblem {
 public:
  /// Collective.
  explicit GivenProblem(const RegressionView& view);

  [[nodiscard]] const RegressionView& view() const { return view_; }
  [[nodiscard]] const Communicator& communicator() const { return view_.communicator(); }
  [[nodiscard]] const LossFormulas& loss() const { return *view_.model.given.formulas; }
  [[nodiscard]] const Matrix& features() const { return *features_; }

  [[nodiscard]] Index rows() const { return view_.model.own_rows; }
  [[nodiscard]] Index feature_count() const { return column_count(*features_); }
  [[nodiscard]] Index columns() const { return std::ssize(order_); }
  [[nodiscard]] const operators::FactorCodes* factors() const {
    return view_.model.design->factors();
  }
  [[nodiscard]] Index first_indicator() const { return feature_count() + (has_ones() ? 1 : 0); }
  [[nodiscard]] Index shared_columns() const {
    return columns() - (factors() == nullptr ? 0 : factors()->levels());
  }
  /// The columns that this rank adds to a sum over all ranks.
  [[nodiscard]] Range counted() const {
    return {communicator().is_root() ? 0 : shared_columns(), columns()};
  }
  [[nodiscard]] bool has_penalty(Index column) const {
    return factors() == nullptr ? view_.model.is_penalised() && column < feature_count()
                                : view_.model.has_penalty(column);
  }
  [[nodiscard]] bool has_ones() const { return view_.ones_column >= 0; }
  /// The rows and the penalised columns, over all ranks.
  [[nodiscard]] double term_count() const;

  [[nodiscard]] double weight(Index row) const { return view_.model.given.weights[row]; }
  /// dx / d(residual): a classifier's label, or 1.
  [[nodiscard]] double sign(Index row) const { return view_.model.given.signs[row]; }
  /// Collective. Each row's largest cell, in units of its column's typical one.
  [[nodiscard]] Array<double> row_sizes() const;
  /// A typical size of a regression's target, for a row like this one.
  [[nodiscard]] double typical_target(Index row) const;
  /// The error of a residual with these terms that no double can avoid. It is 0 for a classifier,
  /// whose margins can err on the safe side.
  [[nodiscard]] double rounding(Index row, double terms) const;

  /// Collective. What a point of the engine will be for the user, rounded to doubles.
  [[nodiscard]] Coefficients from_engine(ConstSpan y, std::optional<double> intercept) const;
  /// Collective. The same for a difference of two points, which is not rounded.
  [[nodiscard]] Coefficients direction_from_engine(ConstSpan change) const;
  /// This rank's entries of the engine's y, and the user's intercept.
  [[nodiscard]] Array<double> to_engine(const Coefficients& y) const;
  [[nodiscard]] double intercept_of(const Coefficients& y) const;
  /// The nearest coefficients that a user can be given.
  [[nodiscard]] Coefficients rounded(Coefficients y) const;

  /// B y on this rank's rows.
  [[nodiscard]] kernels::PreciseSums multiply(const Coefficients& y) const;
  [[nodiscard]] Residuals residuals(const Coefficients& y) const;
  /// Collective. B' lambda, on every rank.
  [[nodiscard]] kernels::PreciseSums multiply_transposed(ConstSpan lambda) const;
  /// Collective.
  [[nodiscard]] Objective objective(const Coefficients& y, const Residuals& residuals) const;

  /// Collective. A vector over the engine's columns, whole and in the order of these.
  [[nodiscard]] std::vector<double> gather(ConstSpan local) const;
  /// The engine's global column behind one of these.
  [[nodiscard]] Index engine_column(Index column) const { return order_[column]; }

  /// Collective. For the same columns, centred as the engine's are.
  [[nodiscard]] WholeSolver& solver() const;

 private:
  [[nodiscard]] DoubleDouble dot_with_features(ConstSpan factors, const Coefficients& y) const;

  const RegressionView& view_;
  std::vector<Index> order_;
  std::shared_ptr<const Matrix> features_;
  std::vector<double> offsets_;  ///< Design::offsets
  /// What is off the columns of `features_`, exactly. The coefficient of the ones makes up for it.
  std::vector<double> shifts_;
  Array<double> row_sizes_;  ///< Only for a regression with no intercept.
  double largest_target_ = 0;
  mutable std::shared_ptr<WholeSolver>
      solver_;  ///< Made at its first use, unless the view has one.
};

}  // namespace cleave::regression
