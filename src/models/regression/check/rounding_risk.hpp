#pragma once

#include <optional>
#include <vector>

#include "models/regression/view.hpp"

namespace cleave::regression {

/// How far a duality gap that was formed in doubles, on the centred design, can be from the truth.
/// It reads no data, so where it is small it spares the precise proof. Calls are collective.
///
/// A leftover e in B' lambda moves the bound by e.(y* - y), where y* is the unknown optimum. Each
/// e_j is at most a known multiple of its column's length omega_j, so what is needed is a bound on
/// sum_j omega_j |y*_j|. The objective F at y gives one: through the penalty, or through a
/// two-sided loss and the Gram matrix. A classifier with no penalty has none, nor has a fit with
/// factors, or one with neither a penalty nor a Gram metric. The risk of the gap is then infinite.
class RoundingRisk {
 public:
  explicit RoundingRisk(const RegressionView& view);

  /// omega, for this rank's columns: their weighted length, with what centring takes off.
  [[nodiscard]] ConstSpan column_lengths() const { return lengths_; }

  struct Risk {
    double of_objective = infinity;
    double of_gap = infinity;
  };
  /// `leftover` is the largest e_j / omega_j that was seen and counted as 0.
  [[nodiscard]] Risk at(ConstSpan y, double objective, double leftover);

 private:
  /// What bounds sum_i w_i |r_i| over rows of this weight, or a classifier's over those of one
  /// class that lie on the wrong side.
  [[nodiscard]] double total_residual(double objective, double weight) const;
  /// Bounds on sum_j omega_j |y*_j - y_j|, given that sum at y.
  [[nodiscard]] double distance_by_penalty(double objective, double terms) const;
  [[nodiscard]] double distance_by_gram(double objective);
  [[nodiscard]] double gram_stretch() const;

  const RegressionView& view_;
  std::vector<double> lengths_;
  std::optional<double> gram_stretch_;
};

}  // namespace cleave::regression
