#include "kernels/spans.hpp"
#include "models/imaging/data_term.hpp"
#include "models/imaging/spectrum.hpp"
#include "parallel/agree.hpp"

namespace cleave::imaging {
namespace {

/// It suits values in [0, 1] with noise of deviation 0.01.
constexpr double deblurring_kappa = 720;
/// In iterations. A bound takes several rounds of four transforms, where an iteration takes two.
constexpr double spectral_bound_cost = 20;
/// An image matches the samples if it misses them by this share of their length, plus this share of
/// its own for the rounding of two transforms.
constexpr double sample_mismatch = 1e-10;
constexpr double transform_rounding = 1e-13;
/// The rounds of repair go on while one closes this share of the gap that is left, up to a limit
/// that keeps a check's cost near that above.
constexpr double least_repair_gain = 0.1;
constexpr int repair_round_limit = 12;
/// Below this gain of K, a change of q costs the bound more than one of lambda. Under a constraint
/// q is free, and the number only keeps 0 / 0 away.
constexpr double least_penalised_gain = 3e-3;
constexpr double least_constrained_gain = 1e-150;

/// The term of deblurring and of reconstruction, which the Fourier transform makes diagonal.
/// Every call that transforms or sums is collective.
class SpectralTerm final : public DataTerm {
 public:
  SpectralTerm(const Restoration& restoration, const Strips& strips)
      : strips_(strips),
        kappa_(restoration.kappa.value_or(restoration.task == ImageTask::deblur ? deblurring_kappa
                                                                                : infinity)),
        fourier_(strips, operators::Transform::Kind::fourier),
        cosine_(strips, operators::Transform::Kind::cosine),
        spectrum_(make_spectrum(restoration, strips, fourier_)),
        size_(std::ssize(spectrum_.gain)) {
    agree(strips.communicator, [&] {
      first_image_ = restoration.data.values;
      first_image_.resize(strips.size());
      inverse_eigenvalues_.resize(cosine_.count() * strips.channels);
      scratch_.resize(strips.size());
      repaired_.resize(2 * strips.size());
      slopes_.resize(size_);
    });
    for (Index k = 0; k < std::ssize(inverse_eigenvalues_); ++k) {
      const auto [row, column] = cosine_.frequency_at(k / strips.channels);
      const double eigenvalue = operators::laplacian_eigenvalue(row, strips.rows) +
                                operators::laplacian_eigenvalue(column, strips.columns);
      inverse_eigenvalues_[k] = eigenvalue > 0 ? 1 / eigenvalue : 0;
    }
    energy_ = total([&](Index k) { return std::norm(spectrum_.target[k]); });
    if (restoration.task == ImageTask::deblur) return;
    std::ranges::fill(first_image_, 0);
    match_samples(first_image_);
  }

  [[nodiscard]] double kappa() const override { return kappa_; }
  [[nodiscard]] double bound_cost() const override { return spectral_bound_cost; }
  [[nodiscard]] Array<double> first_image(bool /*as_published*/) const override {
    return first_image_;
  }

  [[nodiscard]] double value(ConstSpan y) const override {
    fourier_.forward(y);
    const Complex* coefficients = complex_coefficients(fourier_);
    const double squares = total([&](Index k) {
      return std::norm(spectrum_.gain[k] * coefficients[k] - spectrum_.target[k]);
    });
    if (kappa_ < infinity) return kappa_ / 2 * (squares + spectrum_.misfit);
    const double own_energy = total([&](Index k) { return std::norm(coefficients[k]); });
    return squares <= square(sample_mismatch) * energy_ + square(transform_rounding) * own_energy
               ? 0
               : infinity;
  }

  // Y = (V + step kappa gain target) / (1 + step kappa gain^2)
  void prox(Span v, double step) const override {
    if (kappa_ == infinity) {
      match_samples(v);
      return;
    }
    fourier_.forward(v);
    Complex* coefficients = complex_coefficients(fourier_);
    for (Index k = 0; k < size_; ++k) {
      const double stiffness = step * kappa_ * spectrum_.gain[k];
      coefficients[k] = (coefficients[k] + stiffness * spectrum_.target[k]) *
                        (1 / (1 + stiffness * spectrum_.gain[k]));
    }
    fourier_.inverse(v);
  }

