#include "models/regression/centring_change.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/spans.hpp"

namespace cleave {

void CentringChange::save(Archive& archive, const StandardForm& form, const Hints& hints) {
  if (!hints.centring) return;
  double of_target = hints.centring->of_target;
  Array<double> of_columns(form.layout.columns.size(), 0.0);
  std::ranges::copy(hints.centring->of_columns, of_columns.begin());
  archive.scalars("centring_of_target", of_target);
  archive.vector("centring_of_columns", Side::columns, of_columns);
}

CentringChange::CentringChange(Archive& archive, StandardForm& form, const Hints& hints)
    : form_(form) {
  if (!hints.centring || !hints.regression) return;
  const Hints::Centring& centring = *hints.centring;
  has_intercept_ = true;
  features_ = std::ssize(centring.of_columns);
  of_columns_.assign(form.layout.columns.size(), 0.0);
  if (archive.version() > 1) {
    archive.scalars("centring_of_target", of_target_);
    archive.vector("centring_of_columns", Side::columns, of_columns_);
    of_target_ -= centring.of_target;
    for (Index j = 0; j < features_; ++j) of_columns_[j] -= centring.of_columns[j];
  } else if (centring.weights != nullptr) {
    compare_with_means(*centring.weights, hints.regression->own_rows);
  }
  matters_ = exceeds_rounding(centring, *hints.regression);
}

void CentringChange::compare_with_means(const Parameter& weights, Index own_rows) {
  Array<double> shares(form_.layout.rows.size(), 0.0);
  for (Index i = 0; i < own_rows; ++i) shares[i] = weights[i];
  const double total = form_.communicator().sum(sum(shares));
  for (double& share : shares) share /= total;
  form_.b.multiply(Side::columns, shares, of_columns_);
}

bool CentringChange::exceeds_rounding(const Hints::Centring& centring,
                                      const RegressionForm& regression) const {
  const auto exceeds = [](double change, double centre, double spread) {
    return !(std::abs(change) <= 1e-13 * std::abs(centre) + 1e-9 * spread);
  };
  const std::vector<double>& squares = regression.squares;
  const double total_weight =
      form_.communicator().max(std::ssize(squares) > features_ ? squares.back() : 0.0);
  bool found = exceeds(of_target_, centring.of_target, regression.spread);
  for (Index j = 0; j < features_ && !found; ++j)
    found = exceeds(of_columns_[j], centring.of_columns[j], std::sqrt(squares[j] / total_weight));
  return form_.communicator().any(found);
}

void CentringChange::follow(Span y) const {
  if (!has_intercept_) return;
  const Range counted = overlap(form_.layout.columns.counted(), {0, features_});
  const double of_features =
      form_.communicator().sum(sum_over(counted, [&](Index j) { return of_columns_[j] * y[j]; }));
  if (std::ssize(y) > features_) y[features_] += of_target_ - of_features;
}

}  // namespace cleave
