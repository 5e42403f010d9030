#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/dataset.hpp"
#include "cleave/options.hpp"
#include "cleave/result.hpp"

namespace cleave {

/// With the fit m = b_i.y + y0 and the residual r = c_i - m. A classifier has two labels for a
/// target: t is 1 for the greater, and -1 for the other.
enum class Loss {
  lad,            ///< |r|
  quantile,       ///< max(tau r, (tau - 1) r)
  squared,        ///< r^2 / 2
  huber,          ///< r^2 / 2 up to |r| = delta, then delta (|r| - delta / 2)
  logistic,       ///< log(1 + exp(-t m))
  hinge,          ///< max(0, 1 - t m)
  squared_hinge,  ///< max(0, 1 - t m)^2
};

[[nodiscard]] constexpr bool is_classifier(Loss loss) {
  return loss == Loss::logistic || loss == Loss::hinge || loss == Loss::squared_hinge;
}

[[nodiscard]] std::string_view to_string(Loss loss);
[[nodiscard]] std::vector<Loss> all_losses();

/// Minimise sum_i w_i loss_i + l1 |y|_1 + l2 |y|^2 / 2 over coefficients y and an intercept y0.
struct Model {
  Loss loss = Loss::lad;
  double tau = 0.5;
  double delta = 1;
  double l1 = 0;
  double l2 = 0;
  bool intercept = true;

  /// Throws InputError, naming the field, its value and the rule that it breaks.
  void check() const;
};

namespace detail {
struct FitMemory;
}  // namespace detail

/// A fitted model. All but `multiplier` is the same on every rank.
struct Fit {
  Summary summary;
  Index rows = 0;
  Index rows_dropped = 0;
  Split split = Split::rows;
  double intercept = 0;
  std::vector<double> coefficients;
  std::vector<std::string> feature_names;
  std::vector<Category> categories;
  /// A classifier's two labels: that of t = -1, then that of t = 1.
  std::vector<std::string> labels;
  /// Columns that the others span, counted from 0. Their coefficients are 0.
  std::vector<Index> redundant_columns;
  /// A subgradient of the weighted loss for each entry of this rank's Dataset::target.
  Array<double> multiplier;
  /// What speeds up a later fit that starts from this one, such as a Hessian. It may be large, and
  /// can be reset at any time, on all ranks alike.
  std::shared_ptr<const detail::FitMemory> memory;
  /// The columns among `categories` whose indicators were not penalised.
  std::vector<std::string> absorbed;
};

/// A data set, ready for any number of fits. Every call is collective.
///
/// A fit changes nothing here, so it depends on its arguments alone. The time of preparing the
/// data, and any warnings about it, go to each fit that does not start from another of this
/// Regression.
class Regression {
 public:
  /// Takes the data over, without a copy.
  explicit Regression(Dataset data);

  [[nodiscard]] Fit fit(const Model& model, const Options& options = {}) const;

  /// The same from a warm start, such as the fit before it on a path of penalties. Coefficients are
  /// matched by name, or by position if it has no names. Its multiplier is used if the rows match.
  [[nodiscard]] Fit fit(const Model& model, const Options& options, const Fit& start) const;

 private:
  struct Data;
  std::shared_ptr<Data> data_;
};

/// The fit b_i.y + y0 of each row, whose columns are those of the fit. Not collective.
[[nodiscard]] Array<double> predict(const Fit& fit, const Matrix& rows);

}  // namespace cleave
