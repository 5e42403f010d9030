#pragma once

#include <optional>

#include "models/regression/finish/newton/direct_step.hpp"

namespace cleave::regression {

/// Finds Newton's steps by whichever means costs least: an old Hessian, a new one from a sample or
/// from all rows, or conjugate gradients. A model that `solves_whole` always takes its solver.
/// Every call but the getters is collective.
class Stepper {
 public:
  struct Step {
    Array<double> target;
    double decrease = 0;  ///< Minus the objective's slope towards the target.
  };

  Stepper(const RegressionView& view, KeptHessian& hessian)
      : view_(view), costs_(view), direct_(view, hessian) {}

  [[nodiscard]] std::optional<Array<double>> foresee() { return direct_.foresee(); }
  void keep_solution(const Expansion& here) {
    if (!view_.whole && part_ && part_->global == direct_.columns()) direct_.keep_solution(here);
  }

  /// Chooses the columns and the means for the next step.
  void prepare(const Expansion& here);
  /// Whether a step costs about one pass, so that more digits are cheap.
  [[nodiscard]] bool is_direct() const { return is_direct_ || view_.whole; }
  /// Whether the data is so small that all digits are.
  [[nodiscard]] bool is_tiny() const { return costs_.pass() < tiny_pass && !view_.whole; }
  [[nodiscard]] Index column_count() const { return part_ ? part_->space.global_size() : 0; }

  /// `goal` is the decrease at which the steps will end, and `gap_ratio` how far the duality gap
  /// has yet to fall.
  [[nodiscard]] Step step(const Expansion& here, double goal, double gap_ratio);
  /// Notes what share of the last step the line search took.
  void observe(double length);

 private:
  static constexpr double tiny_pass = 3e6;  ///< In the nanoseconds of Costs.
  static constexpr double typical_products =
      15;  ///< In a step by conjugate gradients, until one has been taken.

  [[nodiscard]] Array<double> damped_curvatures(const Expansion& here) const;
  [[nodiscard]] Index sample_size() const;
  [[nodiscard]] Step direct_step(const Expansion& here, const ColumnPart& part, double goal);

  const RegressionView& view_;
  Costs costs_;
  DirectStep direct_;
  std::optional<ColumnPart> part_;
  bool has_new_columns_ = false;
  bool is_direct_ = false;
  double damping_ = 1;
  double products_per_step_ = typical_products;
  double last_decrease_ = infinity;
  double last_length_ = 1;
  bool may_sample_ = true;
  bool is_fresh_ = false;  ///< Whether the last step had a Hessian of its own point.
};

}  // namespace cleave::regression
