#pragma once

#include "engine/hints.hpp"
#include "state/archive.hpp"

namespace cleave {

/// How a regression's centring differs from that of a checkpoint, in which the same intercept then
/// means another fit. Other problems have no centring, and so no change. Every call is collective.
class CentringChange {
 public:
  static void save(Archive& archive, const StandardForm& form, const Hints& hints);
  /// Compares the run's centring with the one that was saved.
  CentringChange(Archive& archive, StandardForm& form, const Hints& hints);

  /// Whether it is more than the rounding of other ranks.
  [[nodiscard]] bool matters() const { return matters_; }
  /// Moves the intercept of a stored y, so that it makes the same fit now.
  void follow(Span y) const;

 private:
  /// Version 1 does not store its centring, which was by the weighted means of the columns.
  void compare_with_means(const Parameter& weights, Index own_rows);
  [[nodiscard]] bool exceeds_rounding(const Hints::Centring& centring,
                                      const RegressionForm& regression) const;

  StandardForm& form_;
  Index features_ = 0;  ///< Of this rank. The intercept follows them, if it is here.
  /// What was taken off, less what is.
  double of_target_ = 0;
  Array<double> of_columns_;
  bool has_intercept_ = false;
  bool matters_ = false;
};

}  // namespace cleave
