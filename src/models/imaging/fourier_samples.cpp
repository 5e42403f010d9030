#include "models/imaging/fourier_samples.hpp"

#include "kernels/spans.hpp"

namespace cleave::operators {
namespace {

class FourierSamples final : public Operator {
 public:
  FourierSamples(const Strips& whole, std::vector<Transform::Frequency> frequencies)
      : Operator(2 * std::ssize(frequencies), whole.size()),
        fourier_(whole, Transform::Kind::fourier),
        frequencies_(std::move(frequencies)),
        image_(whole.size()) {}

  void apply(ConstSpan x, Span y) const override {
    fourier_.forward(x);
    const ConstSpan coefficients = fourier_.coefficients();
    for (Index k = 0; k < std::ssize(frequencies_); ++k) {
      const Transform::Frequency frequency = frequencies_[k];
      const bool is_held = fourier_.holds(frequency);
      const Index at = position_of(is_held ? frequency : fourier_.opposite(frequency));
      y[2 * k] += coefficients[at];
      y[2 * k + 1] += is_held ? coefficients[at + 1] : -coefficients[at + 1];
    }
  }

  // The real part of an inverse transform is the inverse of the mean of u and its mirrored
  // conjugate.
  void adjoint(ConstSpan u, Span x) const override {
    const Span coefficients = fourier_.coefficients();
    std::ranges::fill(coefficients, 0);
    const auto add_half = [&](Transform::Frequency frequency, double real, double imaginary) {
      if (!fourier_.holds(frequency)) return;
      coefficients[position_of(frequency)] += real / 2;
      coefficients[position_of(frequency) + 1] += imaginary / 2;
    };
    for (Index k = 0; k < std::ssize(frequencies_); ++k) {
      add_half(frequencies_[k], u[2 * k], u[2 * k + 1]);
      add_half(fourier_.opposite(frequencies_[k]), u[2 * k], -u[2 * k + 1]);
    }
    fourier_.inverse(image_);
    add_scaled(1, image_, x);
  }

 private:
  [[nodiscard]] Index position_of(Transform::Frequency frequency) const {
    return 2 * fourier_.place_of(frequency).position;
  }

  mutable Transform fourier_;
  std::vector<Transform::Frequency> frequencies_;
  mutable Array<double> image_;
};

}  // namespace

OperatorPtr fourier_samples(Index rows, Index columns,
                            std::vector<Transform::Frequency> frequencies) {
  return std::make_shared<FourierSamples>(Strips{Communicator(MPI_COMM_SELF), rows, columns, 1},
                                          std::move(frequencies));
}

}  // namespace cleave::operators
