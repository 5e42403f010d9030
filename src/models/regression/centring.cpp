#include "models/regression/centring.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/spans.hpp"

namespace cleave {
namespace {

/// Other ranks round a mean differently: by up to these shares of itself, and of its column's
/// spread.
constexpr double rounding_of_centre = 1e-13;
constexpr double rounding_of_spread = 1e-9;

class CentringFrame final : public Frame {
 public:
  CentringFrame(Centring centring, StandardForm& form, const RegressionForm& regression)
      : centring_(std::move(centring)),
        form_(form),
        regression_(regression),
        features_(std::ssize(centring_.of_columns)) {}

  [[nodiscard]] std::string_view name() const override { return "centring"; }

  void save(Archive& archive) const override {
    Change taken{centring_.of_target, Array<double>(form_.layout.columns.size(), 0.0)};
    std::ranges::copy(centring_.of_columns, taken.of_columns.begin());
    taken.archive(archive);
  }

  [[nodiscard]] bool differs_from_stored(Archive& archive) const override {
    const Change change = change_from_stored(archive);
    const auto exceeds = [](double moved, double centre, double spread) {
      return !(std::abs(moved) <=
               rounding_of_centre * std::abs(centre) + rounding_of_spread * spread);
    };
    const std::vector<double>& squares = regression_.squares;
    const double total_weight =
        form_.communicator().max(std::ssize(squares) > features_ ? squares[features_] : 0.0);
    bool found = exceeds(change.of_target, centring_.of_target, regression_.spread);
    for (Index j = 0; j < features_ && !found; ++j)
      found = exceeds(change.of_columns[j], centring_.of_columns[j],
                      std::sqrt(squares[j] / total_weight));
    return form_.communicator().any(found);
  }

  void convert_stored(Archive& archive, Span y) const override {
    const Change change = change_from_stored(archive);
    const Range counted = overlap(form_.layout.columns.counted(), {0, features_});
    const double of_features = form_.communicator().sum(
        sum_over(counted, [&](Index j) { return change.of_columns[j] * y[j]; }));
    if (std::ssize(y) > features_) y[features_] += change.of_target - of_features;
  }

 private:
  struct Change {
    double of_target = 0;
    Array<double> of_columns;

    void archive(Archive& archive) {
      archive.scalars("centring_of_target", of_target);
      archive.vector("centring_of_columns", Side::columns, of_columns);
    }
  };

  /// What was taken off, less what is.
  [[nodiscard]] Change change_from_stored(Archive& archive) const {
    Change change{0, Array<double>(form_.layout.columns.size(), 0.0)};
    if (archive.version() > 1) {
      change.archive(archive);
      change.of_target -= centring_.of_target;
      for (Index j = 0; j < features_; ++j) change.of_columns[j] -= centring_.of_columns[j];
    } else if (centring_.weights != nullptr) {
      // Version 1 does not store its centring, which was by the weighted means of the columns.
      Array<double> shares(form_.layout.rows.size(), 0.0);
      for (Index i = 0; i < regression_.own_rows; ++i) shares[i] = (*centring_.weights)[i];
      const double total = form_.communicator().sum(sum(shares));
      for (double& share : shares) share /= total;
      form_.b.multiply(Side::columns, shares, change.of_columns);
    }
    return change;
  }

  Centring centring_;
  StandardForm& form_;
  const RegressionForm& regression_;
  Index features_;  ///< Of this rank. The intercept follows them, if it is here.
};

}  // namespace

std::unique_ptr<Frame> frame_of(Centring centring, StandardForm& form,
                                const RegressionForm& regression) {
  return std::make_unique<CentringFrame>(std::move(centring), form, regression);
}

}  // namespace cleave
