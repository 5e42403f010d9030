#include "models/imaging/gradient.hpp"

#include <array>
#include <numbers>

#include "kernels/spans.hpp"

namespace cleave::operators {
namespace {

/// The row under one of the strip's. The last row of the image is under itself, so its `beyond` is
/// null.
const double* row_under(const Strips& strips, ConstSpan y, Index row, const double* beyond) {
  if (row + 1 < strips.own.size()) return &y[(row + 1) * strips.width()];
  return beyond == nullptr ? &y[row * strips.width()] : beyond;
}

/// out += D y on the strip's own rows
void add_differences(const Strips& strips, ConstSpan y, const double* beyond, Span out) {
  const Index width = strips.width();
  for (Index row = 0; row < strips.own.size(); ++row) {
    const double* here = &y[row * width];
    const double* right = here + strips.channels;
    const double* below = row_under(strips, y, row, beyond);
    double* across = &out[2 * row * width];
    for_each_index(width - strips.channels, [=](Index j) { across[j] += right[j] - here[j]; });
    for_each_index(width, [=](Index j) { across[width + j] += below[j] - here[j]; });
  }
}

/// `beyond` stands for the differences down from the row above the strip.
void adjoint_of_row(const Strips& strips, ConstSpan lambda, Index row, const double* beyond,
                    const double* zeros, double factor, const double* base, double* out) {
  const Index width = strips.width();
  const double* across = &lambda[2 * row * width];
  const bool is_last = strips.own.begin + row + 1 == strips.rows;
  kernels::adjoint_row({width, strips.channels}, across, is_last ? zeros : across + width,
                       row == 0 ? beyond : across - width, factor, base, out);
}

class Gradient final : public Operator {
 public:
  explicit Gradient(const Strips& strips)
      : Operator((strips.has_above() ? strips.width() : 0) + 2 * strips.size(), strips.size()),
        strips_(strips),
        foreign_(rows() - 2 * columns()),
        zeros_(strips.width(), 0.0) {}

  void check() const override {}
  [[nodiscard]] Index cost() const override { return 4 * columns(); }

  // Each of two ranks adds its own pixel to a difference between them.
  void apply(ConstSpan x, Span y) const override {
    add_scaled(1, x.first(foreign_), y);
    add_differences(strips_, x, strips_.has_below() ? zeros_.data() : nullptr, y.subspan(foreign_));
  }

  void adjoint(ConstSpan u, Span x) const override {
    for (Index row = 0; row < strips_.own.size(); ++row) {
      double* out = &x[row * strips_.width()];
      adjoint_of_row(strips_, u.subspan(foreign_), row, foreign_ > 0 ? u.data() : zeros_.data(),
                     zeros_.data(), 1, out, out);
    }
  }

 private:
  Strips strips_;
  Index foreign_;  ///< The first rows of the operator, which belong to the strip above.
  Array<double> zeros_;
};

}  // namespace

OperatorPtr gradient(const Strips& strips) { return std::make_shared<Gradient>(strips); }

double laplacian_eigenvalue(Index k, Index size) {
  return square(2 * std::sin(std::numbers::pi * k / (2.0 * size)));
}

double gradient_norm(const Strips& strips) {
  return std::sqrt(laplacian_eigenvalue(strips.rows - 1, strips.rows) +
                   laplacian_eigenvalue(strips.columns - 1, strips.columns));
}

Stencil::Stencil(const Strips& strips)
    : strips_(strips),
      from_above_(strips, Halo::From::above),
      from_below_(strips, Halo::From::below),
      zeros_(2 * strips.width(), 0.0) {}

void Stencil::prepare_adjoint(ConstSpan lambda) {
  above_ = from_above_.exchange(lambda.empty() ? nullptr : lambda.last(strips_.width()).data());
}

void Stencil::adjoint_row(Index row, ConstSpan lambda, double factor, const double* base,
                          double* out) const {
  adjoint_of_row(strips_, lambda, row, above_, zeros_.data(), factor,
                 base == nullptr ? zeros_.data() : base, out);
}

void Stencil::adjoint(ConstSpan lambda, double factor, ConstSpan base, Span out) {
  prepare_adjoint(lambda);
  for (Index row = 0; row < strips_.own.size(); ++row) {
    const Index first = row * strips_.width();
    adjoint_row(row, lambda, factor, base.empty() ? nullptr : &base[first], &out[first]);
  }
}

const double* Stencil::row_below(const double* first_row) {
  const double* received = from_below_.exchange(first_row);
  return strips_.has_below() ? received : nullptr;
}

void Stencil::apply(ConstSpan y, Span out) {
  add_differences(strips_, y, row_below(y.data()), out);
}

kernels::Variation Stencil::variation(ConstSpan y, ConstSpan lambda) {
  const double* beyond = row_below(y.data());
  const Index width = strips_.width();
  std::array<double, 2> sums{};
  for (Index row = 0; row < strips_.own.size(); ++row) {
    const auto [total, slackness] = kernels::variation_row(
        {width, strips_.channels}, &y[row * width], row_under(strips_, y, row, beyond),
        lambda.empty() ? zeros_.data() : &lambda[2 * row * width]);
    sums[0] += total;
    sums[1] += slackness;
  }
  strips_.communicator.sum_each(sums);
  return {sums[0], sums[1]};
}

}  // namespace cleave::operators
