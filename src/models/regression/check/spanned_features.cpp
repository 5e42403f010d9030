#include "models/regression/check/spanned_features.hpp"

#include <cmath>

#include "kernels/scatter.hpp"

namespace cleave::regression {
namespace {

/// Directions that B stretches less than the root of this are taken for null, until the rows are
/// tested.
constexpr double probe_ridge = 1e-13;
constexpr double probe_accuracy = 1e-9;
/// Each round gains at least four digits, on all but nearly dependent columns.
constexpr int probe_rounds = 4;
/// A probe starts with parts of about 1. Those below this have vanished.
constexpr double vanished_part = 1e-5;
/// A feature is left out only if its part is this share of the largest, so that the others stay
/// moderate.
constexpr double fair_part = 0.1;
constexpr double spanned_within = 1e-12;
/// Any further ones stay in the fit, which costs nothing if they are spanned exactly.
constexpr Index most_spanned = 64;

class Prober {
 public:
  explicit Prober(const RegressionView& view)
      : view_(view),
        features_(view.model.design->features().columns()),
        solver_(view.whole->shared()) {
    solver_.factor(view.weights, std::vector<double>(view.columns().size(), 0.0), probe_ridge);
  }

  /// Finds one more spanned feature, if it can.
  bool probe() {
    Array<double> z(view_.columns().size(), 0.0);
    for (Index j = 0; j < features_; ++j) {
      if (length(j) > 0) z[j] = (1 + scatter(std::ssize(spanned) * features_ + j)) / length(j);
    }
    for (int round = 0; round < probe_rounds; ++round) {
      take_off_fit(z);
      for (std::size_t k = 0; k < spanned.size(); ++k)
        add_scaled(-z[spanned[k]] / nulls_[k][spanned[k]], nulls_[k], z);
      if (!(largest_part(z) > vanished_part)) return false;
    }
    const double largest = largest_part(z);
    Index last = features_ - 1;
    while (last > 0 && std::abs(z[last]) * length(last) < fair_part * largest) --last;
    view_.communicator().broadcast(last);

    Array<double> fits(view_.model.own_rows, 0.0);
    view_.model.design->apply(z, fits);
    if (!view_.communicator().all(largest_size(fits) <= spanned_within * std::abs(z[last]) *
                                                            view_.model.given.typical_cells[last]))
      return false;
    spanned.push_back(last);
    nulls_.push_back(std::move(z));
    return true;
  }

  std::vector<Index> spanned;

 private:
  [[nodiscard]] double length(Index column) const { return std::sqrt(view_.model.squares[column]); }

  [[nodiscard]] double largest_part(ConstSpan z) const {
    double largest = 0;
    for (Index j = 0; j < features_; ++j) largest = std::max(largest, std::abs(z[j]) * length(j));
    return view_.communicator().max(largest);
  }

  void take_off_fit(Span z) {
    const auto weigh = [&](Index first, Span fits) {
      for (Index i = 0; i < std::ssize(fits); ++i) fits[i] *= view_.weights[first + i];
    };
    Array<double> fitted(z.size());
    view_.form.b.sweep(z, weigh, fitted);
    solver_.solve(fitted, probe_accuracy);
    add_scaled(-1, fitted, z);
  }

  const RegressionView& view_;
  Index features_;
  linalg::NormalSolver& solver_;
  std::vector<Array<double>>
      nulls_;  ///< For each spanned feature, a direction with none of the earlier ones.
};

}  // namespace

std::vector<Index> find_spanned_features(const RegressionView& view) {
  std::vector<Index> found;
  for (Index j = 0; view.model.is_feature(j); ++j) {
    if (view.model.given.largest_cells[j] == 0 && view.model.squares[j] == 0) found.push_back(j);
  }
  if (std::ssize(found) == view.model.design->features().columns()) return found;
  Prober prober(view);
  while (std::ssize(prober.spanned) < most_spanned && prober.probe()) continue;
  found.insert(found.end(), prober.spanned.begin(), prober.spanned.end());
  std::ranges::sort(found);
  return found;
}

}  // namespace cleave::regression