  // Any q and lambda with D' lambda = K' q, and no pair longer than 1, prove the bound
  // -q.c - |q|^2 / (2 kappa). Each round repairs the equation and finds the factor that makes the
  // pairs short enough. The next begins with the pairs clipped, and so has less to repair.
  [[nodiscard]] double lower_bound(operators::Stencil& stencil, ConstSpan y, double objective,
                                   ConstSpan lambda) const override {
    std::ranges::copy(lambda, repaired_.begin());
    set_slopes(y);
    const double misfit = kappa_ < infinity ? kappa_ / 2 * spectrum_.misfit : 0;
    double best = -infinity;
    for (int round = 0; round < repair_round_limit; ++round) {
      repair(stencil);
      const double factor = 1 / longest_pair();
      const double linear = total([&](Index k) {
        return slopes_[k].real() * spectrum_.target[k].real() +
               slopes_[k].imag() * spectrum_.target[k].imag();
      });
      const double quadratic = total([&](Index k) { return std::norm(slopes_[k]); });
      const double bound = misfit - factor * linear - square(factor) * quadratic / (2 * kappa_);
      const bool gains_much = bound - best > least_repair_gain * (objective - bound);
      best = std::max(best, bound);
      if (!gains_much || factor == 1) break;
      for (Index row = 0; row < std::ssize(repaired_); row += 2 * strips_.width())
        kernels::clip_row(strips_.width(), &repaired_[row], &repaired_[row]);
    }
    return best;
  }

 private:
  /// The sum of term(k) over the whole transform.
  template <class Term>
  [[nodiscard]] double total(const Term& term) const {
    double own = 0;
    for_each_chunk({0, size_}, [&](Range chunk) {
      own += sum_over(chunk, [&](Index k) { return spectrum_.copies[k] * term(k); });
    });
    return strips_.communicator.sum(own);
  }

  /// Moves v to the nearest image that has the samples.
  void match_samples(Span v) const {
    fourier_.forward(v);
    Complex* coefficients = complex_coefficients(fourier_);
    for (Index k = 0; k < size_; ++k) {
      if (spectrum_.gain[k] > 0) coefficients[k] = spectrum_.target[k] * (1 / spectrum_.gain[k]);
    }
    fourier_.inverse(v);
  }

  /// q = kappa (K y - c), which is right at the optimum.
  void set_slopes(ConstSpan y) const {
    std::ranges::fill(slopes_, 0.0);
    if (kappa_ == infinity) return;
    fourier_.forward(y);
    const Complex* coefficients = complex_coefficients(fourier_);
    for (Index k = 0; k < size_; ++k)
      slopes_[k] = kappa_ * (spectrum_.gain[k] * coefficients[k] - spectrum_.target[k]);
  }

  /// Makes D' lambda = K' q. Where K passes a frequency, q gives way. The rest, r, goes to lambda
  /// as D (D'D)^-1 r, by cosine transforms.
  void repair(operators::Stencil& stencil) const {
    const double least_gain = kappa_ < infinity ? least_penalised_gain : least_constrained_gain;
    stencil.adjoint(repaired_, 1, {}, scratch_);
    fourier_.forward(scratch_);
    Complex* coefficients = complex_coefficients(fourier_);
    // D' lambda sums to 0, so q has no frequency 0.
    const Index constants = strips_.communicator.is_root() ? strips_.channels : 0;
    for (Index k = 0; k < constants; ++k) slopes_[k] = coefficients[k] = 0;
    for (Index k = constants; k < size_; ++k) {
      const double gain = spectrum_.gain[k];
      const Complex excess = coefficients[k] - gain * slopes_[k];
      slopes_[k] += excess * (gain / (square(gain) + square(least_gain)));
      coefficients[k] = gain * slopes_[k] - coefficients[k];
    }
    fourier_.inverse(scratch_);
    cosine_.forward(scratch_);
    const Span cosines = cosine_.coefficients();
    for (Index k = 0; k < std::ssize(inverse_eigenvalues_); ++k)
      cosines[k] *= inverse_eigenvalues_[k];
    cosine_.inverse(scratch_);
    stencil.apply(scratch_, repaired_);
  }

  /// Of the repaired multiplier; at least 1.
  [[nodiscard]] double longest_pair() const {
    const Index width = strips_.width();
    double longest = 1;
    for (Index row = 0; row < std::ssize(repaired_); row += 2 * width) {
      for (Index j = row; j < row + width; ++j)
        longest = std::max(longest, square(repaired_[j]) + square(repaired_[j + width]));
    }
    return std::sqrt(strips_.communicator.max(longest));
  }

  Strips strips_;
  double kappa_;
  mutable operators::Transform fourier_;
  mutable operators::Transform cosine_;
  Spectrum spectrum_;
  Index size_;         ///< Of the spectrum on this rank.
  double energy_ = 0;  ///< |c|^2
  Array<double> first_image_;
  Array<double> inverse_eigenvalues_;  ///< Of D'D, for each cosine.
  mutable Array<double> scratch_;
  mutable Array<double> repaired_;  ///< lambda
  mutable Array<Complex> slopes_;   ///< q
};

}  // namespace

std::unique_ptr<DataTerm> make_spectral_term(const Restoration& restoration, const Strips& strips) {
  return std::make_unique<SpectralTerm>(restoration, strips);
}

}  // namespace cleave::imaging
