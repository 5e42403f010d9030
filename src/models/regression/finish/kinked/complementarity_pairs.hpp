#pragma once

#include <algorithm>
#include <array>

#include "cleave/array.hpp"
#include "cleave/types.hpp"

namespace cleave::regression {

/// The interior-point state of terms max(lowest r, highest r), one for each entry. Nothing here is
/// collective.
///
/// The residual is r = positive - negative, and the multiplier lies `above` the lowest slope and
/// `below` the highest. On the central path, positive * below = negative * above = mu.
class ComplementarityPairs {
 public:
  struct Lengths {
    double primal = 0;
    double dual = 0;
  };

  /// The slopes must outlive this.
  ComplementarityPairs(ConstSpan lowest, ConstSpan highest);

  /// All that lasts from one step to the next.
  [[nodiscard]] std::array<Span, 4> state() { return {positive_, negative_, above_, below_}; }

  [[nodiscard]] Index size() const { return std::ssize(lowest_); }
  [[nodiscard]] double width(Index i) const { return highest_[i] - lowest_[i]; }
  [[nodiscard]] double residual(Index i) const { return positive_[i] - negative_[i]; }
  /// From the nearer slope, which keeps all its digits.
  [[nodiscard]] double multiplier(Index i) const {
    return above_[i] < below_[i] ? lowest_[i] + above_[i] : highest_[i] - below_[i];
  }
  [[nodiscard]] double nearer_slope(Index i) const {
    return above_[i] < below_[i] ? lowest_[i] : highest_[i];
  }
  [[nodiscard]] double room(Index i) const { return std::min(above_[i], below_[i]); }
  [[nodiscard]] double clamped(Index i, double value) const {
    return std::clamp(value, lowest_[i], highest_[i]);
  }
  /// At the end, whether it is the residual that has vanished, and not the multiplier's room.
  [[nodiscard]] bool is_active(Index i, double first_mu) const {
    return (positive_[i] + negative_[i]) * width(i) / first_mu < room(i) / width(i);
  }

  /// Puts every entry on the central path, for these residuals.
  void centre(ConstSpan residuals, double mu);
  /// The sum of fall * the central multiplier, at the residuals r - length * fall.
  [[nodiscard]] double central_slope(ConstSpan fall, double length, double mu) const;

  // A Newton step, in the order of the calls. `change` holds the multipliers' change.

  /// Aims at mu = 0. Returns D = 1 / (positive / below + negative / above).
  ConstSpan predict();
  /// Aims at `mu`, less `trust` times the products that the linear model of the last step left out.
  void correct(ConstSpan change, double mu, double trust);
  /// out = the multipliers after the step, if the fit stood still.
  void multipliers_at_rest(Span out) const;
  /// Turns the fall of the residuals into the change of the multipliers. Returns the reciprocals of
  /// the longest steps that keep all parts positive.
  Lengths to_multiplier_change(Span fall) const;
  /// The sum of all products after the predictor's steps of these lengths.
  [[nodiscard]] double products_after(ConstSpan change, Lengths lengths) const;
  /// Takes the corrector's steps, and returns the same.
  double advance(ConstSpan change, Lengths lengths);

 private:
  template <class Work>
  auto with_aims(const Work& work) const;

  ConstSpan lowest_;
  ConstSpan highest_;
  Array<double> positive_;
  Array<double> negative_;
  Array<double> above_;
  Array<double> below_;
  Array<double> weights_;       ///< D
  Array<double> aim_positive_;  ///< The product that positive * below should reach, over below.
  Array<double> aim_negative_;
  bool has_aim_ = false;
};

}  // namespace cleave::regression
